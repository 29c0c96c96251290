// How the library turns a call's speeds and ramp times into what the chip runs.
import { RAMP, speedRangeOf } from "../driver/values";
import { rampLength } from "./profile";

const MAX_SPEED_STEPS = 65_535;
/** Keeps a quotient that should be whole from rounding the wrong way. */
const ROUNDING = 1e-6;

/** The speed step of a chip whose register for it holds 0, as after `initial`. */
export const UNSET_STEP = 300;

/** `str_vel`, `max_vel`, `tacc` and, unless it is the same, `tdec`. */
export type Ramps = readonly [start: number, max: number, tacc: number, tdec?: number];

/** Speeds are pulses a second, of the axis that moves farthest. */
export interface SpeedPattern {
  /** Every speed is a whole number of these. */
  readonly step: number;
  readonly start: number;
  readonly max: number;
  /** Pulses a second squared, as a mean over the ramp. */
  readonly accel: number;
  readonly decel: number;
  readonly sCurve: boolean;
  /** If false, the first pulse comes at `max`. */
  readonly rampsUp: boolean;
  /** If false, a new speed is a jump, and a signal stops the motion abruptly. */
  readonly hasRamps: boolean;
  /** The pulses that are left when the last ramp begins. Without it, the chip works them out as it goes. */
  readonly rampDownAt?: number;
  /** What the chip adds to the pulses that it works out. */
  readonly rampDownOffset?: number;
  /** The call's `tdec`, which the library keeps for `v_change`. */
  readonly decelSeconds: number;
}

export interface PatternOptions {
  readonly sCurve: boolean;
  /** The step of a fixed speed range. */
  readonly fixedStep: number | undefined;
}

export function wholeSteps(rate: number, step: number): number {
  return Math.floor(rate / step + ROUNDING);
}

/** The ticks for each step of a ramp. They are rounded down, so the ramp is steeper than was asked. */
export function ticksFor(seconds: number, steps: number, sCurve: boolean): number {
  return Math.floor((Math.fround(seconds) * RAMP.ticksPerSecond) / (sCurve ? 2 : 1) / steps);
}

export function slopeOf(ticks: number, { step, sCurve }: Pick<SpeedPattern, "step" | "sCurve">): number {
  return (step * RAMP.ticksPerSecond) / (sCurve ? 2 : 1) / ticks;
}

/** The slope of a ramp between two speeds, within what the chip can do. */
export function slopeFor(
  seconds: number,
  speeds: Pick<SpeedPattern, "step" | "start" | "max" | "sCurve">,
): number {
  const steps = Math.round((speeds.max - speeds.start) / speeds.step);
  const ticks = steps > 0 ? ticksFor(seconds, steps, speeds.sCurve) : 0;
  return slopeOf(Math.min(RAMP.mostTicks, Math.max(RAMP.fewestTicks, ticks)), speeds);
}

function patternOf(
  [start, max, tacc, tdec = tacc]: Ramps,
  { sCurve, fixedStep }: PatternOptions,
): SpeedPattern {
  const step = fixedStep ?? speedRangeOf(max).step;
  const inRange = (steps: number): number => Math.min(MAX_SPEED_STEPS, Math.max(1, steps));
  const low = inRange(Math.ceil(start / step - ROUNDING));
  const high = inRange(wholeSteps(max, step));
  const speeds = { step, start: low * step, max: (high === low ? high + 1 : high) * step, sCurve };
  return {
    ...speeds,
    accel: slopeFor(tacc, speeds),
    decel: slopeFor(tdec, speeds),
    rampsUp: tacc !== 0,
    hasRamps: tacc !== 0 || tdec !== 0,
    decelSeconds: tdec,
  };
}

/** Except in moves and lines, the library lets a straight ramp up be steeper than the chip allows. */
function uncheckedPattern(ramps: Ramps, options: PatternOptions): SpeedPattern {
  const pattern = patternOf(ramps, options);
  const { step, start, max, sCurve } = pattern;
  const steps = Math.round((max - start) / step);
  const tooSteep = !sCurve && steps > 0 && ticksFor(ramps[2], steps, false) < RAMP.fewestTicks;
  return tooSteep ? { ...pattern, accel: slopeOf(1, pattern) } : pattern;
}

/** Homing and the jog switches have ramps even with times of 0. */
export function rampedPattern(ramps: Ramps, options: PatternOptions): SpeedPattern {
  return { ...uncheckedPattern(ramps, options), rampsUp: true, hasRamps: true };
}

export function steadyAt(speed: number, pattern: SpeedPattern): SpeedPattern {
  return { ...pattern, start: speed, max: speed, rampsUp: false, hasRamps: false };
}

/** A velocity run has no `tdec`, and gets the steepest ramp down. */
export function velocityPattern([start, max, tacc]: Ramps, options: PatternOptions): SpeedPattern {
  return uncheckedPattern([start, max, tacc, 0], options);
}

/** The chip can place the last ramp only where that is at most twice as long as the first. */
function chipPlacesRamp([, , tacc, tdec = tacc]: Ramps, { fixedStep }: PatternOptions): boolean {
  return fixedStep === undefined && tacc !== 0 && Math.fround(tdec) <= 2 * Math.fround(tacc);
}

/** The library places the last ramp itself where the chip cannot, and always with a fixed speed range. */
export function movePattern(ramps: Ramps, options: PatternOptions, length: number): SpeedPattern {
  const pattern = patternOf(ramps, options);
  const [, , tacc, tdec = tacc] = ramps;
  const { step, start, max, accel, decel, sCurve } = pattern;
  if (tdec === 0 && options.fixedStep === undefined) return { ...pattern, rampDownAt: 0 };
  if (chipPlacesRamp(ramps, options)) return pattern;
  const whole = rampLength(Math.min(start, max), max, decel);
  const fitting = tacc === 0 && !sCurve ? whole : Math.min(whole, (length * accel) / (accel + decel));
  const peak = step * wholeSteps(Math.sqrt(start ** 2 + 2 * decel * fitting), step);
  return {
    ...pattern,
    max: sCurve && fitting < whole ? peak : max,
    rampDownAt: Math.min(RAMP.longest, Math.floor(fitting)),
  };
}

/**
 * An S-curve arc ignores its start speed. Where the library places an arc's last ramp, it does not fit the ramp to
 * the arc. With a fixed range it takes the wrong step for that, and most arcs then never leave their start speed.
 */
export function arcPattern(ramps: Required<Ramps>, options: PatternOptions): SpeedPattern {
  const [start, max, tacc, tdec] = ramps;
  const pattern = uncheckedPattern([options.sCurve ? 0 : start, max, tacc, tdec], options);
  if (tdec !== 0 && chipPlacesRamp(ramps, options)) return pattern;
  const excess = options.fixedStep === undefined ? 1 : UNSET_STEP / pattern.step;
  const lastRamp = tdec === 0 ? 0 : excess * rampLength(pattern.start, pattern.max, pattern.decel);
  return { ...pattern, rampDownAt: Math.min(RAMP.longest, Math.floor(lastRamp)) };
}
