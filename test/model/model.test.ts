// Random stories on simulated time, judged by what the simulated machine truly does.
import assert from "node:assert/strict";
import fc from "fast-check";
import { begin } from "../path/bench";
import { BUILDS } from "../support/builds";
import { machine, type Machine } from "../support/machine";
import { PROTOTYPES } from "../support/native/prototypes";
import {
  AXES,
  EXPECTED_CODES,
  KINDS,
  NAMES,
  pulsesBetween,
  slackOf,
  step,
  targetsOf,
  TRIPPED_FLAGS,
  type Step,
} from "./steps";

const RANGES = {
  u8: [0, 255],
  u16: [0, 65_535],
  i16: [-32_768, 32_767],
  u32: [0, 6_553_500],
  i32: [-(2 ** 27), 2 ** 27 - 1],
};
const MOVING = ["move", "follow", "home", "velocity", "jog", "line", "arc", "path"];
const ALL = { axis: ["all"] };

const machineStep = fc.record({
  machine: fc.constantFrom(
    ..."start start hold resume resume return alarm override finish stop reset".split(" "),
  ),
  value: fc.integer({ min: 20, max: 100 }),
});
const stepOrMachineStep = fc.oneof({ weight: 6, arbitrary: step }, { weight: 1, arbitrary: machineStep });

/** By TPM's prototypes and the card's limits, not by our function table. */
function assertInRange([name, ...inputs]: unknown[]) {
  const { inputs: parameters } = PROTOTYPES.find((prototype) => prototype.name === name);
  for (const [place, { type, name: parameter }] of parameters.entries()) {
    const [min, max] = /^ax[ie]s/.test(parameter) ? [0, 3] : (RANGES[type] ?? [0, 3e38]);
    const fits = [inputs[place]]
      .flat()
      .every((value) => value >= min && value <= max && (type === "f32" || Number.isInteger(value)));
    assert.ok(fits, `${name}(${inputs}): ${parameter}`);
  }
}

function axesOf({ axis = "all" }): string[] {
  return [axis].flat().flatMap((name) => (name === "all" ? NAMES : name));
}

class Story {
  readonly tally = { done: 0, aborted: 0, failed: 0, resumed: 0 };
  private open = 0;
  private breach: unknown;
  /** Counts each axis's commands to move. */
  private readonly orders = Object.fromEntries(NAMES.map((name) => [name, 0]));
  /** The axes that were stopped, and have had no command to move since. */
  private readonly still = new Set<string>();
  /** The id that commands carry. After a stop it stays, as on a message in a Delay node. */
  private cycle: string | undefined;
  /** Counts the machine's stops and resets. */
  private changes = 0;
  /** The machine's stop is done, and no reset has been given since. */
  private halted = false;
  private recoveries = 0;
  /** The true position of each axis's zero, in units. */
  private zero: Record<string, number> = {};

  constructor(private readonly m: Machine) {}

  async tell(steps: Step[]) {
    this.m.start("controlMachine", {}, { owner: "panel" });
    await this.recover();
    this.zero = Object.fromEntries(
      NAMES.map((name) => [name, this.truly(name) - this.m.status(name).position]),
    );
    for (const one of steps) await this.take(one);
    this.give("stop");
    // The longest ramp takes under a second.
    await this.pass(1500);
    assert.equal(this.open, 0, "a command never ended");
    assert.ok(this.halted);
    this.m.calls.forEach(assertInRange);
  }

  private truly(name: string) {
    const index = NAMES.indexOf(name);
    return this.m.sim.truePosition(index) / AXES[index].pulsesPerUnit;
  }

  private async take(one: Step) {
    if ("machine" in one) this.give(one.machine, one.value);
    else if ("node" in one) this.command(one.node, one.values);
    else if ("trip" in one) this.m.sim.trip(one.axis, one.trip, one.value);
    else if ("deploy" in one) this.deploy(one.deploy);
    else if ("wait" in one) await this.pass(one.wait);
    else await this.recover();
  }

  private deploy(node: string) {
    this.m.card.machine.abortForDeploy();
    this.m.deploy(node);
  }

  private give(action: string, value?: number) {
    if (action === "return") this.noteOrders(NAMES);
    if (action === "reset") this.halted = false;
    const changes = action === "stop" || action === "reset" ? ++this.changes : undefined;
    const judge = ({ outcome, cycle }) => {
      if (outcome !== "done") return;
      if (action === "start" || action === "finish") this.cycle = cycle;
      if (action === "stop" && changes === this.changes) this.halted = true;
      if (action === "resume") this.tally.resumed++;
    };
    return this.follow(this.m.start("machine", { action, value, text: "Jam" }, { owner: "panel" }), judge);
  }

  /** What an operator would do. It may fail, as when an axis stands beyond its switch. */
  private async recover() {
    for (const signal of TRIPPED_FLAGS) for (const axis of NAMES.keys()) this.m.sim.trip(axis, signal, false);
    this.cycle = undefined;
    for (const action of ["stop", "reset"]) await this.m.settled(this.give(action), () => this.watch());
    const unhomed = NAMES.filter((name) => !this.m.status(name).homed);
    const commands = [
      ["axis", { ...ALL, action: "enable" }],
      ["pause", { action: "resume" }],
      ["home", { axis: unhomed, action: "search", order: "together" }],
    ] as const;
    for (const [node, values] of commands)
      await this.m.settled(this.command(node, values), () => this.watch());
    // Every other recovery goes on in a cycle, since a random start seldom finds the machine at rest.
    if (this.recoveries++ % 2 === 1) await this.m.settled(this.give("start"));
  }

  private async pass(milliseconds: number) {
    const end = this.m.clock.now() + milliseconds;
    await this.m.until(
      () => this.m.clock.now() >= end,
      () => this.watch(),
    );
    this.watch();
  }

  private watch() {
    if (this.breach) throw this.breach;
    for (const [index, { name, maxSpeed, pulsesPerUnit }] of AXES.entries()) {
      const speed = Math.abs(this.m.sim.trueSpeed(index));
      if (this.halted || this.still.has(name)) assert.equal(speed, 0, `${name} moves after a stop`);
      assert.ok(speed <= maxSpeed * pulsesPerUnit * 1.001, `${name} runs at ${speed} pulses a second`);
    }
  }

  private begin(node: string, values) {
    // A jog is the operator's own.
    const sender = { owner: node, cycle: node === "jog" ? undefined : this.cycle };
    if (node === "path") return begin(this.m, values.program, values, "runPath", sender);
    if (node === "pause") return this.m.start(`${values.action}Path`, {}, sender);
    const { type } = KINDS.find((kind) => kind.node === node);
    return this.m.start(type, node === "line" ? { shape: "line", ...values } : values, sender);
  }

  private noteOrders(names: string[]) {
    for (const name of names) {
      this.orders[name]++;
      this.still.delete(name);
    }
  }

  private command(node: string, values) {
    const names = axesOf(values);
    if (MOVING.includes(node)) this.noteOrders(names);
    const orders = { ...this.orders };
    const judge = ({ outcome, positions }) => {
      this.tally[outcome]++;
      if (outcome !== "done") return;
      if (node === "stop")
        for (const name of names) if (orders[name] === this.orders[name]) this.still.add(name);
      for (const [name, target] of Object.entries(targetsOf(node, values))) {
        const truly = this.m.status(name).homed ? this.truly(name) - this.zero[name] : target;
        for (const position of [positions[name], truly]) {
          assert.ok(
            pulsesBetween(name, position, target) <= slackOf(name),
            `${node}: ${name} is at ${position}, not ${target}`,
          );
        }
      }
    };
    return this.follow(this.begin(node, values), judge);
  }

  private follow(command: Promise<unknown>, judge: (outcome) => void) {
    const judgeError = (error) => {
      this.tally.failed++;
      if (![...EXPECTED_CODES, "MACHINE_STOPPED"].includes(error.code)) throw error;
    };
    this.open++;
    return command
      .then(judge, judgeError)
      .catch((error) => (this.breach ??= error))
      .finally(() => this.open--);
  }
}

describe("random commands, cycles, holds, stops, faults and deploys", () => {
  const { MODEL_RUNS = "30", MODEL_SEED = "114" } = process.env;

  for (const [card, saved, quirks] of [
    ["that blends", {}, {}],
    ["with the other build", {}, BUILDS.other],
    ["that shows busy late, and does not blend", { blending: false }, { busyDelay: 3 }],
  ] as const) {
    it(`each end once, on their targets, and move nothing after a stop, on a card ${card}`, async function () {
      this.timeout(0);
      const total = { done: 0, aborted: 0, failed: 0, resumed: 0 };
      const property = fc.asyncProperty(
        fc.array(stepOrMachineStep, { maxLength: 120, size: "max" }),
        async (steps) => {
          const story = new Story(await machine({ axes: AXES, card: saved, quirks }));
          await story.tell(steps);
          for (const ending in total) total[ending] += story.tally[ending];
        },
      );
      await fc.assert(property, { seed: Number(MODEL_SEED), numRuns: Number(MODEL_RUNS) });
      // Stories in which all is refused would prove nothing.
      const { resumed, ...endings } = total;
      assert.ok(
        resumed > 0 && Math.min(...Object.values(endings)) > Number(MODEL_RUNS),
        JSON.stringify(total),
      );
    });
  }
});
