// The speeds along a path that the card's ramps can reach. In the queue, each move's speed sets the card's speed
// step, and a fine step allows only gentle slopes. So the possible acceleration depends on the speed.
import { SPEED_RANGES, speedRangeOf } from "../../driver/values";
import { slopeWithin } from "../axis/profile";

/** A limit of acceleration along a path. */
export interface AccelLimit {
  readonly limit: number;
  /** On the axis that gets the most pulses. */
  readonly pulsesPerLength: number;
}

/** The acceleration that the card can make within the limit, in a move with this top speed. */
export function accelAt(speed: number, { limit, pulsesPerLength }: AccelLimit): number {
  const { step } = speedRangeOf(speed * pulsesPerLength);
  return slopeWithin(limit * pulsesPerLength, { rampShape: "t", step }) / pulsesPerLength;
}

export function speedAfterRamp(
  speed: number,
  { limit, pulsesPerLength }: AccelLimit,
  distance: number,
): number {
  let [rate, pulses] = [speed * pulsesPerLength, distance * pulsesPerLength];
  for (const { step, top } of SPEED_RANGES) {
    if (rate >= top) continue;
    const slope = slopeWithin(limit * pulsesPerLength, { rampShape: "t", step });
    const toTop = (top * top - rate * rate) / (2 * slope);
    if (toTop >= pulses) return Math.sqrt(rate * rate + 2 * slope * pulses) / pulsesPerLength;
    [rate, pulses] = [top, pulses - toTop];
  }
  return rate / pulsesPerLength;
}

/** Where the ramps from `entry` and to `exit` meet. */
export function peakSpeed(entry: number, exit: number, accel: number, decel: number, length: number): number {
  return Math.sqrt((2 * length + entry ** 2 / accel + exit ** 2 / decel) / (1 / accel + 1 / decel));
}
