// lib/motion on TPM's library, in this process and on a stepped clock. A test can choose the very millisecond of a
// command, and a busy computer changes nothing.
import assert from "node:assert/strict";
import { readCard } from "../../../lib/contract/card-settings";
import { loadBinding } from "../../../lib/driver/binding";
import { checkedLibrary } from "../../../lib/driver/library";
import { MotionCard } from "../../../lib/motion/features";
import { MOTION_OPERATIONS } from "../../../lib/motion/operations";
import { ManualClock } from "../../../lib/simulator/manual-clock";
import { Judge, type Asked } from "../judge";
import { buildCard, type Axis, type Build, type Card } from "../machine";

type Operation = keyof typeof MOTION_OPERATIONS;

const LONGEST_WAIT_MS = 60_000;

/** A command that has been sent. `ending` is `done`, an abort's reason, or an error's code. */
export class Command {
  ending: string | undefined;
  result;

  constructor(answer: Promise<object>) {
    const end = (result) => {
      this.result = result;
      this.ending = result.code ?? result.reason ?? result.outcome ?? String(result);
    };
    answer.then(end, end);
  }
}

export class Bench {
  readonly card: Card;
  readonly judge: Judge;
  readonly clock = new ManualClock();
  readonly library: ReturnType<typeof checkedLibrary>;
  readonly driver: MotionCard;
  private lastTicket = 0;

  constructor(
    readonly axes: Axis[],
    build: Build,
    /** The timer's tick in ms, which is the scan's period. Commands come at any millisecond. */
    readonly tick = 1,
    private readonly outputs: object[] = [],
  ) {
    const after = this.clock.after.bind(this.clock);
    this.clock.after = (delay, callback) => {
      const now = this.clock.now();
      return after(Math.ceil((now + delay) / tick) * tick - now, callback);
    };
    this.card = buildCard(axes, build);
    this.stepCard(0);
    this.judge = new Judge(this.card, axes);
    this.library = checkedLibrary(loadBinding(this.card.settings.library));
    this.library.open();
    this.driver = new MotionCard(this.library, this.settingsWith(axes), this.clock);
  }

  /** The flag `open` stands for a door, which guards every axis. */
  settingsWith(axes: object[]) {
    const tables = { inputs: [{ name: "open" }], interlocks: [{ guards: "all", needs: "not open" }] };
    return readCard({ name: "reference", axes, outputs: this.outputs, ...tables, ...this.card.settings });
  }

  async open() {
    await this.end(new Command(this.driver.open().then(() => ({ outcome: "done" }))));
    await this.done("axis", { axis: ["all"], action: "enable" });
    await this.home(this.axes.map(({ name }) => name));
  }

  async home(axis: string[]) {
    await this.done("home", { axis, order: "together" });
    for (const name of axis) this.judge.homed(name);
    await this.verdict({ homing: true });
  }

  private stepCard(milliseconds: number) {
    this.card.stepTo(1 + milliseconds / 1000);
  }

  async until(condition: () => unknown) {
    const deadline = this.clock.now() + LONGEST_WAIT_MS;
    for (await new Promise(process.nextTick); !condition(); await new Promise(process.nextTick)) {
      if (this.clock.now() >= deadline) assert.fail(`This never came true: ${condition}`);
      this.stepCard(this.clock.now() + 1);
      this.clock.advance(1);
    }
  }

  pass(milliseconds: number) {
    const end = this.clock.now() + milliseconds;
    return this.until(() => this.clock.now() >= end);
  }

  /** Begins an operation as a node would, and lets no time pass. */
  start(operation: Operation, request: object, sender: object = {}) {
    const ignore = () => undefined;
    const ticket = ++this.lastTicket;
    const caller = { owner: operation, ticket, backlog: 0, notify: ignore, onCancel: ignore, ...sender };
    this.driver.scheduler.noteTicket(ticket);
    return (async () => MOTION_OPERATIONS[operation](this.driver, request, caller))();
  }

  send(operation: Operation, request: object, sender?: object) {
    return new Command(this.start(operation, request, sender));
  }

  /** Waits for a command's end, which must be one of these. */
  async end(command: Command, endings = ["done"]) {
    const { machine } = this.driver;
    const [alarmBefore] = machine.alarms.list;
    // A cycle's command that fails does not end. It holds the machine.
    await this.until(() => command.ending ?? (machine.cycle && machine.alarms.list[0] !== alarmBefore));
    const { ending = JSON.stringify(machine.alarms.list), result } = command;
    assert.ok(endings.includes(ending), `it ended as ${ending}, not as ${endings}. ${result?.message ?? ""}`);
    return result;
  }

  done(operation: Operation, request: object, sender?: object) {
    return this.end(this.send(operation, request, sender));
  }

  machine(action: string, values: object = {}) {
    return this.done("machine", { action, ...values });
  }

  status() {
    return MOTION_OPERATIONS.status(this.driver, { axis: ["all"] });
  }

  /** The judge's verdict on all since the last one. An axis that is not homed has no position to report. */
  async verdict(asked?: Asked) {
    await this.pass(1);
    const motion = this.judge.verdict(asked);
    const status = this.status();
    if (this.axes.every(({ name }) => status[name].homed)) this.judge.assertAsReported(status);
    this.card.forget();
    return motion;
  }

  async goTo(positions: Record<string, number>) {
    const moves = Object.entries(positions).map(([axis, position]) => this.send("move", { axis, position }));
    for (const move of moves) await this.end(move);
    await this.verdict();
  }
}
