import { MOTION, MOVE_QUEUE_DEPTH, RAMP, STOP_CAUSE } from "../driver/values";
import type { CardState, ChipAxis } from "./chip-axis";
import { Motion, TIME_TOLERANCE } from "./motion";
import type { Path } from "./paths";
import { slopeOf, type SpeedPattern } from "./pattern";
import { checkStopConditions, type StopCause, type StopMode } from "./stop-conditions";

/** What a script waits for. Pulses flow only while it waits. */
export interface Wait {
  until(): boolean;
  /** What `motion_done` answers meanwhile, if not the state of the motion. */
  status?(axis: ChipAxis): number;
  /** When the wait may end with nothing else happening. */
  deadline?(): number;
}

export type Script = Generator<Wait, void, void>;

/** What one start call put in the chip's queue. */
export interface Operation {
  readonly kind: "move" | "line" | "arc" | "velocity" | "homing" | "jog";
  pattern: SpeedPattern;
  run(job: Job): Script;
  /** Moves the end of a single axis's move, counted from its start. */
  retarget?(job: Job, offset: number): void;
}

/** What a job needs of its card. */
export interface JobCard extends CardState {
  readonly jobs: Set<Job>;
  countAbruptStop(): void;
}

/** A wait that is shorter than this, in ms, is over before the next call can ask. */
const CALL_TIME_MS = 0.2;
const COMPARATORS =
  STOP_CAUSE.positiveSoftLimit | STOP_CAUSE.negativeSoftLimit | STOP_CAUSE.generalComparator;

/** The work of one or more axes, from a start until they are at rest: the queue, and the running motion. */
export class Job {
  motion?: Motion;
  /** The running operation, and those that wait. */
  readonly operations: Operation[];
  stopping = false;
  /** The direction in which homing expects the end limit, which is then no fault. */
  expectedLimit = 0;
  /** Whether homing has come to where it counts index pulses. */
  countsIndex = false;
  /** The axes whose drives get an ERC pulse once the job is over. */
  readonly ercAtEnd = new Set<ChipAxis>();
  private faultCount = 0;
  /** An alarm, an emergency, or a stop that finds no pulses running, ends the job without waiting for the drive. */
  private skipsInPosition = false;
  /** Whether one operation has followed another. The start speed is then a corner speed, which may be too high for a stop. */
  private chained = false;
  /** When the pulses last started from rest. */
  private startedAt = 0;
  /** When the period of the last pulse is over. */
  private periodEndsAt = 0;
  private script: Script;
  private wait: Wait = { until: () => true };

  constructor(
    readonly card: JobCard,
    readonly axes: readonly [ChipAxis, ...ChipAxis[]],
    first: Operation,
  ) {
    this.operations = [first];
    for (const axis of axes) axis.beginJob(this);
    card.jobs.add(this);
    this.script = this.runQueue(this.runFirst(first));
  }

  /** The lowest axis, which holds the queue. */
  get leadAxis(): ChipAxis {
    return this.axes[0];
  }

  get kind(): Operation["kind"] | undefined {
    return this.operations[0]?.kind;
  }

  status(axis: ChipAxis): number {
    return this.wait.status?.(axis) ?? this.motion?.status ?? MOTION.stopped;
  }

  nextEventTime(limit: number): number {
    const deadline = this.wait.deadline?.() ?? Infinity;
    const until = deadline > this.card.time ? Math.min(limit, deadline) : limit;
    return this.motion?.nextEventTime(until) ?? until;
  }

  /** Obeys the inputs, and lets the script go on. Says whether anything changed. */
  react(): boolean {
    const { faultCount } = this;
    for (const axis of this.axes) checkStopConditions(this, axis);
    this.motion?.slowDown(this.axes.some((axis) => axis.slowedDown));
    if (!this.wait.until()) return faultCount !== this.faultCount;
    const step = this.script.next();
    if (step.done) this.end();
    else this.wait = step.value;
    return true;
  }

  /** Ends the running operation, and cancels those that wait. A ramp slows only to that operation's start speed. */
  stop(how: StopMode): void {
    this.stopping = true;
    this.skipsInPosition ||= !this.motion;
    // With the homing script gone, nothing else would stop at the limit that it was seeking.
    if (!this.leadAxis.seesLimit(this.expectedLimit)) this.expectedLimit = 0;
    this.operations.splice(1);
    if (how === "ramp") this.motion?.rampDown();
    else this.endPulses(true);
    this.script = this.runQueue([this.untilEnded()]);
    this.wait = { until: () => true };
  }

  /** Ends the pulses as a signal does, and lets the script go on. */
  brake(how: StopMode): void {
    if (how === "ramp" && this.motion?.pattern.hasRamps) this.motion.rampDown();
    else this.endPulses(true);
  }

  /** Stops for a cause that one axis met. Returns false if it ignores the cause. */
  fail(failedAxis: ChipAxis, cause: StopCause, how: StopMode): boolean {
    const key = STOP_CAUSE[cause];
    if (failedAxis.causesOfJob & key) return false;
    const ramps = how === "ramp" && this.motion?.pattern.hasRamps === true;
    if (ramps && this.axes.length > 1 && key & (STOP_CAUSE.alarm | COMPARATORS)) {
      // The chip's errata say that this can go wrong, but not how. The worst case is that it runs on.
      this.card.misuses.add("a ramped stop of an interpolation by an alarm or a comparator");
      return false;
    }
    this.faultCount++;
    const ofPartner = this.card.emergency ? STOP_CAUSE.emergency : STOP_CAUSE.partnerStopped;
    for (const axis of this.axes) axis.causesOfJob |= axis === failedAxis ? key : ofPartner;
    this.skipsInPosition ||= cause === "alarm" || cause === "emergency";
    if (!ramps || !this.stopping) this.stop(ramps ? "ramp" : "immediate");
    if (cause === "emergency") this.periodEndsAt = 0;
    return true;
  }

  /** Starts from rest. */
  *startFromRest(path: Path, pattern: SpeedPattern): Script {
    this.endPulses();
    yield* this.finishPeriod();
    yield* this.prepare(path);
    this.startMotion(path, pattern);
  }

  /** Waits until the outputs are ready for the first pulse. In a queue, the pulses of all axes pause meanwhile. */
  *prepare(path: Path): Script {
    if (!this.motion) {
      yield this.whileAny((axis) => axis.machine.tripped.has("waitForStart"), MOTION.waitsForStart);
      yield this.whileAny((axis) => axis.machine.tripped.has("waitForSync"), MOTION.waitsForSync);
      yield {
        ...this.whileAny((axis) => axis.ercOn, MOTION.waitsForErc),
        deadline: () => Math.max(...this.axes.map((axis) => axis.ercEndsAt)),
      };
    }
    const reversing = this.axes.filter(
      (axis, listIndex) => path.slope(listIndex, 0) * axis.direction < -TIME_TOLERANCE,
    );
    if (reversing.length === 0) return;
    yield this.pause(Math.max(...reversing.map((axis) => axis.directionSetUp)), MOTION.waitsForDirection);
    for (const axis of reversing) axis.reverse();
    if (this.kind !== "arc") yield* this.takeUpBacklash(reversing);
  }

  /** Starts a motion at once, without a stop before it. */
  startMotion(path: Path, pattern: SpeedPattern): void {
    const { time, quirks, misuses } = this.card;
    if (pattern.rampsUp && pattern.accel > slopeOf(RAMP.fewestTicks, pattern)) {
      misuses.add("a steeper ramp than the chip allows");
    }
    if (!this.motion) this.startedAt = time;
    this.motion?.close();
    this.motion = new Motion(this.axes, path, pattern, time, quirks.rampsEarly);
  }

  untilEnded(): Wait {
    return { until: () => this.motion?.ended ?? true };
  }

  *travel(path: Path, pattern: SpeedPattern): Script {
    yield* this.startFromRest(path, pattern);
    yield this.untilEnded();
    this.endPulses();
  }

  /** Ramps down as a step of the script. */
  *rampDown(): Script {
    this.motion?.rampDown();
    yield this.untilEnded();
    this.endPulses();
  }

  /** Ends the pulses. With `abrupt`, a machine that is too fast for a sudden stop slips. */
  endPulses(abrupt = false): void {
    const { motion, card } = this;
    if (!motion) return;
    this.motion = undefined;
    this.periodEndsAt = card.time + motion.restOfPeriod;
    // A start that is stopped in the same instant, as into a limit, never had any speed.
    const speed = abrupt && card.time > this.startedAt ? motion.unrampedSpeed : 0;
    motion.close();
    const slipped = this.axes.filter((axis) => axis.comeToRest(speed * motion.shareOf(axis)));
    if (slipped.length > 0) card.countAbruptStop();
  }

  private *takeUpBacklash(reversing: readonly ChipAxis[]): Script {
    const { creepSteps } = this.leadAxis.settings;
    const pulses = Math.max(...reversing.map((axis) => axis.settings.backlash));
    if (pulses === 0) return;
    if (creepSteps === 0) this.card.misuses.add("backlash pulses at a speed of 0");
    const rate = Math.max(1, creepSteps) * (this.operations[0]?.pattern.step ?? 1);
    this.endPulses(true);
    yield this.pause((1000 * pulses) / rate, MOTION.backlash);
    for (const axis of reversing) axis.takeUpBacklash();
  }

  private get waitsForInPosition(): boolean {
    return !this.skipsInPosition && this.axes.some(({ settings }) => settings.waitsForInPosition);
  }

  private untilInPosition(): Wait {
    const waits = (axis: ChipAxis): boolean =>
      this.waitsForInPosition && axis.settings.waitsForInPosition && !axis.seesInPosition;
    return {
      ...this.whileAny(waits, MOTION.waitsForInPosition),
      deadline: () => Math.max(...this.axes.filter(waits).map((axis) => axis.settlesAt)),
    };
  }

  private whileAny(holds: (axis: ChipAxis) => boolean, status: number): Wait {
    return {
      until: () => !this.axes.some(holds),
      status: (axis) => (holds(axis) ? status : MOTION.waitsForPartner),
    };
  }

  pause(milliseconds: number, status: number): Wait {
    const deadline = this.card.time + milliseconds;
    return { until: () => this.card.time >= deadline, status: () => status, deadline: () => deadline };
  }

  private *runFirst(first: Operation): Script {
    yield this.pause(this.card.quirks.busyDelay, MOTION.stopped);
    yield* first.run(this);
  }

  private *runQueue(running: Iterable<Wait>): Script {
    const { operations, leadAxis } = this;
    for (yield* running; ;) {
      if (this.faultCount > 0) operations.splice(1);
      if (operations.length === 1 || this.stopping || this.waitsForInPosition) yield* this.comeToRest();
      if (operations.length === MOVE_QUEUE_DEPTH) leadAxis.raise("moveQueueRoom");
      leadAxis.finishedMove = operations.length === 1 && this.kind === "move" && !this.stopping;
      operations.shift();
      const [next] = operations;
      if (!next || this.faultCount > 0) return;
      leadAxis.raise("nextMove");
      this.chained = true;
      this.stopping = false;
      yield* next.run(this);
    }
  }

  private *comeToRest(): Script {
    const { motion } = this;
    if (motion) {
      const { start, step } = motion.pattern;
      this.endPulses(this.chained || this.operations.length > 1 || motion.unrampedSpeed > start + 2 * step);
    }
    yield* this.finishPeriod();
    yield this.untilInPosition();
  }

  private *finishPeriod(): Script {
    const rest = this.periodEndsAt - this.card.time;
    if (rest > CALL_TIME_MS) yield this.pause(rest, MOTION.atStartSpeed);
  }

  private end(): void {
    this.card.jobs.delete(this);
    for (const axis of this.axes) {
      axis.endJob();
      if (this.ercAtEnd.has(axis)) axis.pulseErc();
      // The chip tells why it stopped only once it is at rest.
      if (this.faultCount === 0) axis.raise("normalStop");
      else axis.reportStop(axis.causesOfJob);
    }
  }
}
