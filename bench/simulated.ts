// Runs G-code on the simulator, in this process and on simulated time. Other work on the computer changes nothing.
import { readCard } from "../lib/contract/card-settings";
import type { Outcome } from "../lib/contract/outcome";
import type { Step } from "../lib/contract/program";
import type { PathNotice, PathReport } from "../lib/contract/requests/path";
import { checkedLibrary } from "../lib/driver/library";
import { GcodeReader } from "../lib/gcode";
import { axisAction } from "../lib/motion/control/axis-action";
import type { Caller } from "../lib/motion/core/job";
import { MotionCard } from "../lib/motion/features";
import { checkPath, loadPath, runPath } from "../lib/motion/path/operations";
import { machineFor } from "../lib/server/simulated-machine";
import { ManualClock } from "../lib/simulator/manual-clock";
import { Simulator } from "../lib/simulator/simulator";
import { LIMITS } from "./yardstick";

const AXES = ["x", "y", "z"];
const { speed, accel, deviation, tolerance } = LIMITS;
const REQUEST = { format: "gcode" as const, axis: AXES, deviation, tolerance };

export function stepsOf(program: string): Step[] {
  return [...new GcodeReader(program, { start: [0, 0, 0, 0], movingS: true })].flat();
}

export class SimulatedCard {
  private readonly clock = new ManualClock();
  private readonly card: MotionCard;
  private readonly machine: ReturnType<Simulator["addCard"]>;
  private lastTicket = 0;

  private constructor(private readonly pulsesPerUnit: number) {
    const limits = { unit: "mm", pulsesPerUnit, speed, maxSpeed: speed, accel, requireHoming: false };
    const settings = readCard({
      name: "bench",
      axes: AXES.map((name, index) => ({ ...limits, name, index })),
    });
    const { clock } = this;
    const { cardNo, model } = settings;
    const simulator = new Simulator();
    this.machine = simulator.addCard({ cardNo, model, clock, axes: machineFor(settings) });
    const library = checkedLibrary((name) => simulator.backend(name));
    library.open();
    this.card = new MotionCard(library, settings, clock);
  }

  static async open(pulsesPerMm = 1000): Promise<SimulatedCard> {
    const rig = new SimulatedCard(pulsesPerMm);
    await rig.settled(rig.card.open());
    await rig.settled(
      Promise.resolve(axisAction(rig.card, { axis: AXES, action: "enable" }, rig.caller([]))),
    );
    return rig;
  }

  /** The machine's true speed, in mm/s. */
  get speed(): number {
    return Math.hypot(...AXES.map((_, index) => this.machine.trueSpeed(index))) / this.pulsesPerUnit;
  }

  run(steps: Step[]): Promise<Outcome> {
    return runPath(this.card, REQUEST, this.caller(steps));
  }

  check(steps: Step[]): Promise<PathReport> {
    return checkPath(this.card, REQUEST, this.caller(steps)) as Promise<PathReport>;
  }

  stop(): Promise<void> {
    return this.card.stop(this.card.axes, "ramp");
  }

  /** The card runs on while the driver process takes no step. */
  stall(milliseconds: number): void {
    const { card } = this;
    const scan = card.scan.bind(card);
    card.scan = () => card.wake();
    this.clock.advance(milliseconds);
    card.scan = scan;
  }

  pass(milliseconds: number): Promise<void> {
    const end = this.clock.now() + milliseconds;
    return this.until(() => this.clock.now() >= end);
  }

  async until(condition: () => boolean): Promise<void> {
    while (!condition()) {
      this.clock.advance(1);
      await new Promise((resolve) => process.nextTick(resolve));
    }
  }

  async settled<Result>(promise: Promise<Result>): Promise<Result> {
    let isOver = false;
    promise.finally(() => (isOver = true)).catch(() => undefined);
    await this.until(() => isOver);
    return promise;
  }

  private caller(steps: Step[]): Caller<PathNotice> {
    const notify = (notice: PathNotice): void => {
      if (notice.topic === "load") void loadPath(this.card, { id: notice.id, steps, last: true });
    };
    return { owner: "bench", ticket: ++this.lastTicket, backlog: 0, notify, onCancel: () => undefined };
  }
}
