// Changes the speed of one axis's motion on the fly, where that is safe.
//
// `v_change` sets the ramp down only when it slows. When it speeds a move up, it leaves a last ramp that is far
// too steep, and a velocity run starts with such a ramp. So we aim one step too high, and then slow by that step.
import { codeOf, LibraryError } from "../../driver/errors";
import { MOTION } from "../../driver/values";
import type { Axis } from "./axis";
import {
  brakingPulses,
  rampSeconds,
  rateUnit,
  slopeWithin,
  wholeRate,
  type Profile,
  type Ramps,
} from "./profile";

/** A new rate may be off by this share. Where the range's step is coarser, the motion starts again. */
const RATE_TOLERANCE = 0.005;
/** A move speeds up only if it then cruises this long, so that a stalled scan still sets its last ramp in time. */
const CRUISE_SECONDS = 0.25;
/** A move that is this near to its last ramp is as good as over. */
const LAST_RAMP_SECONDS = 0.02;
/** On a ramp, the library reads the speed later than we do. A change must be far larger than what it gains meanwhile. */
const DRIFT_SECONDS = 0.005;
const DRIFT_ALLOWANCE = 1.1;
/** A stop that must fit before the end of its move is this much steeper than the exact slope. */
const STOP_RESERVE = 1.3;

export class SpeedChange {
  /** The ramps that the card was last brought in line with. */
  private served: Ramps | undefined;
  private rampDownUnset: boolean;
  private steadyFrom: number;

  /** `served` is what the axis was launched for. Without it, the axis was launched slowly, to set its ramp down first. */
  constructor(
    private readonly axis: Axis,
    served?: Ramps,
  ) {
    this.served = served;
    this.rampDownUnset = served === undefined;
    this.steadyFrom = axis.clock.now();
  }

  /** Whether there is nothing to do for these ramps. */
  serves(wanted: Ramps | undefined): boolean {
    return wanted !== undefined && wanted === this.served && !this.rampDownUnset;
  }

  /** Whether the axis runs at the wanted rate. */
  holds(wanted: Ramps): boolean {
    const { currentMove } = this.axis;
    return this.serves(wanted) && this.steady && currentMove.rate === wholeRate(wanted.rate, currentMove);
  }

  /** Runs in each scan. `left` is the pulses to the motion's end. Gives false where the axis must stop and start again. */
  steer(wanted: Ramps, left: number): boolean {
    try {
      return this.follow(wanted, left);
    } catch (error) {
      // This process was held up, and the move has come too near to its end meanwhile.
      if (error instanceof LibraryError && error.code === codeOf("SlowDownPointError"))
        return this.fitStop(left);
      throw error;
    }
  }

  private follow(wanted: Ramps, left: number): boolean {
    const { axis } = this;
    const { currentMove, motionStatus } = axis;
    if (motionStatus < MOTION.atStartSpeed || motionStatus > MOTION.decelerating) return true;
    if (this.rampDownUnset) {
      if (left < this.roomToEnd(currentMove.rate)) return this.fitStop(left);
      if (this.steady) this.setRampDown();
      else if (!this.served) return true;
    }
    if (wanted === this.served) return true;
    const now = axis.motor.readRate();
    if (left >= this.roomToEnd(now)) return this.canChange(wanted, left) && this.change(wanted, now, left);
    this.served = wanted;
    return true;
  }

  /** After a stall the planned slope may need more pulses than are left, and the move would end at speed. */
  private fitStop(left: number): false {
    const { axis } = this;
    const fitting = (STOP_RESERVE * axis.motor.readRate() ** 2) / (2 * Math.max(1, left));
    axis.updateMove({ decel: Math.max(axis.currentMove.decel, fitting) });
    return false;
  }

  private get steady(): boolean {
    const { motionStatus, clock } = this.axis;
    return motionStatus === MOTION.atFullSpeed && clock.now() > this.steadyFrom;
  }

  private roomToEnd(rate: number): number {
    return DRIFT_ALLOWANCE * brakingPulses(rate, this.axis.currentMove) + rate * LAST_RAMP_SECONDS;
  }

  private canChange(wanted: Ramps, left: number): boolean {
    const { currentMove } = this.axis;
    const rate = wholeRate(wanted.rate, currentMove);
    if (wanted.rampShape !== currentMove.rampShape) return false;
    if (left < Infinity && slopeWithin(wanted.decel, currentMove) !== currentMove.decel) return false;
    if (rate === currentMove.rate) return true;
    return (
      currentMove.range !== undefined &&
      !currentMove.hasNoRampDown &&
      // In an S-curve move, the library ignores the time of a change.
      (left === Infinity || currentMove.rampShape === "t") &&
      rate > currentMove.startRate &&
      rate + rateUnit(currentMove) <= currentMove.range.top &&
      Math.abs(wanted.rate - rate) <= wanted.rate * RATE_TOLERANCE
    );
  }

  private change(wanted: Ramps, now: number, left: number): boolean {
    const { axis } = this;
    const steady =
      axis.motionStatus === MOTION.atFullSpeed &&
      Math.abs(now - axis.currentMove.rate) <= rateUnit(axis.currentMove);
    const rate = wholeRate(wanted.rate, axis.currentMove);
    const [accel, decel] = [
      slopeWithin(wanted.accel, axis.currentMove),
      slopeWithin(wanted.decel, axis.currentMove),
    ];
    const isNew = rate !== axis.currentMove.rate || this.rampDownUnset;
    const drift = steady ? 0 : Math.max(axis.currentMove.accel, axis.currentMove.decel) * DRIFT_SECONDS;
    if (isNew && Math.abs(rate - now) <= drift) return true;
    const spoilsLastRamp = isNew && rate > now && left < Infinity;
    // The card would brake for the slow-down input with the ramp that is too steep.
    if (spoilsLastRamp && axis.signals.slowDown !== "off") return false;
    const speedingUp = (DRIFT_ALLOWANCE * (rate ** 2 - now ** 2)) / (2 * accel);
    if (spoilsLastRamp && left < speedingUp + rate * CRUISE_SECONDS + this.roomToEnd(rate)) return false;
    axis.speedCaps.check(rate);
    axis.updateMove({ accel, decel });
    if (isNew)
      this.send(spoilsLastRamp ? rate + rateUnit(axis.currentMove) : rate, now, steady ? 1 : DRIFT_ALLOWANCE);
    this.rampDownUnset = spoilsLastRamp;
    this.served = wanted;
    return true;
  }

  private setRampDown(): void {
    const { currentMove } = this.axis;
    this.send(currentMove.rate - rateUnit(currentMove), currentMove.rate, 1);
    this.rampDownUnset = false;
  }

  private send(rate: number, now: number, allowance: number): void {
    const { axis } = this;
    const { currentMove } = axis;
    const seconds =
      allowance *
      rampSeconds(Math.abs(rate - now), rate > now ? currentMove.accel : currentMove.decel, currentMove);
    axis.motor.changeRate(rate, seconds);
    axis.updateMove({ rate, expectedEndTime: undefined });
    // What the last scan saw is older than the change.
    this.steadyFrom = axis.clock.now();
  }
}

/** The slowest start from which a velocity run can slow by one step. */
export function slowStart(profile: Profile): Profile {
  return { ...profile, rate: profile.startRate + 2 * rateUnit(profile) };
}
