import { MOTION, STOP_CAUSE } from "../driver/values";
import type { Axis } from "./axis";
import type { SimulatedCard } from "./card";
import { refuse } from "./codes";
import { INSTANT, Motion } from "./motion";
import type { Path } from "./paths";
import type { Speeds } from "./profile";

/** What a script waits for. Pulses flow only while it waits. */
export interface Wait {
  until(): boolean;
  /** What `motion_done` answers meanwhile, if not the state of the motion. */
  status?(axis: Axis): number;
  /** When the wait may end with nothing else happening. */
  deadline?(): number;
}

export type Script = Generator<Wait, void, void>;

/** A move in the card's queue. */
export interface Segment {
  readonly path: Path;
  readonly speeds: Speeds;
  /** On a single axis: the pulses to go from the segment's start. `p_change` alters it. */
  offset?: number;
  /** The axis's odometer when the segment began. */
  origin?: number;
}

export type JobKind = "move" | "velocity" | "homing" | "jog";

// The lowest rate at which backlash is taken up, in pulses a second.
const BACKLASH_RATE = 1000;

/** All that keeps some axes busy from one start to their rest: a script, and the motion that it runs. */
export class Job {
  motion?: Motion;
  /** The running move, and those that wait. */
  readonly segments: Segment[] = [];
  stopping = false;
  /** The direction in which homing expects the end limit, which is then no fault. */
  expectedLimit = 0;
  /** Whether homing has come to where it counts index pulses. */
  countsIndex = false;
  /** The `max_vel` of a velocity run. */
  topSpeed?: number;
  /** A `v_change` that came before the first pulse. */
  earlySpeed?: number;
  /** The axes whose drives get an ERC pulse once the job is over. */
  readonly ercAtEnd = new Set<Axis>();
  private causes = 0;
  /** When the pulses last started from rest. */
  private startedAt = 0;
  private script: Script;
  private wait: Wait = { until: () => true };

  constructor(
    readonly card: SimulatedCard,
    readonly axes: readonly Axis[],
    readonly kind: JobKind,
    script: (job: Job) => Script,
  ) {
    if (axes.some((axis) => axis.job)) refuse("AxisNotStoppedYet");
    for (const axis of axes) axis.engage(this);
    card.jobs.add(this);
    this.script = this.whole(script(this));
  }

  /** The lowest axis, which holds the queue. */
  get lead(): Axis {
    return this.axes.reduce((lowest, axis) => (axis.index < lowest.index ? axis : lowest));
  }

  status(axis: Axis): number {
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
    for (const axis of this.axes) axis.guard(this);
    this.motion?.slowDown(this.axes.some((axis) => axis.slowedDown));
    if (!this.wait.until()) return causes !== this.causes;
    const step = this.script.next();
    if (step.done) this.end();
    else this.wait = step.value;
    return true;
  }

  /** Ends the job, at once or with a ramp: of `seconds`, or else at the move's own rate. */
  stop(how: "immediate" | "ramp", seconds?: number): void {
    this.stopping = true;
    // With the homing script gone, nothing else would heed the limit that it was seeking.
    if (!this.lead.seesLimit(this.expectedLimit)) this.expectedLimit = 0;
    this.segments.splice(1);
    if (how === "ramp") this.motion?.rampDown(seconds);
    else this.halt(true);
    this.script = this.runOut();
    this.wait = { until: () => true };
  }

  /** Stops for a cause that one axis met. Says whether that is news. */
  fail(culprit: Axis, cause: keyof typeof STOP_CAUSE, how: "immediate" | "ramp"): boolean {
    const key = STOP_CAUSE[cause];
    if (culprit.causesOfJob & key) return false;
    culprit.causesOfJob |= key;
    this.causes++;
    for (const axis of this.axes) axis.report(axis === culprit ? key : STOP_CAUSE.partnerStopped);
    if (how === "immediate" || !this.stopping) this.stop(how);
    return true;
  }

  /** Starts from rest. */
  *begin(path: Path, speeds: Speeds): Script {
    yield* this.prepare(path, speeds);
    this.carryOn(path, speeds);
  }

  /** Waits until the outputs are ready for a start from rest. */
  *prepare(path: Path, speeds: Speeds): Script {
    this.halt();
    yield this.whileAny((axis) => axis.machine.tripped.has("waitForStart"), MOTION.waitsForStart);
    yield this.whileAny((axis) => axis.machine.tripped.has("waitForSync"), MOTION.waitsForSync);
    yield {
      ...this.whileAny((axis) => axis.ercOn, MOTION.waitsForErc),
      deadline: () => Math.max(...this.axes.map((axis) => axis.ercEnds)),
    };
    const reversing = this.axes.filter((axis, place) => path.slope(place, 0) * axis.direction < -INSTANT);
    if (reversing.length > 0) {
      yield this.pause(this.card.quirks.directionDelay, MOTION.waitsForDirection);
      const backlash = Math.max(...reversing.map((axis) => axis.settings.backlash));
      yield this.pause((1000 * backlash) / Math.max(speeds.start, BACKLASH_RATE), MOTION.backlash);
      for (const axis of reversing) axis.reverse();
    }
  }

  /** Starts a motion at this very moment. */
  carryOn(path: Path, speeds: Speeds): void {
    if (!this.motion) this.startedAt = this.card.time;
    this.motion = new Motion(this.axes, path, speeds, this.card.time);
    if (this.earlySpeed !== undefined) this.motion.changeSpeed(this.earlySpeed, speeds.accel);
    this.earlySpeed = undefined;
  }

  untilEnded(): Wait {
    return { until: () => this.motion?.ended ?? true };
  }

  *travel(path: Path, speeds: Speeds): Script {
    yield* this.begin(path, speeds);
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
    const { motion } = this;
    if (!motion) return;
    this.motion = undefined;
    // A start that is stopped in the same instant, as into a limit, never had any speed.
    const slips = jolt && this.card.time > this.startedAt;
    const slipped = this.axes.filter((axis) => axis.comeToRest(slips ? motion.speedOf(axis) : 0));
    if (slipped.length > 0) this.card.countAbruptStop();
  }

  untilInPosition(): Wait {
    const waits = (axis: Axis): boolean => axis.settings.waitsForInPosition && !axis.seesInPosition;
    return {
      ...this.whileAny(waits, MOTION.waitsForInPosition),
      deadline: () => Math.max(...this.axes.filter(waits).map((axis) => axis.settlesAt)),
    };
  }

  private whileAny(holds: (axis: Axis) => boolean, status: number): Wait {
    return {
      until: () => !this.axes.some(holds),
      status: (axis) => (holds(axis) ? status : MOTION.waitsForPartner),
    };
  }

  private pause(milliseconds: number, status: number): Wait {
    const deadline = this.card.time + milliseconds;
    return { until: () => this.card.time >= deadline, status: () => status, deadline: () => deadline };
  }

  private *whole(script: Script): Script {
    yield this.pause(this.card.quirks.busyDelay, MOTION.stopped);
    yield* script;
    yield this.untilInPosition();
  }

  private *runOut(): Script {
    const { motion } = this;
    if (!motion) return;
    yield this.untilEnded();
    // In a continuous path the start speed is a corner's speed, which the machine may not stand.
    this.halt(this.lead.settings.continuous || motion.speed > motion.speeds.start);
    this.segments.length = 0;
    if (this.causes === 0) yield this.untilInPosition();
  }

  private end(): void {
    this.card.jobs.delete(this);
    for (const axis of this.axes) {
      axis.job = undefined;
      if (this.ercAtEnd.has(axis)) axis.pulseErc();
      if (this.causes === 0) axis.raise("normalStop");
    }
  }
}
