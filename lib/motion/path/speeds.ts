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
  let rate = speed * pulsesPerLength;
  let pulses = distance * pulsesPerLength;
  for (const { step, top } of SPEED_RANGES) {
    if (rate >= top) continue;
    const slope = slopeWithin(limit * pulsesPerLength, { rampShape: "t", step });
    const toTop = (top * top - rate * rate) / (2 * slope);
    if (toTop >= pulses) return Math.sqrt(rate * rate + 2 * slope * pulses) / pulsesPerLength;
    rate = top;
    pulses -= toTop;
  }
  return rate / pulsesPerLength;
}

/** The time and the way of a ramp between two speeds, which may pass through several of the card's ranges. */
export function rampBetween(
  low: number,
  high: number,
  { limit, pulsesPerLength }: AccelLimit,
): { seconds: number; length: number } {
  const ramp = { seconds: 0, length: 0 };
  let speed = low;
  for (const { step, top } of SPEED_RANGES) {
    if (speed >= high) break;
    const next = Math.min(high, top / pulsesPerLength);
    if (next <= speed) continue;
    const seconds =
      ((next - speed) * pulsesPerLength) / slopeWithin(limit * pulsesPerLength, { rampShape: "t", step });
    ramp.seconds += seconds;
    ramp.length += (seconds * (speed + next)) / 2;
    speed = next;
  }
  return ramp;
}

/** Where the ramps from `entry` and to `exit` meet. */
export function peakSpeed(entry: number, exit: number, accel: number, decel: number, length: number): number {
  return Math.sqrt((2 * length + entry ** 2 / accel + exit ** 2 / decel) / (1 / accel + 1 / decel));
}
