import { MOTION } from "../driver/values";
import type { ChipAxis } from "./chip-axis";
import type { Path } from "./paths";
import type { SpeedPattern } from "./pattern";
import { distanceIn, rampLength, speedIn, type Phase } from "./profile";

/** Moments closer than this, in ms, count as equal, since sums of times have rounding errors. */
export const TIME_TOLERANCE = 1e-7;
/** The same for distances, in pulses. */
const DISTANCE_TOLERANCE = 1e-6;
/** A good ramp ends this many pulses early at most, and so a little above its start speed. */
const SPARE_PULSES = 3;

/** Finds by bisection when `holds` becomes true. It must stay true from then until `late`. */
function firstMoment(early: number, late: number, holds: (time: number) => boolean): number {
  for (;;) {
    const middle = (early + late) / 2;
    if (middle <= early || middle >= late || late - early < TIME_TOLERANCE / 100) return late;
    if (holds(middle)) late = middle;
    else early = middle;
  }
}

/**
 * The chip's pulses along a path, for one to four axes. Times are the card's, in ms. The chip plans nothing: it
 * ramps towards one speed at a time, and the pulses end where the path does, at whatever speed it then has.
 */
export class Motion {
  /** Of the axis that moves farthest. Once the motion has ended, the speed that it ended at. */
  speed: number;
  ended = false;
  private distance = 0;
  private length: number;
  /** The speed at which the two ramps of a short move meet. */
  private peakSpeed = Infinity;
  /** The distance at which the last ramp begins, once that is known. It is always a whole number of pulses. */
  private lastRampAt = Infinity;
  private phase: Phase;
  private phaseStart = { time: 0, distance: 0 };
  /** Why the motion slows to the start speed. */
  private readonly slowReasons = new Set<"last ramp" | "stop" | "slow-down" | "homing">();
  /** 1 while accelerating, -1 while decelerating. */
  private trend = 0;
  private readonly pulsesGiven: number[];

  constructor(
    private readonly axes: readonly ChipAxis[],
    private readonly path: Path,
    public pattern: SpeedPattern,
    private time: number,
    private readonly rampsEarly: boolean,
  ) {
    const { start, accel, decel, rampDownAt, rampsUp } = pattern;
    this.pulsesGiven = axes.map(() => 0);
    this.length = path.length;
    if (rampDownAt === undefined) {
      // The chip's speed rises in steps, and so stays just under the true peak.
      const length = Math.max(0, this.countedLength - 10 * DISTANCE_TOLERANCE);
      this.peakSpeed = Math.sqrt(start ** 2 + (2 * length) / (1 / accel + 1 / decel));
    }
    this.speed = rampsUp ? this.lowSpeed : this.targetSpeed;
    this.phase = { from: this.speed, to: this.speed, duration: Infinity, sCurve: false };
    this.planPhase();
  }

  get status(): number {
    if (this.trend !== 0) return this.trend > 0 ? MOTION.accelerating : MOTION.decelerating;
    return this.slowReasons.size > 0 ? MOTION.atStartSpeed : MOTION.atFullSpeed;
  }

  get stepsLeft(): number {
    return this.countedLength - Math.floor(this.distance + DISTANCE_TOLERANCE);
  }

  /** Whether the motion can stop without a ramp. */
  get canStop(): boolean {
    return !this.pattern.hasRamps || this.speed <= this.lowSpeed;
  }

  /** What is left of the last pulse's period, in ms. */
  get restOfPeriod(): number {
    return (1000 * Math.max(0, Math.ceil(this.distance - DISTANCE_TOLERANCE) - this.distance)) / this.speed;
  }

  /** The speed that the machine has to lose at once, if the pulses end now. */
  get unrampedSpeed(): number {
    const { accel, decel, rampsUp } = this.pattern;
    const tooShortToBrake = rampsUp && this.length <= SPARE_PULSES;
    const slope = this.trend < 0 ? decel : tooShortToBrake ? accel : 0;
    return Math.sqrt(Math.max(0, this.speed ** 2 - 2 * slope * SPARE_PULSES));
  }

  /** An axis's pulses for each step of the path, signed. */
  shareOf(axis: ChipAxis): number {
    return this.path.slope(this.axes.indexOf(axis), this.distance);
  }

  /** The direction in which an axis is going, or is about to go; 0 for none. */
  heading(axis: ChipAxis): number {
    const listIndex = this.axes.indexOf(axis);
    const end = Math.min(this.length, this.path.nextReversal(this.distance));
    const ahead = this.ended ? 0 : this.path.pulses(listIndex, end) - (this.pulsesGiven[listIndex] ?? 0);
    // A limit that the last pulse meets is a fault all the same.
    const share = this.shareOf(axis);
    return Math.sign(ahead || (Math.abs(share) > DISTANCE_TOLERANCE ? share : 0));
  }

  /** The first moment up to `limit` at which the target speed changes, an axis reverses, or a pulse causes an event. */
  nextEventTime(limit: number): number {
    if (this.ended) return limit;
    let until = Math.min(limit, this.phaseEnd);
    const cutAt = (holds: (time: number) => boolean): void => {
      if (holds(until)) until = firstMoment(this.time, until, holds);
    };
    const rampAt = this.slowReasons.has("last ramp") ? Infinity : this.lastRampAt;
    const turningPoint = Math.min(this.path.nextReversal(this.distance), this.length, rampAt);
    cutAt((time) => this.distanceAt(time) >= turningPoint);
    cutAt((time) => this.needsLastRamp(this.distanceAt(time), this.speedAt(time)));
    this.axes.forEach((axis, listIndex) => {
      const gained = (time: number): number =>
        this.path.pulses(listIndex, this.distanceAt(time)) - (this.pulsesGiven[listIndex] ?? 0);
      const direction = Math.sign(gained(until));
      if (direction === 0) return;
      const free = axis.pulsesToEvent(direction);
      cutAt((time) => gained(time) * direction >= free);
    });
    return until;
  }

  /** Gives the pulses up to a moment, which may not lie after `nextEventTime`. */
  advanceTo(time: number): void {
    this.time = time;
    if (this.ended) return;
    this.distance = this.distanceAt(time);
    this.speed = this.speedAt(time);
    if (this.distance >= this.length - DISTANCE_TOLERANCE) {
      this.distance = this.length;
      this.ended = true;
    } else if (this.checkLastRamp() || time >= this.phaseEnd - TIME_TOLERANCE) this.planPhase();
    this.axes.forEach((axis, listIndex) => {
      const pulses = this.path.pulses(listIndex, this.distance);
      axis.pulse(pulses - (this.pulsesGiven[listIndex] ?? 0));
      this.pulsesGiven[listIndex] = pulses;
    });
  }

  /** The library writes new values over the running move's. */
  change(changes: Partial<SpeedPattern>): void {
    this.pattern = { ...this.pattern, ...changes };
    if (changes.max !== undefined) this.forgetLastRamp();
    this.planPhase();
  }

  /** Moves the end of a single axis's move. An axis that cannot stop there ramps down at once, and overshoots. */
  retarget(pulsesFromHere: number): void {
    const length = ((this.pulsesGiven[0] ?? 0) + pulsesFromHere) * this.path.slope(0, 0);
    const braking = this.pattern.hasRamps ? this.rampDownPointAt(this.speed) : 0;
    const overruns = length - this.distance < Math.max(1, braking);
    this.length = overruns ? Infinity : length;
    this.forgetLastRamp();
    if (overruns) this.slowReasons.add("stop");
    this.planPhase();
  }

  /** Holds the speed down to the start speed, or lets it go again. */
  slowDown(slowed: boolean, reason: "slow-down" | "homing" = "slow-down"): void {
    if (!this.pattern.hasRamps || slowed === this.slowReasons.has(reason)) return;
    if (slowed) this.slowReasons.add(reason);
    else this.slowReasons.delete(reason);
    this.planPhase();
  }

  /** Ramps down to the start speed and ends, or ends sooner with the path. */
  rampDown(): void {
    this.slowReasons.add("stop");
    this.planPhase();
  }

  /** The pulses have ended, and will not start again. */
  close(): void {
    this.setTrend(0);
  }

  private get countedLength(): number {
    return this.path.countedLength ?? this.length;
  }

  private get lowSpeed(): number {
    return Math.min(this.pattern.start, this.pattern.max);
  }

  private get targetSpeed(): number {
    return this.slowReasons.size > 0 ? this.lowSpeed : Math.min(this.pattern.max, this.peakSpeed);
  }

  private get phaseEnd(): number {
    return this.phaseStart.time + this.phase.duration * 1000;
  }

  private forgetLastRamp(): void {
    this.slowReasons.delete("last ramp");
    this.lastRampAt = Infinity;
    if (!this.pattern.sCurve) this.peakSpeed = Infinity;
  }

  /** The pulses that are left when the last ramp begins. */
  private rampDownPointAt(speed: number): number {
    const { rampDownAt, rampDownOffset = 0, decel } = this.pattern;
    return (
      rampDownAt ?? Math.floor(rampLength(this.lowSpeed, speed, decel) + DISTANCE_TOLERANCE) + rampDownOffset
    );
  }

  private needsLastRamp(distance: number, speed: number): boolean {
    if (!this.pattern.hasRamps || this.lastRampAt < Infinity) return false;
    const point = this.rampDownPointAt(speed);
    return point > 0 && this.countedLength - distance <= point + Number(this.rampsEarly);
  }

  /** Says whether the last ramp begins now. */
  private checkLastRamp(): boolean {
    if (this.needsLastRamp(this.distance, this.speed))
      this.lastRampAt = Math.ceil(this.distance - DISTANCE_TOLERANCE);
    const begins =
      !this.slowReasons.has("last ramp") && this.distance >= this.lastRampAt - DISTANCE_TOLERANCE;
    if (begins) this.slowReasons.add("last ramp");
    return begins;
  }

  private planPhase(): void {
    if (this.ended) return;
    this.checkLastRamp();
    const { targetSpeed, phase, time } = this;
    const { accel, decel, sCurve, hasRamps } = this.pattern;
    if (!hasRamps && !this.slowReasons.has("stop")) this.speed = targetSpeed;
    const { speed } = this;
    if (this.slowReasons.has("stop") && speed <= targetSpeed) return void (this.ended = true);
    // An S-curve keeps its shape at a new slope, and reaches its old target speed before it goes on to a higher one.
    const goesOn =
      sCurve &&
      hasRamps &&
      speed !== phase.to &&
      (targetSpeed === phase.to || (targetSpeed > phase.to && phase.to > speed));
    const [from, to] = goesOn ? [phase.from, phase.to] : [speed, targetSpeed];
    const duration = to === from ? Infinity : Math.abs(to - from) / (to > from ? accel : decel);
    const done = goesOn ? (duration * this.secondsAt(time)) / phase.duration : 0;
    this.phase = { from, to, duration, sCurve };
    this.phaseStart = { time: time - 1000 * done, distance: this.distance - distanceIn(this.phase, done) };
    this.setTrend(Math.sign(to - from));
  }

  private setTrend(trend: number): void {
    if (trend === this.trend) return;
    for (const axis of this.axes) {
      if (this.trend !== 0) axis.raise(this.trend > 0 ? "accelerationEnded" : "decelerationEnded");
      if (trend !== 0) axis.raise(trend > 0 ? "accelerationBegan" : "decelerationBegan");
    }
    this.trend = trend;
  }

  private secondsAt(time: number): number {
    return time >= this.phaseEnd - TIME_TOLERANCE
      ? this.phase.duration
      : (time - this.phaseStart.time) / 1000;
  }

  private speedAt(time: number): number {
    const seconds = this.secondsAt(time);
    return seconds === this.phase.duration ? this.phase.to : speedIn(this.phase, seconds);
  }

  private distanceAt(time: number): number {
    return Math.min(this.length, this.phaseStart.distance + distanceIn(this.phase, this.secondsAt(time)));
  }
}
