// Fits a motion's speeds and ramps to the whole steps that the card has. The library would round each ramp to a
// steeper one, by up to a half. We choose the next gentler one, and give the time that leads to it.
import type { RampShape } from "../../driver/functions";
import { RAMP, SPEED_RANGES, speedRangeOf, type SpeedRange } from "../../driver/values";

/** Rates are pulses a second, and slopes pulses a second². In a line, they are those of the axis with the longest way. */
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

type Gearing = Pick<Profile, "rampShape" | "step">;

/** A fixed range is chosen so that a rate is right to this share, and a slope to that one. */
const RESOLUTION = { rate: 0.001, slope: 0.02 };

function slopeOfOneTick({ rampShape, step }: Gearing): number {
  return (step * RAMP.ticksPerSecond) / (rampShape === "s" ? 2 : 1);
}

function ticksWithin(limit: number, gearing: Gearing): number {
  const ticks = Math.ceil(slopeOfOneTick(gearing) / limit - 1e-9);
  return Math.min(RAMP.mostTicks, Math.max(RAMP.fewestTicks, ticks));
}

/** The steepest slope that the card has within a limit. */
export function slopeWithin(limit: number, gearing: Gearing): number {
  return slopeOfOneTick(gearing) / ticksWithin(limit, gearing);
}

/** The time to give the library for a change of rate. It is half a tick too long, as the library rounds down. */
export function rampSeconds(change: number, slope: number, gearing: Gearing): number {
  const ticks = ticksWithin(slope, gearing) + 0.5;
  return (Math.max(change, gearing.step) * ticks) / slopeOfOneTick(gearing);
}

/** The smallest change of rate that both a call and the card can express. */
export function rateUnit({ step }: Pick<Profile, "step">): number {
  return Math.max(1, step);
}

export function wholeRate(rate: number, gearing: Pick<Profile, "step">): number {
  const unit = rateUnit(gearing);
  return Math.max(1, Math.floor(rate / unit + 1e-6)) * unit;
}

/**
 * The mean rate over the first pulse of a ramp from rest. A start at this rate asks no more of the motor. From a
 * lower one, the last pulse of a move or a stop can take seconds.
 */
export function minStartRate(slope: number): number {
  return Math.sqrt(slope / 2);
}

/** The range to fix for a motion whose speed may change: up to `topRate`, as far as the step suits its own rate. */
export function speedRangeFor({ rate, accel, decel }: Ramps, topRate: number): SpeedRange {
  const forSlopes = Math.max(accel, decel) / RESOLUTION.slope / RAMP.ticksPerSecond;
  const forGentlest = (Math.min(accel, decel) * RAMP.mostTicks) / RAMP.ticksPerSecond;
  const wanted = Math.min(
    rate * RESOLUTION.rate,
    forGentlest,
    Math.max(speedRangeOf(topRate).step, forSlopes),
  );
  return (
    SPEED_RANGES.findLast(({ step }) => step <= Math.max(wanted, speedRangeOf(rate).step)) ?? SPEED_RANGES[0]
  );
}

/** Without a fixed `range`, the step follows the rate. `distance` is in pulses. */
export function profileOf(ramps: Ramps, distance = Infinity, range?: SpeedRange): Profile {
  const { rampShape } = ramps;
  const gearing = { rampShape, step: (range ?? speedRangeOf(ramps.rate)).step };
  const rate = wholeRate(ramps.rate, gearing);
  // The library runs one step too fast where the two rates are equal.
  const startRate = wholeRate(Math.min(ramps.startRate, rate - rateUnit(gearing)), gearing);
  const [accel, decel] = [slopeWithin(ramps.accel, gearing), slopeWithin(ramps.decel, gearing)];
  // The library would lower the top of a short S-curve itself. We must know the top, as a stop's time counts from it.
  const lastRamp = Math.min(
    RAMP.longest,
    rampShape === "s" ? (distance * accel) / (accel + decel) : Infinity,
  );
  const peak = Math.sqrt(startRate ** 2 + 2 * decel * lastRamp);
  const fits = distance === Infinity || peak >= rate - rateUnit(gearing);
  return fits
    ? { ...gearing, startRate, rate, accel, decel }
    : profileOf({ ...ramps, rate: peak }, distance, range);
}

/** `str_vel`, `max_vel`, `tacc` and `tdec`. */
export function argumentsOf(profile: Profile): [number, number, number, number] {
  const { startRate, rate, accel, decel } = profile;
  return [
    startRate,
    rate,
    rampSeconds(rate - startRate, accel, profile),
    rampSeconds(rate - startRate, decel, profile),
  ];
}

/** The same for the calls that take no `tdec`. */
export function rampUpOf(profile: Profile): [number, number, number] {
  const [startRate, rate, accelSeconds] = argumentsOf(profile);
  return [startRate, rate, accelSeconds];
}

/** The pulses that a ramp down from this rate takes. An S-curve of the same time covers the same distance. */
export function brakingPulses(
  rate: number,
  { startRate, decel }: Pick<Ramps, "startRate" | "decel">,
): number {
  return Math.max(0, rate ** 2 - startRate ** 2) / (2 * decel);
}

/** In ms. A short move turns round below its rate. */
export function travelTime(pulses: number, { startRate, rate, accel, decel }: Ramps): number {
  const slowness = 1 / accel + 1 / decel;
  const peak = Math.min(rate, Math.sqrt(startRate ** 2 + (2 * pulses) / slowness));
  const cruise = pulses - ((peak ** 2 - startRate ** 2) * slowness) / 2;
  return 1000 * ((peak - startRate) * slowness + cruise / peak);
}
