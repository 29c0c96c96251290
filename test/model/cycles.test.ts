// Random cycles on simulated time, with an operator who interferes. The simulated machine's true motion judges them.
import assert from "node:assert/strict";
import fc from "fast-check";
import { bench, tracked } from "../machine/bench";
import { begin } from "../path/bench";
import { BUILDS } from "../support/builds";
import { AXES, NAMES } from "./steps";

const ALL = { axis: ["all"] };
const oneOf = fc.constantFrom;
const between = (min: number, max: number) =>
  fc.integer({ min: min * 1000, max: max * 1000 }).map((count) => count / 1000);
const dynamics = {
  speed: between(60, 200),
  decel: between(300, 2000),
  profile: oneOf("trapezoid", "s-curve"),
};
// Relative moves and circles stay within the soft limits, even where all of them add up.
const position = between(7, 12);
const point = fc.tuple(position, position);

const gcodeLine = fc.oneof(
  point.map(([x, y]) => `G1 X${x} Y${y} F6000`),
  position.map((z) => `G0 Z${z}`),
  between(0.1, 1).map((radius) => `G2 I${radius} F6000`),
  oneOf("G4 P0.02", "M8"),
);
const command = (operation: string, fields: object) =>
  fc.record({ operation: fc.constant(operation), request: fc.record(fields, { noNullPrototype: true }) });
const cycleCommand = fc.oneof(
  command("move", { axis: oneOf(...NAMES), position, after: fc.subarray(NAMES), ...dynamics }),
  command("move", {
    axis: oneOf(...NAMES),
    mode: oneOf("relative"),
    position: between(-0.5, 0.5),
    ...dynamics,
  }),
  command("move", { axis: oneOf("r"), mode: oneOf("relative"), position: between(-80, 80), ...dynamics }),
  command("interpolate", {
    shape: oneOf("line"),
    axis: fc.shuffledSubarray(NAMES, { minLength: 2, maxLength: 2 }),
    target: point,
    ...dynamics,
  }),
  command("interpolate", {
    shape: oneOf("arc"),
    axis: oneOf(["x", "y"], ["z", "x"]),
    mode: oneOf("relative"),
    target: oneOf([0, 0]),
    center: fc.tuple(between(0.2, 1), between(-0.5, 0.5)),
    direction: oneOf("cw", "ccw"),
  }),
  command("runPath", {
    program: fc
      .array(gcodeLine, { minLength: 1, maxLength: 8 })
      .map((lines) => ["G21 G90", ...lines].join("\n")),
  }),
  command("setGpio", { action: oneOf("toggle"), channel: oneOf(1, 2) }),
);
/** The commands of one step are sent together, and the next step follows when all are done. */
const cycleSteps = fc.array(fc.array(cycleCommand, { minLength: 1, maxLength: 3 }), {
  minLength: 2,
  maxLength: 4,
});

const delay = fc.oneof(fc.nat(3), fc.nat(150));
const disturbance = fc.oneof(
  fc.record({ delay, hold: fc.nat(60) }),
  fc.record({ delay, override: fc.integer({ min: 15, max: 100 }) }),
  fc.record({
    delay,
    jog: fc.shuffledSubarray(NAMES, { minLength: 1, maxLength: 2 }),
    velocity: oneOf(-30, 30),
  }),
  fc.record({ delay, alarm: fc.nat(NAMES.length - 1) }),
);
const ending = oneOf("stop", "immediate", "deploy", "emergency");

type Bench = Awaited<ReturnType<typeof bench>>;

async function readyMachine(options: object, disturbances: object[]) {
  // Without an encoder, an abrupt stop would cost y its homing, and so abort the cycle.
  const feedback = disturbances.some((one) => "alarm" in one) ? "encoder" : "none";
  const changes = { x: { backlash: 0.05, stopDecel: 3000 }, y: { feedback } };
  const axes = AXES.map((axis) => ({ ...axis, ...changes[axis.name] }));
  const m = await bench({ axes, ...options });
  await m.run("home", { ...ALL, action: "search", order: "together" });
  await m.settled(Promise.all(NAMES.map((axis) => m.start("move", { axis, position: 10 }))));
  return m;
}

/** Plays the flow's part. It sends on even after an abort, as a flow with a Delay node does. */
async function runCycle(m: Bench, steps) {
  const { cycle, step } = await m.startCycle();
  const [commands, programs] = [[], []];
  const send = ({ operation, request }) => {
    if (operation !== "runPath") return step(operation, request);
    programs.push(begin(m, request.program, { axis: ["x", "y", "z"] }, operation, { cycle }));
    return tracked(programs.at(-1));
  };
  const flow = (async () => {
    for (const together of steps) {
      const sent = together.map(send);
      commands.push(...sent);
      await Promise.allSettled(sent);
    }
    await m.give("finish", {}, { cycle });
  })();
  const result = () => ({
    endings: commands.map((one) => one.ending),
    outputs: [1, 2].map((channel) => m.sim.gpioOutput(channel)),
    codes: programs.map(({ notices }) => notices.filter(({ topic }) => topic === "code").length),
    where: m.where(),
  });
  return { flow, result };
}

/** Returns whether the cycle was held. */
async function disturb(m: Bench, one) {
  await m.pass(one.delay);
  if (m.state() !== "execute") return false;
  if (one.override) return !(await m.press("override", { value: one.override }));
  if ("alarm" in one) {
    m.sim.trip(one.alarm, "alarm", true);
    await m.pass(2);
  }
  const hold = m.give("hold");
  if (m.state() !== "held") return !(await m.press("reset"));
  if (one.hold !== undefined) await m.pass(one.hold);
  else {
    await m.settled(hold);
    await m.assertStill(30);
    if ("alarm" in one) await m.press("reset");
    for (const axis of one.jog ?? []) await m.jog(axis, one.velocity, 40);
    await m.press("return");
  }
  await m.press("resume");
  return true;
}

describe("random cycles", () => {
  const { MODEL_RUNS = "30", MODEL_SEED = "114" } = process.env;
  const numRuns = Math.ceil(Number(MODEL_RUNS) / 3);
  const settings = { seed: Number(MODEL_SEED), numRuns };
  const disturbances = fc.array(disturbance, { minLength: 3, maxLength: 10 });

  for (const [card, options] of Object.entries({
    "that blends": {},
    "with the other build": { quirks: BUILDS.other },
    "that shows busy late, and does not blend": { card: { blending: false }, quirks: { busyDelay: 3 } },
  })) {
    it(`end where undisturbed ones do, after holds, jogs, alarms and overrides, on a card ${card}`, async function () {
      this.timeout(0);
      let holds = 0;
      const property = fc.asyncProperty(cycleSteps, disturbances, async (steps, chosen) => {
        const results = [];
        for (const list of [[], chosen]) {
          const m = await readyMachine(options, chosen);
          const { flow, result } = await runCycle(m, steps);
          for (const one of list) holds += Number(await disturb(m, one));
          await m.settled(flow, () => assert.notEqual(m.state(), "held", m.cause()));
          if (!list.some((one) => "alarm" in one)) assert.equal(m.sim.abruptStops, 0);
          assert.equal(m.state(), "idle");
          results.push(result());
        }
        assert.deepEqual(new Set(results[0].endings), new Set(["done"]));
        assert.deepEqual(results[1], results[0]);
      });
      await fc.assert(property, settings);
      assert.ok(holds > numRuns, `only ${holds} holds`);
    });

    it(`move nothing from a stop until a reset and a new command, on a card ${card}`, async function () {
      this.timeout(0);
      let stopped = 0;
      const property = fc.asyncProperty(
        cycleSteps,
        fc.array(disturbance, { maxLength: 2 }),
        delay,
        fc.boolean(),
        ending,
        async (steps, list, wait, holds, how) => {
          const m = await readyMachine(options, list);
          const { flow, result } = await runCycle(m, steps);
          for (const one of list) await disturb(m, one);
          await m.pass(wait);
          if (m.state() !== "execute") return;
          if (holds) m.give("hold");
          if (how === "deploy") m.card.machine.abortForDeploy();
          else if (how === "emergency") m.sim.trip(0, "emergency", true);
          else m.give("stop", { mode: how === "stop" ? "ramp" : how });
          await m.pass(1);
          const wasOff = result().outputs.map((on) => !on);
          // 200 mm/s at 2,000 mm/s² takes 100 ms, and a blend first runs out the moves in its queue.
          await m.pass(300);
          const where = m.where();
          await m.settled(flow);
          for (const axis of NAMES)
            await assert.rejects(m.run("move", { axis, position: 1 }), { code: "MACHINE_STOPPED" });
          m.sim.trip(0, "emergency", false);
          await m.press("reset");
          await m.pass(100);
          assert.deepEqual([m.where(), m.state(), m.alarms()], [where, "idle", []]);
          assert.ok(
            result().outputs.every((on, place) => !(on && wasOff[place])),
            "an output went on",
          );
          assert.ok(result().endings.every(Boolean), "a command never ended");
          stopped++;
        },
      );
      await fc.assert(property, settings);
      assert.ok(stopped > numRuns / 3, `only ${stopped} stops`);
    });
  }
});
