// Where a motion without a target has to end: on a soft limit, or before the counter wraps.
import { COUNTER } from "../../driver/values";
import type { Axis } from "../axis/axis";
import { stoppingPulses } from "../axis/route";

/** The card does not stop at the end of its counter. This much travel at top speed is kept free for a late scan. */
const COUNTER_RESERVE_SECONDS = 0.5;

/** In units, and infinite where there is none. */
export function softLimitAhead(axis: Axis, direction: number): number {
  return axis.softLimits[direction > 0 ? "max" : "min"];
}

/** A rotary axis has no end of travel. */
export function pulsesToTravelEnd(axis: Axis, direction: number): number {
  const { scale, settings, counters } = axis;
  if (scale.turnLength !== undefined) return Infinity;
  const limit = softLimitAhead(axis, direction);
  const end = Number.isFinite(limit)
    ? scale.pulses(limit)
    : direction * (COUNTER.max - scale.pulses(settings.maxSpeed * COUNTER_RESERVE_SECONDS));
  return (end - counters.command()) * direction;
}

/** Whether the axis must ramp down now to stop before the end of its travel. */
export function mustBrake(axis: Axis, direction: number): boolean {
  const pulsesLeft = pulsesToTravelEnd(axis, direction);
  return pulsesLeft !== Infinity && pulsesLeft <= stoppingPulses(axis);
}
