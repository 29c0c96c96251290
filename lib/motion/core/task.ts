import { MotionError } from "../../contract/errors";
import type { AbortReason, Outcome, Sender } from "../../contract/outcome";
import type { StopMode } from "../../contract/requests/axis";
import type { Clock } from "../../driver/clock";
import type { Axis } from "../axis/axis";
import { CardFault, Fault } from "../axis/faults";
import { sendStop, settleCounters, untilStopped, useStopDecel, type Braking } from "../axis/stopping";
import type { Job, JobControl } from "./job";
import { together, type IdleCheck, type Steps } from "./steps";

export type TaskResult = "done" | AbortReason | MotionError;

/** Why the commands that depend on a task are aborted. Undefined while it runs, and when it is done. */
export function abortReasonOf(result: TaskResult | undefined): AbortReason | undefined {
  return result instanceof MotionError ? "fault" : result === "done" ? undefined : result;
}

export function positionsOf(axes: readonly Axis[]): Outcome["positions"] {
  return Object.fromEntries(axes.map((axis) => [axis.name, axis.position()]));
}

export function outcomeOf(result: "done" | AbortReason, axes: readonly Axis[], duration = 0): Outcome {
  const positions = positionsOf(axes);
  if (result === "done") return { outcome: "done", positions, duration };
  return { outcome: "aborted", reason: result, positions, duration };
}

export const ABORTED_BY_DEPLOY = outcomeOf("deploy", []);

/** The outcome of a command that needed no place in a queue. */
export function doneAtOnce(axes: readonly Axis[]): Outcome {
  return outcomeOf("done", axes);
}

/** One job, from the queue to its single outcome. */
export class Task {
  readonly outcome: Promise<Outcome>;
  /** Set as soon as the result is known, which may be before the axes are at rest. */
  result: TaskResult | undefined;
  /** The task has released its axes. */
  finished = false;
  /** The tasks on other axes that must finish first. */
  waitsFor: readonly Task[] = [];
  /** `Job.check` has passed, so the job knows its route. */
  wasChecked = false;
  /** Its stop is as hard as an interlock asks for. */
  stopsQuickly = false;
  /** `Job.brake` is running. */
  braking = false;
  /** A hold is stopping the task. It runs again at the resume, unless it is aborted first. */
  suspended = false;
  /** The first abort, which an error may have replaced as the result. */
  abortReason: AbortReason | undefined;

  private steps: Steps | undefined;
  private isIdle: IdleCheck | undefined;
  private stopMode: StopMode | undefined;
  private startedAt: number | undefined;
  private timeBeforeHold = 0;
  private initialStartCounts: readonly number[] = [];
  private settle: ((result: Outcome | MotionError) => void) | undefined;
  private readonly onFinished: (() => void)[] = [];
  private readonly lostPulses = new Set<Axis>();

  constructor(
    readonly job: Job,
    readonly sender: Sender,
    private readonly clock: Clock,
  ) {
    this.outcome = new Promise((resolve, reject) => {
      this.settle = (result) => (result instanceof MotionError ? reject(result) : resolve(result));
    });
  }

  get stopping(): boolean {
    return this.stopMode !== undefined;
  }

  /** Whether this task has started a motion on the axis, or taken one over. */
  hasStartedMotion(axis: Axis): boolean {
    return (
      this.job.activity !== undefined &&
      axis.startCount !== this.initialStartCounts[this.job.axes.indexOf(axis)]
    );
  }

  /** `takesOver` says that the axes are still moving from the task that this one replaces. */
  start(control: JobControl, takesOver: boolean): void {
    this.startedAt = this.clock.now();
    this.initialStartCounts = takesOver ? [] : this.job.axes.map((axis) => axis.startCount);
    for (const axis of this.job.axes) axis.setActivity(this.job.activity);
    this.steps = this.job.run(control);
  }

  /** Returns true when there is nothing left to do. */
  step(): boolean {
    const { steps } = this;
    if (!this.stopping && this.isIdle?.()) return false;
    const next = steps?.next();
    this.isIdle = next?.value ?? undefined;
    // A step can begin a stop, which then has its own steps.
    return (next?.done ?? true) && steps === this.steps;
  }

  /**
   * Stops the axes now. A later, harder stop replaces a ramped one, and an error replaces an abort as the result.
   */
  stop(result: AbortReason | MotionError, braking: Braking): void {
    if (!(result instanceof MotionError)) this.abortReason ??= result;
    if (!(this.result instanceof MotionError))
      this.result = result instanceof MotionError ? result : this.abortReason;
    this.stopAxes(braking, result);
  }

  /** Stops the axes for a hold. */
  suspend(): void {
    this.suspended = true;
    this.stopAxes("quick");
  }

  /** Makes the task ready to start again, once its axes are at rest. */
  rewind(): void {
    this.timeBeforeHold = this.duration;
    this.result = this.steps = this.isIdle = this.stopMode = this.startedAt = undefined;
    this.suspended = this.stopsQuickly = false;
    this.lostPulses.clear();
  }

  private get duration(): number {
    return this.timeBeforeHold + (this.startedAt === undefined ? 0 : this.clock.now() - this.startedAt);
  }

  private stopAxes(braking: Braking, result?: TaskResult): void {
    const isQuick = braking === "quick" || (braking === "ramp" && result instanceof MotionError);
    const requestedMode = braking === "quick" ? "ramp" : braking;
    this.stopsQuickly ||= isQuick || braking !== "ramp";
    if (isQuick) this.job.useStopDecel?.();
    // A gentler ramp that has been sent already must be sent again.
    const isSteeper = isQuick && useStopDecel(this.job.axes) && this.stopMode === "ramp" && !this.braking;
    if (result instanceof Fault && result.stop === "immediate") this.lostPulses.add(result.axis);
    // Once the card stops by itself, `Job.brake` must not run: it would give the card further moves.
    const cardStops =
      result instanceof CardFault && (result.code === "EMERGENCY_STOP" || this.hasStartedMotion(result.axis));
    const mayBrake = !cardStops && !this.job.axes.some(({ currentMove }) => currentMove.stoppedByCard);
    // One axis's fault is no reason to stop the others abruptly.
    const mode = result instanceof Fault && mayBrake && this.job.brake ? "ramp" : requestedMode;
    if (this.stopping && mode === "ramp" && (mayBrake || !this.braking) && !isSteeper) return;
    this.stopMode = mode;
    // In an interpolation, the card may have stopped the other axes before the scan saw the fault.
    const allLosePulses =
      this.job.activity === "synchronized" && result instanceof Fault && mode === "immediate";
    for (const axis of this.job.axes) {
      if (allLosePulses) this.lostPulses.add(axis);
      if (axis.activity) axis.setActivity("stopping");
    }
    this.steps = this.stopSteps(mode, mayBrake);
    this.steps.next();
    this.job.interrupted?.();
  }

  private *stopSteps(mode: StopMode, mayBrake: boolean): Steps {
    const { job } = this;
    const stoppedByCard = job.axes.some(({ currentMove }) => currentMove.stoppedByCard);
    this.braking = mode === "ramp" && mayBrake;
    if (this.braking && job.brake) yield* job.brake();
    this.braking = false;
    const stops = job.axes.map((axis) => ({ axis, sent: sendStop(axis, mode) }));
    // If the card stopped abruptly by itself, it was at rest before our stop, so `sent.abrupt` is false.
    const stopsAbruptly = job.stopsAbruptly || (stoppedByCard && mode !== "ramp");
    for (const { axis, sent } of stops) if (sent.abrupt || stopsAbruptly) this.lostPulses.add(axis);
    // The last scan is older than the stop, so wait for the next.
    yield;
    yield* together(
      stops.map(({ axis, sent }) => this.settleAfterStop(axis, untilStopped(axis, mode, sent))),
    );
  }

  private *settleAfterStop(axis: Axis, stop: Steps<boolean>): Steps {
    const abrupt = yield* stop;
    yield* settleCounters(axis, abrupt || this.lostPulses.has(axis));
  }

  /** Gives any thrown thing a code, and the names of the task's axes. */
  errorOf(thrown: unknown): MotionError {
    return MotionError.from(thrown, this.job.axes.map(({ name }) => name).join(", "));
  }

  /** Gives the sender the outcome, only once. */
  report(result: TaskResult): void {
    const { settle } = this;
    if (!settle) return;
    settle(result instanceof MotionError ? result : outcomeOf(result, this.job.axes, this.duration));
    this.settle = undefined;
  }

  end(result: TaskResult): void {
    this.result = result;
    try {
      this.report(result);
    } catch (error) {
      this.report(MotionError.from(error));
    }
    this.finished = true;
    for (const callback of this.onFinished.splice(0)) callback();
  }

  untilFinished(): Promise<void> {
    return this.finished ? Promise.resolve() : new Promise((resolve) => this.onFinished.push(resolve));
  }
}
