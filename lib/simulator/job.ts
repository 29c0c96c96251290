import { MOTION, MOVE_QUEUE_DEPTH, RAMP, STOP_CAUSE } from "../driver/values";
import type { CardState, ChipAxis } from "./chip-axis";
import { INSTANT, Motion } from "./motion";
import type { Path } from "./paths";
import { slopeOf, type Pattern } from "./pattern";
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
export interface Order {
  readonly kind: "move" | "line" | "arc" | "velocity" | "homing" | "jog";
  pattern: Pattern;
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
const CALL_TIME = 0.2;
const COMPARATORS =
  STOP_CAUSE.positiveSoftLimit | STOP_CAUSE.negativeSoftLimit | STOP_CAUSE.generalComparator;

/** All that keeps some axes busy from one start to their rest: the queue, and the motion that it runs. */
export class Job {
  motion?: Motion;
  /** The running order, and those that wait. */
  readonly orders: Order[];
  stopping = false;
  /** The direction in which homing expects the end limit, which is then no fault. */
  expectedLimit = 0;
  /** Whether homing has come to where it counts index pulses. */
  countsIndex = false;
  /** The axes whose drives get an ERC pulse once the job is over. */
  readonly ercAtEnd = new Set<ChipAxis>();
  private causes = 0;
  /** An alarm, an emergency, or a stop that finds no pulses running, ends the job without waiting for the drive. */
  private skipsInPosition = false;
  /** Whether one order has followed another. A start speed is then a corner's, which the machine may not stand. */
  private chained = false;
  /** When the pulses last started from rest. */
  private startedAt = 0;
  /** When the period of the last pulse is over. */
  private periodEnds = 0;
  private script: Script;
  private wait: Wait = { until: () => true };

  constructor(
    readonly card: JobCard,
    readonly axes: readonly [ChipAxis, ...ChipAxis[]],
    first: Order,
  ) {
    this.orders = [first];
    for (const axis of axes) axis.engage(this);
    card.jobs.add(this);
    this.script = this.runQueue(this.begun(first));
  }

  /** The lowest axis, which holds the queue. */
  get lead(): ChipAxis {
    return this.axes[0];
  }

  get kind(): Order["kind"] | undefined {
    return this.orders[0]?.kind;
  }

  status(axis: ChipAxis): number {
    return this.wait.status?.(axis) ?? this.motion?.status ?? MOTION.stopped;
  }

  horizon(limit: number): number {
    const deadline = this.wait.deadline?.() ?? Infinity;
    const until = deadline > this.card.time ? Math.min(limit, deadline) : limit;
    return this.motion?.horizon(until) ?? until;
  }

  /** Obeys the inputs, and lets the script go on. Says whether anything changed. */
  react(): boolean {
    const { causes } = this;
    for (const axis of this.axes) checkStopConditions(this, axis);
    this.motion?.slowDown(this.axes.some((axis) => axis.slowedDown));
    if (!this.wait.until()) return causes !== this.causes;
    const step = this.script.next();
    if (step.done) this.end();
    else this.wait = step.value;
    return true;
  }

  /** Ends the running order, and cancels those that wait. A ramp slows only to that order's start speed. */
  stop(how: StopMode): void {
    this.stopping = true;
    this.skipsInPosition ||= !this.motion;
    // With the homing script gone, nothing else would heed the limit that it was seeking.
    if (!this.lead.seesLimit(this.expectedLimit)) this.expectedLimit = 0;
    this.orders.splice(1);
    if (how === "ramp") this.motion?.rampDown();
    else this.halt(true);
    this.script = this.runQueue(this.runOut());
    this.wait = { until: () => true };
  }

  /** Ends the pulses as a signal does, and lets the script go on. */
  brake(how: StopMode): void {
    if (how === "ramp" && this.motion?.pattern.hasRamps) this.motion.rampDown();
    else this.halt(true);
  }

  /** Stops for a cause that one axis met. Says whether that is news. */
  fail(culprit: ChipAxis, cause: StopCause, how: StopMode): boolean {
    const key = STOP_CAUSE[cause];
    if (culprit.causesOfJob & key) return false;
    const ramps = how === "ramp" && this.motion?.pattern.hasRamps === true;
    if (ramps && this.axes.length > 1 && key & (STOP_CAUSE.alarm | COMPARATORS)) {
      // The chip's errata say that this can go wrong, but not how. The worst case is that it runs on.
      this.card.misuses.add("a ramped stop of an interpolation by an alarm or a comparator");
      return false;
    }
    this.causes++;
    const ofPartner = this.card.emergency ? STOP_CAUSE.emergency : STOP_CAUSE.partnerStopped;
    for (const axis of this.axes) axis.causesOfJob |= axis === culprit ? key : ofPartner;
    this.skipsInPosition ||= cause === "alarm" || cause === "emergency";
    if (!ramps || !this.stopping) this.stop(ramps ? "ramp" : "immediate");
    if (cause === "emergency") this.periodEnds = 0;
    return true;
  }

  /** Starts from rest. */
  *begin(path: Path, pattern: Pattern): Script {
    this.halt();
    yield* this.finishPeriod();
    yield* this.prepare(path);
    this.carryOn(path, pattern);
  }

  /** Waits until the outputs are ready for the first pulse. In a queue, the pulses of all axes pause meanwhile. */
  *prepare(path: Path): Script {
    if (!this.motion) {
      yield this.whileAny((axis) => axis.machine.tripped.has("waitForStart"), MOTION.waitsForStart);
      yield this.whileAny((axis) => axis.machine.tripped.has("waitForSync"), MOTION.waitsForSync);
      yield {
        ...this.whileAny((axis) => axis.ercOn, MOTION.waitsForErc),
        deadline: () => Math.max(...this.axes.map((axis) => axis.ercEnds)),
      };
    }
    const reversing = this.axes.filter((axis, place) => path.slope(place, 0) * axis.direction < -INSTANT);
    if (reversing.length === 0) return;
    yield this.pause(Math.max(...reversing.map((axis) => axis.directionSetUp)), MOTION.waitsForDirection);
    for (const axis of reversing) axis.reverse();
    if (this.kind !== "arc") yield* this.takeUpBacklash(reversing);
  }

  /** Starts a motion at this very moment. */
  carryOn(path: Path, pattern: Pattern): void {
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

  *travel(path: Path, pattern: Pattern): Script {
    yield* this.begin(path, pattern);
    yield this.untilEnded();
    this.halt();
  }

  /** Ramps down as a step of the script. */
  *rampDown(): Script {
    this.motion?.rampDown();
    yield this.untilEnded();
    this.halt();
  }

  /** Ends the pulses. With `jolt`, a machine that was too fast for that slips on. */
  halt(jolt = false): void {
    const { motion, card } = this;
    if (!motion) return;
    this.motion = undefined;
    this.periodEnds = card.time + motion.restOfPeriod;
    // A start that is stopped in the same instant, as into a limit, never had any speed.
    const speed = jolt && card.time > this.startedAt ? motion.unrampedSpeed : 0;
    motion.close();
    const slipped = this.axes.filter((axis) => axis.comeToRest(speed * motion.shareOf(axis)));
    if (slipped.length > 0) card.countAbruptStop();
  }

  private *takeUpBacklash(reversing: readonly ChipAxis[]): Script {
    const { creepSteps } = this.lead.settings;
    const pulses = Math.max(...reversing.map((axis) => axis.settings.backlash));
    if (pulses === 0) return;
    if (creepSteps === 0) this.card.misuses.add("backlash pulses at a speed of 0");
    const rate = Math.max(1, creepSteps) * (this.orders[0]?.pattern.step ?? 1);
    this.halt(true);
    yield this.pause((1000 * pulses) / rate, MOTION.backlash);
    for (const axis of reversing) axis.takeUpBacklash();
  }

  private get awaitsDrive(): boolean {
    return !this.skipsInPosition && this.axes.some(({ settings }) => settings.waitsForInPosition);
  }

  private untilInPosition(): Wait {
    const waits = (axis: ChipAxis): boolean =>
      this.awaitsDrive && axis.settings.waitsForInPosition && !axis.seesInPosition;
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

  private *begun(first: Order): Script {
    yield this.pause(this.card.quirks.busyDelay, MOTION.stopped);
    yield* first.run(this);
  }

  private *runQueue(running: Script): Script {
    const { orders, lead } = this;
    for (yield* running; ;) {
      if (this.causes > 0) orders.splice(1);
      if (orders.length === 1 || this.stopping || this.awaitsDrive) yield* this.comeToRest();
      if (orders.length === MOVE_QUEUE_DEPTH) lead.raise("moveQueueRoom");
      lead.finishedMove = orders.length === 1 && this.kind === "move" && !this.stopping;
      orders.shift();
      const [next] = orders;
      if (!next || this.causes > 0) return;
      lead.raise("nextMove");
      this.chained = true;
      this.stopping = false;
      yield* next.run(this);
    }
  }

  private *comeToRest(): Script {
    const { motion } = this;
    if (motion) {
      const { start, step } = motion.pattern;
      this.halt(this.chained || this.orders.length > 1 || motion.unrampedSpeed > start + 2 * step);
    }
    yield* this.finishPeriod();
    yield this.untilInPosition();
  }

  private *finishPeriod(): Script {
    const rest = this.periodEnds - this.card.time;
    if (rest > CALL_TIME) yield this.pause(rest, MOTION.atStartSpeed);
  }

  private *runOut(): Script {
    yield this.untilEnded();
  }

  private end(): void {
    this.card.jobs.delete(this);
    for (const axis of this.axes) {
      axis.disengage();
      if (this.ercAtEnd.has(axis)) axis.pulseErc();
      // The chip tells why it stopped only once it is at rest.
      if (this.causes === 0) axis.raise("normalStop");
      else axis.report(axis.causesOfJob);
    }
  }
}
