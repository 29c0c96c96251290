import { MOTION } from "../driver/values";
import type { ChipAxis } from "./chip-axis";
import type { Path } from "./paths";
import type { Pattern } from "./pattern";
import { distanceIn, rampLength, speedIn, type Phase } from "./profile";

/** Moments closer than this, in ms, are one: it absorbs the rounding of sums of times. */
export const INSTANT = 1e-7;
/** The same for distances, in pulses. */
const HAIR = 1e-6;
/** A good ramp ends this many pulses early at most, and so a little above its start speed. */
const SPARE_PULSES = 3;

/** The first moment after `early` at which something holds that goes on holding until `late`. */
function firstMoment(early: number, late: number, holds: (time: number) => boolean): number {
  for (;;) {
    const middle = (early + late) / 2;
    if (middle <= early || middle >= late || late - early < INSTANT / 100) return late;
    if (holds(middle)) late = middle;
    else early = middle;
  }
}

/**
 * The chip's pulses along a path, for one to four axes. Times are the card's, in ms. The chip plans nothing: it
 * ramps towards one speed at a time, and the pulses end where the path does, at whatever speed it then has.
 */
export class Motion {
  /** Of the axis with the longest way. Once the motion has ended, the speed that it ended at. */
  speed: number;
  ended = false;
  private distance = 0;
  private length: number;
  /** The speed at which the two ramps of a short move meet. */
  private peak = Infinity;
  /** The distance at which the last ramp begins, once that is known. It is always that of a pulse. */
  private lastRampAt = Infinity;
  private phase: Phase;
  private phaseStart = { time: 0, distance: 0 };
  /** Why it heads for the start speed. */
  private readonly lowFor = new Set<"last ramp" | "stop" | "slow-down" | "homing">();
  /** 1 while accelerating, -1 while decelerating. */
  private trend = 0;
  private readonly given: number[];

  constructor(
    private readonly axes: readonly ChipAxis[],
    private readonly path: Path,
    public pattern: Pattern,
    private time: number,
    private readonly rampsEarly: boolean,
  ) {
    const { start, accel, decel, rampDownAt, rampsUp } = pattern;
    this.given = axes.map(() => 0);
    this.length = path.length;
    if (rampDownAt === undefined) {
      // The chip's speed rises in steps, and so stays just under the true peak.
      const length = Math.max(0, this.countedLength - 10 * HAIR);
      this.peak = Math.sqrt(start ** 2 + (2 * length) / (1 / accel + 1 / decel));
    }
    this.speed = rampsUp ? this.lowest : this.aim;
    this.phase = { from: this.speed, to: this.speed, duration: Infinity, sCurve: false };
    this.steer();
  }

  get status(): number {
    if (this.trend !== 0) return this.trend > 0 ? MOTION.accelerating : MOTION.decelerating;
    return this.lowFor.size > 0 ? MOTION.atStartSpeed : MOTION.atFullSpeed;
  }

  get stepsLeft(): number {
    return this.countedLength - Math.floor(this.distance + HAIR);
  }

  /** Whether it has no ramp left to run before it stops. */
  get canStop(): boolean {
    return !this.pattern.hasRamps || this.speed <= this.lowest;
  }

  /** What is left of the last pulse's period, in ms. */
  get restOfPeriod(): number {
    return (1000 * Math.max(0, Math.ceil(this.distance - HAIR) - this.distance)) / this.speed;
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
    const place = this.axes.indexOf(axis);
    const end = Math.min(this.length, this.path.nextReversal(this.distance));
    const ahead = this.ended ? 0 : this.path.pulses(place, end) - (this.given[place] ?? 0);
    // A limit that the last pulse meets is a fault all the same.
    const share = this.shareOf(axis);
    return Math.sign(ahead || (Math.abs(share) > HAIR ? share : 0));
  }

  /** The first moment up to `limit` at which the speed's aim changes, an axis reverses, or a pulse matters. */
  horizon(limit: number): number {
    if (this.ended) return limit;
    let until = Math.min(limit, this.phaseEnd);
    const cutAt = (holds: (time: number) => boolean): void => {
      if (holds(until)) until = firstMoment(this.time, until, holds);
    };
    const rampAt = this.lowFor.has("last ramp") ? Infinity : this.lastRampAt;
    const turningPoint = Math.min(this.path.nextReversal(this.distance), this.length, rampAt);
    cutAt((time) => this.distanceAt(time) >= turningPoint);
    cutAt((time) => this.needsLastRamp(this.distanceAt(time), this.speedAt(time)));
    this.axes.forEach((axis, place) => {
      const gained = (time: number): number =>
        this.path.pulses(place, this.distanceAt(time)) - (this.given[place] ?? 0);
      const direction = Math.sign(gained(until));
      if (direction === 0) return;
      const free = axis.pulsesToEvent(direction);
      cutAt((time) => gained(time) * direction >= free);
    });
    return until;
  }

  /** Gives the pulses up to a moment, which may not lie beyond the horizon. */
  advanceTo(time: number): void {
    this.time = time;
    if (this.ended) return;
    this.distance = this.distanceAt(time);
    this.speed = this.speedAt(time);
    if (this.distance >= this.length - HAIR) {
      this.distance = this.length;
      this.ended = true;
    } else if (this.watchLastRamp() || time >= this.phaseEnd - INSTANT) this.steer();
    this.axes.forEach((axis, place) => {
      const pulses = this.path.pulses(place, this.distance);
      axis.pulse(pulses - (this.given[place] ?? 0));
      this.given[place] = pulses;
    });
  }

  /** The library writes new values over the running move's. */
  change(changes: Partial<Pattern>): void {
    this.pattern = { ...this.pattern, ...changes };
    if (changes.max !== undefined) this.reconsider();
    this.steer();
  }

  /** Moves the end of a single axis's move. Where it cannot stop there, it ramps down wherever that takes it. */
  retarget(pulsesFromHere: number): void {
    const length = ((this.given[0] ?? 0) + pulsesFromHere) * this.path.slope(0, 0);
    const braking = this.pattern.hasRamps ? this.rampDownPointAt(this.speed) : 0;
    const overruns = length - this.distance < Math.max(1, braking);
    this.length = overruns ? Infinity : length;
    this.reconsider();
    if (overruns) this.lowFor.add("stop");
    this.steer();
  }

  /** Holds the speed down to the start speed, or lets it go again. */
  slowDown(slowed: boolean, reason: "slow-down" | "homing" = "slow-down"): void {
    if (!this.pattern.hasRamps || slowed === this.lowFor.has(reason)) return;
    if (slowed) this.lowFor.add(reason);
    else this.lowFor.delete(reason);
    this.steer();
  }

  /** Ramps down to the start speed and ends, or ends sooner with the path. */
  rampDown(): void {
    this.lowFor.add("stop");
    this.steer();
  }

  /** The pulses have ended for good. */
  close(): void {
    this.setTrend(0);
  }

  private get countedLength(): number {
    return this.path.countedLength ?? this.length;
  }

  private get lowest(): number {
    return Math.min(this.pattern.start, this.pattern.max);
  }

  private get aim(): number {
    return this.lowFor.size > 0 ? this.lowest : Math.min(this.pattern.max, this.peak);
  }

  private get phaseEnd(): number {
    return this.phaseStart.time + this.phase.duration * 1000;
  }

  private reconsider(): void {
    this.lowFor.delete("last ramp");
    this.lastRampAt = Infinity;
    if (!this.pattern.sCurve) this.peak = Infinity;
  }

  /** The pulses that are left when the last ramp begins. */
  private rampDownPointAt(speed: number): number {
    const { rampDownAt, rampDownOffset = 0, decel } = this.pattern;
    return rampDownAt ?? Math.floor(rampLength(this.lowest, speed, decel) + HAIR) + rampDownOffset;
  }

  private needsLastRamp(distance: number, speed: number): boolean {
    if (!this.pattern.hasRamps || this.lastRampAt < Infinity) return false;
    const point = this.rampDownPointAt(speed);
    return point > 0 && this.countedLength - distance <= point + Number(this.rampsEarly);
  }

  /** Says whether the last ramp begins now. */
  private watchLastRamp(): boolean {
    if (this.needsLastRamp(this.distance, this.speed)) this.lastRampAt = Math.ceil(this.distance - HAIR);
    const begins = !this.lowFor.has("last ramp") && this.distance >= this.lastRampAt - HAIR;
    if (begins) this.lowFor.add("last ramp");
    return begins;
  }

  private steer(): void {
    if (this.ended) return;
    this.watchLastRamp();
    const { aim, phase, time } = this;
    const { accel, decel, sCurve, hasRamps } = this.pattern;
    if (!hasRamps && !this.lowFor.has("stop")) this.speed = aim;
    const { speed } = this;
    if (this.lowFor.has("stop") && speed <= aim) return void (this.ended = true);
    // An S-curve keeps its shape at a new slope, and rises to its old aim before it heads for a higher one.
    const goesOn =
      sCurve && hasRamps && speed !== phase.to && (aim === phase.to || (aim > phase.to && phase.to > speed));
    const [from, to] = goesOn ? [phase.from, phase.to] : [speed, aim];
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
    return time >= this.phaseEnd - INSTANT ? this.phase.duration : (time - this.phaseStart.time) / 1000;
  }

  private speedAt(time: number): number {
    const seconds = this.secondsAt(time);
    return seconds === this.phase.duration ? this.phase.to : speedIn(this.phase, seconds);
  }

  private distanceAt(time: number): number {
    return Math.min(this.length, this.phaseStart.distance + distanceIn(this.phase, this.secondsAt(time)));
  }
}
