// Fits a motion's speeds and ramps to the card's whole steps. The library would round each ramp to a steeper one,
// by up to a half. We choose the next gentler ramp, and pass the ramp time that results in it.
import type { RampShape } from "../../driver/functions";
import { RAMP, SPEED_RANGES, speedRangeOf, type SpeedRange } from "../../driver/values";

/**
 * Rates are pulses a second, and slopes (accelerations) pulses a second². In a line, they are those of the axis
 * that moves furthest.
 */
export interface Ramps {
  readonly rampShape: RampShape;
  readonly startRate: number;
  readonly rate: number;
  readonly accel: number;
  readonly decel: number;
}

/** Ramps that the card can run as they are. */
export interface Profile extends Ramps {
  /** The card's speed step. */
  readonly step: number;
}

type RampBasis = Pick<Profile, "rampShape" | "step">;

/** The relative errors of a rate and of a slope that a fixed speed range may cause. */
const RESOLUTION = { rate: 0.001, slope: 0.02 };

function slopeOfOneTick({ rampShape, step }: RampBasis): number {
  return (step * RAMP.ticksPerSecond) / (rampShape === "s" ? 2 : 1);
}

function ticksWithin(limit: number, basis: RampBasis): number {
  const ticks = Math.ceil(slopeOfOneTick(basis) / limit - 1e-9);
  return Math.min(RAMP.mostTicks, Math.max(RAMP.fewestTicks, ticks));
}

/** The steepest slope that the card has within a limit. */
export function slopeWithin(limit: number, basis: RampBasis): number {
  return slopeOfOneTick(basis) / ticksWithin(limit, basis);
}

/** The gentlest slope that the card has at or above a limit. It may have none that is so steep. */
export function slopeAtLeast(limit: number, basis: RampBasis): number {
  return slopeOfOneTick(basis) / Math.max(RAMP.fewestTicks, Math.floor(slopeOfOneTick(basis) / limit + 1e-9));
}

/** The time to give the library for a change of rate. It is half a tick too long, as the library rounds down. */
export function rampSeconds(change: number, slope: number, basis: RampBasis): number {
  const ticks = ticksWithin(slope, basis) + 0.5;
  return (Math.max(change, basis.step) * ticks) / slopeOfOneTick(basis);
}

/** The smallest change of rate that both a call and the card can express. */
export function rateUnit({ step }: Pick<Profile, "step">): number {
  return Math.max(1, step);
}

export function wholeRate(rate: number, basis: Pick<Profile, "step">): number {
  const unit = rateUnit(basis);
  return Math.max(1, Math.floor(rate / unit + 1e-6)) * unit;
}

/**
 * The mean rate over the first pulse of a ramp from rest, so a start at this rate is no harder for the motor. With
 * a lower start rate, the last pulse of a move or a stop can take seconds.
 */
export function minStartRate(slope: number): number {
  return Math.sqrt(slope / 2);
}

/** The range to fix for a motion whose speed may change. It reaches `maxRate` if its step is then fine enough. */
export function speedRangeFor({ rate, accel, decel }: Ramps, maxRate: number): SpeedRange {
  const stepForSteepest = Math.max(accel, decel) / RESOLUTION.slope / RAMP.ticksPerSecond;
  const stepForGentlest = (Math.min(accel, decel) * RAMP.mostTicks) / RAMP.ticksPerSecond;
  const wantedStep = Math.min(
    rate * RESOLUTION.rate,
    stepForGentlest,
    Math.max(speedRangeOf(maxRate).step, stepForSteepest),
  );
  return (
    SPEED_RANGES.findLast(({ step }) => step <= Math.max(wantedStep, speedRangeOf(rate).step)) ??
    SPEED_RANGES[0]
  );
}

/** Without a fixed `range`, the step follows the rate. `distance` is in pulses. */
export function profileOf(ramps: Ramps, distance = Infinity, range?: SpeedRange): Profile {
  const { rampShape } = ramps;
  const basis = { rampShape, step: (range ?? speedRangeOf(ramps.rate)).step };
  const rate = wholeRate(ramps.rate, basis);
  // The library runs one step too fast where the two rates are equal.
  const startRate = wholeRate(Math.min(ramps.startRate, rate - rateUnit(basis)), basis);
  const [accel, decel] = [slopeWithin(ramps.accel, basis), slopeWithin(ramps.decel, basis)];
  // The library would lower the peak rate of a short S-curve itself. We must know the peak, as a stop's time is
  // calculated from it.
  const lastRamp = Math.min(
    RAMP.longest,
    rampShape === "s" ? (distance * accel) / (accel + decel) : Infinity,
  );
  const peak = Math.sqrt(startRate ** 2 + 2 * decel * lastRamp);
  const fits = distance === Infinity || peak >= rate - rateUnit(basis);
  return fits
    ? { ...basis, startRate, rate, accel, decel }
    : profileOf({ ...ramps, rate: peak }, distance, range);
}

/** The library's `str_vel`, `max_vel`, `tacc` and `tdec`. */
export type RampArguments = [startRate: number, rate: number, accelSeconds: number, decelSeconds: number];

export function argumentsOf(profile: Profile): RampArguments {
  const { startRate, rate, accel, decel } = profile;
  const change = rate - startRate;
  return [startRate, rate, rampSeconds(change, accel, profile), rampSeconds(change, decel, profile)];
}

/** The pulses that a ramp down from this rate takes. An S-curve of the same time covers the same distance. */
export function brakingPulses(
  rate: number,
  { startRate, decel }: Pick<Ramps, "startRate" | "decel">,
): number {
  return Math.max(0, rate ** 2 - startRate ** 2) / (2 * decel);
}

/** In ms. A short move starts to slow down before it reaches its rate. */
export function travelTime(pulses: number, { startRate, rate, accel, decel }: Ramps): number {
  const secondsPerRate = 1 / accel + 1 / decel;
  const peak = Math.min(rate, Math.sqrt(startRate ** 2 + (2 * pulses) / secondsPerRate));
  const cruise = pulses - ((peak ** 2 - startRate ** 2) * secondsPerRate) / 2;
  return 1000 * ((peak - startRate) * secondsPerRate + cruise / peak);
}
