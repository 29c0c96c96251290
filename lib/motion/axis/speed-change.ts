// Changes the speed of one axis's motion on the fly, where that is safe.
//
// `v_change` sets the ramp down only when it lowers the speed. When it raises the speed, it leaves a last ramp
// that is far too steep, and a velocity run starts with such a ramp. So we go one speed step too high, and then
// slow down by that step.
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

/** The relative error that a new rate may have. If the range's step is coarser, the axis stops and starts again. */
const RATE_TOLERANCE = 0.005;
/** A move speeds up only if it then cruises this long, so that even a late scan sets the last ramp in time. */
const CRUISE_SECONDS = 0.25;
/** The speed does not change any more this close to the last ramp. */
const LAST_RAMP_SECONDS = 0.02;
/**
 * On a ramp, the speed drifts between our reading and the library's. A change must be far larger than that drift.
 */
const DRIFT_SECONDS = 0.005;
const DRIFT_ALLOWANCE = 1.1;
/** A stop that must fit before the end of its move is this much steeper than the exact slope. */
const STOP_MARGIN = 1.3;

export class SpeedChange {
  private rampDownUnset: boolean;
  private lastChangeAt: number;

  constructor(
    private readonly axis: Axis,
    /** The ramps that the card has now. Undefined after a slow start, which must set the ramp down first. */
    private applied: Ramps | undefined,
  ) {
    this.rampDownUnset = applied === undefined;
    this.lastChangeAt = axis.clock.now();
  }

  /** Whether there is nothing to do for these ramps. */
  isUpToDate(wanted: Ramps | undefined): boolean {
    return wanted !== undefined && wanted === this.applied && !this.rampDownUnset;
  }

  /** Whether the axis runs at the wanted rate. */
  isAtRate(wanted: Ramps): boolean {
    const { currentMove } = this.axis;
    return this.isUpToDate(wanted) && this.steady && currentMove.rate === wholeRate(wanted.rate, currentMove);
  }

  /** Runs in each scan. Returns false if the axis must stop and start again. */
  update(wanted: Ramps, pulsesLeft: number): boolean {
    try {
      return this.applyRamps(wanted, pulsesLeft);
    } catch (error) {
      // This process was held up, and the move has come too near to its end meanwhile.
      if (error instanceof LibraryError && error.code === codeOf("SlowDownPointError"))
        return this.steepenStop(pulsesLeft);
      throw error;
    }
  }

  private applyRamps(wanted: Ramps, pulsesLeft: number): boolean {
    const { axis } = this;
    const { currentMove, motionStatus } = axis;
    if (motionStatus < MOTION.atStartSpeed || motionStatus > MOTION.decelerating) return true;
    if (this.rampDownUnset) {
      if (pulsesLeft < this.pulsesToStop(currentMove.rate)) return this.steepenStop(pulsesLeft);
      if (this.steady) this.setRampDown();
      else if (!this.applied) return true;
    }
    if (wanted === this.applied) return true;
    const currentRate = axis.motor.readRate();
    if (pulsesLeft >= this.pulsesToStop(currentRate))
      return this.canChange(wanted, pulsesLeft) && this.change(wanted, currentRate, pulsesLeft);
    this.applied = wanted;
    return true;
  }

  /** After a late scan, the planned ramp may need more pulses than are left, and the move would end at speed. */
  private steepenStop(pulsesLeft: number): false {
    const { axis } = this;
    const neededDecel = (STOP_MARGIN * axis.motor.readRate() ** 2) / (2 * Math.max(1, pulsesLeft));
    axis.updateMove({ decel: Math.max(axis.currentMove.decel, neededDecel) });
    return false;
  }

  private get steady(): boolean {
    const { motionStatus, clock } = this.axis;
    return motionStatus === MOTION.atFullSpeed && clock.now() > this.lastChangeAt;
  }

  private pulsesToStop(rate: number): number {
    return DRIFT_ALLOWANCE * brakingPulses(rate, this.axis.currentMove) + rate * LAST_RAMP_SECONDS;
  }

  private canChange(wanted: Ramps, pulsesLeft: number): boolean {
    const { currentMove } = this.axis;
    const rate = wholeRate(wanted.rate, currentMove);
    if (wanted.rampShape !== currentMove.rampShape) return false;
    if (pulsesLeft < Infinity && slopeWithin(wanted.decel, currentMove) !== currentMove.decel) return false;
    if (rate === currentMove.rate) return true;
    return (
      currentMove.range !== undefined &&
      !currentMove.hasNoRampDown &&
      // In an S-curve move, the library ignores the time of a change.
      (pulsesLeft === Infinity || currentMove.rampShape === "t") &&
      rate > currentMove.startRate &&
      rate + rateUnit(currentMove) <= currentMove.range.top &&
      Math.abs(wanted.rate - rate) <= wanted.rate * RATE_TOLERANCE
    );
  }

  private change(wanted: Ramps, currentRate: number, pulsesLeft: number): boolean {
    const { axis } = this;
    const { currentMove } = axis;
    const steady =
      axis.motionStatus === MOTION.atFullSpeed &&
      Math.abs(currentRate - currentMove.rate) <= rateUnit(currentMove);
    const rate = wholeRate(wanted.rate, currentMove);
    const accel = slopeWithin(wanted.accel, currentMove);
    const decel = slopeWithin(wanted.decel, currentMove);
    const rateChanges = rate !== currentMove.rate || this.rampDownUnset;
    const drift = steady ? 0 : Math.max(currentMove.accel, currentMove.decel) * DRIFT_SECONDS;
    if (rateChanges && Math.abs(rate - currentRate) <= drift) return true;
    const steepensLastRamp = rateChanges && rate > currentRate && pulsesLeft < Infinity;
    // The card would brake for the slow-down input with the ramp that is too steep.
    if (steepensLastRamp && axis.signals.slowDown !== "off") return false;
    const accelPulses = (DRIFT_ALLOWANCE * (rate ** 2 - currentRate ** 2)) / (2 * accel);
    if (steepensLastRamp && pulsesLeft < accelPulses + rate * CRUISE_SECONDS + this.pulsesToStop(rate))
      return false;
    axis.speedCaps.check(rate);
    axis.updateMove({ accel, decel });
    const rateToSend = steepensLastRamp ? rate + rateUnit(currentMove) : rate;
    if (rateChanges) this.sendRate(rateToSend, currentRate, steady ? 1 : DRIFT_ALLOWANCE);
    this.rampDownUnset = steepensLastRamp;
    this.applied = wanted;
    return true;
  }

  private setRampDown(): void {
    const { currentMove } = this.axis;
    this.sendRate(currentMove.rate - rateUnit(currentMove), currentMove.rate, 1);
    this.rampDownUnset = false;
  }

  private sendRate(rate: number, currentRate: number, allowance: number): void {
    const { axis } = this;
    const { currentMove } = axis;
    const slope = rate > currentRate ? currentMove.accel : currentMove.decel;
    const seconds = allowance * rampSeconds(Math.abs(rate - currentRate), slope, currentMove);
    axis.motor.changeRate(rate, seconds);
    axis.updateMove({ rate, expectedEndTime: undefined });
    // The last scan is older than the change.
    this.lastChangeAt = axis.clock.now();
  }
}

/** The slowest start from which a velocity run can slow by one step. */
export function slowStartProfile(profile: Profile): Profile {
  return { ...profile, rate: profile.startRate + 2 * rateUnit(profile) };
}
