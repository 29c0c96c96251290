// Speeds along a path that the card's ramps can reach. In the queue the card's speed step follows each move's
// speed, and a fine step allows only gentle slopes. So what a ramp can do depends on the speed that it is at.
import { SPEED_RANGES, speedRangeOf } from "../../driver/values";
import { slopeWithin } from "../axis/profile";

/** A limit of acceleration along a path. */
export interface Slope {
  readonly limit: number;
  /** The pulses in a unit of the path, on the axis that gets most. */
  readonly density: number;
}

/** The acceleration that the card has within the limit, in a move whose top speed this is. */
export function accelAt(speed: number, { limit, density }: Slope): number {
  return slopeWithin(limit * density, { rampShape: "t", step: speedRangeOf(speed * density).step }) / density;
}

/** The speed after a ramp over a distance. */
export function reach(speed: number, { limit, density }: Slope, distance: number): number {
  let [rate, pulses] = [speed * density, distance * density];
  for (const { step, top } of SPEED_RANGES) {
    if (rate >= top) continue;
    const slope = slopeWithin(limit * density, { rampShape: "t", step });
    const toTop = (top * top - rate * rate) / (2 * slope);
    if (toTop >= pulses) return Math.sqrt(rate * rate + 2 * slope * pulses) / density;
    [rate, pulses] = [top, pulses - toTop];
  }
  return rate / density;
}

/** Where the ramps from `entry` and to `exit` meet. */
export function peakSpeed(entry: number, exit: number, accel: number, decel: number, length: number): number {
  return Math.sqrt((2 * length + entry ** 2 / accel + exit ** 2 / decel) / (1 / accel + 1 / decel));
}
