import { MOTION } from "../driver/values";
import type { Axis } from "./axis";
import type { Path } from "./paths";
import { distanceIn, planPhases, rampLength, speedIn } from "./profile";
import type { Phase, Speeds } from "./profile";

/** Moments closer than this, in ms, are one: it absorbs the rounding of sums of times. */
export const INSTANT = 1e-7;

/** The first moment after `early` at which something holds that goes on holding until `late`. */
function firstMoment(early: number, late: number, holds: (time: number) => boolean): number {
  for (;;) {
    const middle = (early + late) / 2;
    if (middle <= early || middle >= late || late - early < INSTANT / 100) return late;
    if (holds(middle)) late = middle;
    else early = middle;
  }
}

/** A profile along a path, which gives pulses to one to four axes. Times are the card's, in ms. */
export class Motion {
  /** The speed along the path. Once the motion has ended, the speed that it ended at. */
  speed: number;
  private distance = 0;
  private length: number;
  private phases: Phase[] = [];
  private phaseStart = { time: 0, distance: 0 };
  /** Whether the phases end where the path does, and not in a stop on the way. */
  private completes = true;
  private cruise: number;
  private slowed = false;
  /** 1 while accelerating, -1 while decelerating. */
  private trend = 0;
  private readonly given: number[];

  constructor(
    private readonly axes: readonly Axis[],
    private readonly path: Path,
    readonly speeds: Speeds,
    private time: number,
  ) {
    this.given = axes.map(() => 0);
    this.length = path.length;
    this.speed = speeds.start;
    this.cruise = speeds.max;
    this.replan(speeds.accel);
  }

  get ended(): boolean {
    return this.phases.length === 0;
  }

  get status(): number {
    if (this.trend !== 0) return this.trend > 0 ? MOTION.accelerating : MOTION.decelerating;
    return this.slowed || this.cruise <= this.speeds.start ? MOTION.atStartSpeed : MOTION.atFullSpeed;
  }

  /** An axis's speed, signed. */
  speedOf(axis: Axis): number {
    return this.speed * this.path.slope(this.axes.indexOf(axis), this.distance);
  }

  /** The direction of the pulses that an axis is still to get before it may reverse; 0 for none. */
  heading(axis: Axis): number {
    if (this.ended) return 0;
    const place = this.axes.indexOf(axis);
    const end = Math.min(this.length, this.path.nextReversal(this.distance));
    return Math.sign(this.path.pulses(place, end) - (this.given[place] ?? 0));
  }

  /** The first moment up to `limit` at which the phase ends, an axis reverses, or a pulse matters. */
  horizon(limit: number): number {
    const phase = this.phases[0];
    if (!phase) return limit;
    let until = Math.min(limit, this.endOf(phase));
    const turningPoint = this.path.nextReversal(this.distance);
    const reversal = Math.min(turningPoint, this.completes ? Infinity : this.length);
    if (reversal < Infinity) until = this.shortened(phase, until, (distance) => distance >= reversal);
    this.axes.forEach((axis, place) => {
      const given = this.given[place] ?? 0;
      const direction = Math.sign(this.path.pulses(place, this.distanceAt(phase, until)) - given);
      if (direction === 0) return;
      const free = axis.pulsesToEvent(direction);
      until = this.shortened(phase, until, (at) => (this.path.pulses(place, at) - given) * direction >= free);
    });
    return until;
  }

  /** Gives the pulses up to a moment, which may not lie beyond the horizon. */
  advanceTo(time: number): void {
    this.time = time;
    const phase = this.phases[0];
    if (!phase) return;
    this.distance = this.distanceAt(phase, time);
    if (time >= this.endOf(phase) - INSTANT) {
      this.speed = phase.to;
      if (this.completes && this.phases.length === 1) this.distance = this.length;
      this.follow(this.phases.slice(1));
    } else {
      this.speed = speedIn(phase, (time - this.phaseStart.time) / 1000);
      if (!this.completes && this.distance >= this.length) this.follow([]);
    }
    this.axes.forEach((axis, place) => {
      const pulses = this.path.pulses(place, this.distance);
      axis.pulse(pulses - (this.given[place] ?? 0));
      this.given[place] = pulses;
    });
  }

  changeSpeed(speed: number, rate: number): void {
    this.cruise = speed;
    if (!this.slowed && !this.landing) this.replan(rate);
  }

  /** Holds the speed down to the start speed, or lets it go again. */
  slowDown(slowed: boolean): void {
    if (slowed === this.slowed) return;
    this.slowed = slowed;
    if (!this.landing) this.replan(slowed ? this.stopRate : this.speeds.accel);
  }

  /** Moves the end of a single axis's move. Where it cannot stop there, it ramps down wherever that takes it. */
  retarget(pulsesFromHere: number): void {
    const { start, accel, decel } = this.speeds;
    const length = ((this.given[0] ?? 0) + pulsesFromHere) * this.path.slope(0, 0);
    if (length === this.length) return;
    const needed = rampLength(this.speed, Math.min(start, this.speed), decel);
    if (length > this.distance && length - this.distance >= needed) {
      this.length = length;
      this.replan(this.speed > this.cruise ? decel : accel);
    } else {
      this.length = Infinity;
      this.completes = false;
      this.follow(this.rampToStart((this.speed - start) / decel));
    }
  }

  /** Ramps down to the start speed and ends, but never beyond the path's end. */
  rampDown(seconds = (this.speed - this.speeds.start) / this.stopRate): void {
    const current = this.phases[0];
    if (current && this.landing && this.endOf(current) <= this.time + seconds * 1000) return;
    const ramp = this.rampToStart(seconds);
    const overruns = ramp.some((phase) => this.distance + distanceIn(phase, seconds) > this.length);
    if (overruns && this.landing) return;
    this.completes = false;
    this.follow(ramp);
  }

  /** Whether the last ramp down has begun. */
  private get landing(): boolean {
    return this.ended || (this.phases.length === 1 && this.trend < 0);
  }

  private get stopRate(): number {
    return this.speeds.decel < Infinity ? this.speeds.decel : this.speeds.accel;
  }

  private rampToStart(duration: number): Phase[] {
    const { start, sCurve } = this.speeds;
    return duration > 0 && this.speed > start ? [{ from: this.speed, to: start, duration, sCurve }] : [];
  }

  private replan(rate: number): void {
    // A start speed of 0 would never arrive; the card's lowest rate is one pulse a second.
    const cruise = Math.max(1, this.slowed ? Math.min(this.speeds.start, this.cruise) : this.cruise);
    this.completes = true;
    this.follow(planPhases(this.speeds, this.speed, cruise, rate, this.length - this.distance));
  }

  private follow(phases: Phase[]): void {
    this.phases = phases;
    this.phaseStart = { time: this.time, distance: this.distance };
    const [next] = phases;
    if (next) this.speed = next.from;
    const trend = next ? Math.sign(next.to - next.from) : 0;
    if (trend === this.trend) return;
    for (const axis of this.axes) {
      if (this.trend !== 0) axis.raise(this.trend > 0 ? "accelerationEnded" : "decelerationEnded");
      if (trend !== 0) axis.raise(trend > 0 ? "accelerationBegan" : "decelerationBegan");
    }
    this.trend = trend;
  }

  /** `until`, or the earlier moment from which something holds of the distance. */
  private shortened(phase: Phase, until: number, holds: (distance: number) => boolean): number {
    if (!holds(this.distanceAt(phase, until))) return until;
    return firstMoment(this.time, until, (time) => holds(this.distanceAt(phase, time)));
  }

  private endOf(phase: Phase): number {
    return this.phaseStart.time + phase.duration * 1000;
  }

  private distanceAt(phase: Phase, time: number): number {
    const seconds = time >= this.endOf(phase) ? phase.duration : (time - this.phaseStart.time) / 1000;
    return Math.min(this.length, this.phaseStart.distance + distanceIn(phase, seconds));
  }
}
