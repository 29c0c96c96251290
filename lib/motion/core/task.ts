import { MotionError } from "../../contract/errors";
import type { AbortReason, Outcome, Sender } from "../../contract/outcome";
import type { StopMode } from "../../contract/requests/axis";
import type { Clock } from "../../driver/clock";
import type { Axis } from "../axis/axis";
import { CardFault, Fault } from "../axis/faults";
import { sendStop, settleCounters, untilStopped } from "../axis/stopping";
import type { Job, JobControl } from "./job";
import { together, type Idle, type Steps } from "./steps";

export type TaskResult = "done" | AbortReason | MotionError;

function positionsOf(axes: readonly Axis[]): Outcome["positions"] {
  return Object.fromEntries(axes.map((axis) => [axis.name, axis.position()]));
}

export function outcomeFields(ending: "done" | AbortReason): Pick<Outcome, "outcome" | "reason"> {
  return ending === "done" ? { outcome: ending } : { outcome: "aborted", reason: ending };
}

/** The outcome of a command that needed no place in a queue. */
export function doneAtOnce(axes: readonly Axis[]): Outcome {
  return { outcome: "done", positions: positionsOf(axes), duration: 0 };
}

/** One job on its way from the queue to its one outcome. */
export class Task {
  readonly outcome: Promise<Outcome>;
  /** How it ends, from the moment that is known. */
  result: TaskResult | undefined;
  /** It has let go of its axes. */
  finished = false;
  /** The tasks that it waits for on other axes. */
  leaders: readonly Task[] = [];

  private steps: Steps | undefined;
  private idle: Idle | undefined;
  private stopMode: StopMode | undefined;
  /** The job is slowing down in its own way. */
  braking = false;
  private startedAt: number | undefined;
  private launchesAtStart: readonly number[] = [];
  private settle: ((result: Outcome | MotionError) => void) | undefined;
  private readonly whenOver: (() => void)[] = [];
  private readonly slipped = new Set<Axis>();

  constructor(
    readonly job: Job,
    readonly sender: Sender,
    private readonly clock: Clock,
  ) {
    this.outcome = new Promise((resolve, reject) => {
      this.settle = (result) => (result instanceof MotionError ? reject(result) : resolve(result));
    });
  }

  get halting(): boolean {
    return this.stopMode !== undefined;
  }

  /** Whether the card is carrying out a motion of this task on the axis, or has just ended it. */
  hasStartedMotion(axis: Axis): boolean {
    return (
      this.job.activity !== undefined && axis.startCount !== this.launchesAtStart[this.job.axes.indexOf(axis)]
    );
  }

  /** `inherits` says that its axes are already moving for it. */
  start(control: JobControl, inherits: boolean): void {
    this.startedAt = this.clock.now();
    this.launchesAtStart = inherits ? [] : this.job.axes.map((axis) => axis.startCount);
    for (const axis of this.job.axes) axis.setActivity(this.job.activity);
    this.steps = this.job.run(control);
  }

  /** Gives true when there is nothing left to do. */
  step(): boolean {
    const { steps } = this;
    if (!this.halting && this.idle?.()) return false;
    const next = steps?.next();
    this.idle = next?.value ?? undefined;
    // A step can begin the halt, which then has its own steps.
    return (next?.done ?? true) && steps === this.steps;
  }

  /** Stops the axes now. A later, harder stop overtakes a ramp, and an error outranks an abort. */
  halt(ending: TaskResult, asked: StopMode): void {
    if (
      this.result === undefined ||
      (ending instanceof MotionError && !(this.result instanceof MotionError))
    ) {
      this.result = ending;
    }
    if (ending instanceof Fault && ending.stop === "immediate") this.slipped.add(ending.axis);
    // Once the card stops by itself, a job that braked on would give it further moves.
    const cardStops =
      ending instanceof CardFault && (ending.code === "EMERGENCY_STOP" || this.hasStartedMotion(ending.axis));
    const mayBrake = !cardStops && !this.job.axes.some(({ currentMove }) => currentMove.stoppedByCard);
    // One axis's trouble is no reason to stop the others dead.
    const mode = ending instanceof Fault && mayBrake && this.job.brake ? "ramp" : asked;
    if (this.halting && mode === "ramp" && (mayBrake || !this.braking)) return;
    this.stopMode = mode;
    // In an interpolation the card may have stopped the partners before the scan saw it.
    const partnersSlip =
      this.job.activity === "synchronized" && ending instanceof Fault && mode === "immediate";
    for (const axis of this.job.axes) {
      if (partnersSlip) this.slipped.add(axis);
      if (axis.activity) axis.setActivity("stopping");
    }
    this.steps = this.stopping(mode, mayBrake);
    this.steps.next();
  }

  private *stopping(mode: StopMode, mayBrake: boolean): Steps {
    const { job } = this;
    const cutShort = job.axes.some(({ currentMove }) => currentMove.stoppedByCard);
    this.braking = mode === "ramp" && mayBrake;
    if (this.braking && job.brake) yield* job.brake();
    this.braking = false;
    const stops = job.axes.map((axis) => ({ axis, sent: sendStop(axis, mode) }));
    // A card that stopped dead by itself was at rest before our stop, which saw no pulses being lost.
    const stopsDead = job.stopsAbruptly || (cutShort && mode !== "ramp");
    for (const { axis, sent } of stops) if (sent.abrupt || stopsDead) this.slipped.add(axis);
    // What the last scan saw is older than the stop.
    yield;
    yield* together(stops.map(({ axis, sent }) => this.comingToRest(axis, untilStopped(axis, mode, sent))));
  }

  private *comingToRest(axis: Axis, stop: Steps<boolean>): Steps {
    const abrupt = yield* stop;
    yield* settleCounters(axis, abrupt || this.slipped.has(axis));
  }

  /** Tells the sender, unless it was told before. */
  report(ending: TaskResult): void {
    const { settle } = this;
    if (!settle) return;
    if (ending instanceof MotionError) settle(ending);
    else {
      const duration = this.startedAt === undefined ? 0 : this.clock.now() - this.startedAt;
      settle({ ...outcomeFields(ending), positions: positionsOf(this.job.axes), duration });
    }
    this.settle = undefined;
  }

  end(ending: TaskResult): void {
    this.result = ending;
    try {
      this.report(ending);
    } catch (error) {
      this.report(MotionError.from(error));
    }
    this.finished = true;
    for (const callback of this.whenOver.splice(0)) callback();
  }

  untilFinished(): Promise<void> {
    return this.finished ? Promise.resolve() : new Promise((resolve) => this.whenOver.push(resolve));
  }
}
