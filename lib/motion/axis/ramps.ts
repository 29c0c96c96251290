import type { ProfileLetter } from "../../driver/functions";
import type { Axis } from "./axis";
import { requireSpeed } from "./checks";

/** How a command wants to move, in units. What is missing is the axis's own. */
export interface Dynamics {
  speed?: number;
  accel?: number;
  decel?: number;
  profile?: "trapezoid" | "s-curve";
}

/** The same in the card's terms: pulses and seconds. */
export interface Ramps {
  readonly letter: ProfileLetter;
  readonly startRate: number;
  readonly rate: number;
  readonly accel: number;
  readonly decel: number;
  readonly accelSeconds: number;
  readonly decelSeconds: number;
}

/** Refuses a speed that the axis may not or cannot run at. */
export function planRamps(axis: Axis, dynamics: Dynamics, startSpeed = axis.settings.startSpeed): Ramps {
  const { settings, scale } = axis;
  const { speed = settings.speed, accel = settings.accel, decel = settings.accel, profile } = dynamics;
  requireSpeed(axis, speed);
  const from = Math.min(startSpeed, speed);
  return {
    letter: profile === "s-curve" ? "s" : "t",
    startRate: scale.pulses(from),
    rate: scale.pulses(speed),
    accel: accel * settings.pulsesPerUnit,
    decel: decel * settings.pulsesPerUnit,
    accelSeconds: (speed - from) / accel,
    decelSeconds: (speed - from) / decel,
  };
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

/** Changes the speed of a running motion, at its own ramps. Gives the time that it takes, in ms. */
export function changeRate(axis: Axis, { rate, accel, decel }: Ramps): number {
  const change = rate - axis.port.get_current_speed();
  const seconds = change > 0 ? change / accel : -change / decel;
  axis.port.v_change(rate, Math.abs(seconds));
  axis.course = { ...axis.course, rate };
  return seconds * 1000;
}
