// Where a motion without a target has to end: on a soft limit, or before the counter wraps.
import { COUNTER } from "../../driver/values";
import type { Axis } from "../axis/axis";
import { brakingPulses } from "../axis/profile";

/** The card has no stop at the end of its counter, so this long at top speed is kept free for a late scan. */
const COUNTER_RESERVE_SECONDS = 0.5;
/** How much earlier than it must the scan begins a ramp down. */
const REACTION_SECONDS = 0.02;

/** In units, and infinite where there is none. */
export function softLimitAhead(axis: Axis, direction: number): number {
  return axis.softLimits[direction > 0 ? "max" : "min"];
}

/** The pulses that the axis may still go. A ring has no end. */
export function roomAhead(axis: Axis, direction: number): number {
  const { scale, settings, counters } = axis;
  if (scale.turnLength !== undefined) return Infinity;
  const limit = softLimitAhead(axis, direction);
  const end = Number.isFinite(limit)
    ? scale.pulses(limit)
    : direction * (COUNTER.max - scale.pulses(settings.maxSpeed * COUNTER_RESERVE_SECONDS));
  return (end - counters.command()) * direction;
}

/** Whether it is time to ramp down. */
export function mustBrake(axis: Axis, direction: number): boolean {
  const room = roomAhead(axis, direction);
  if (room === Infinity) return false;
  const now = axis.motor.readRate();
  const soon = Math.max(
    now,
    Math.min(axis.currentMove.rate, now + axis.currentMove.accel * REACTION_SECONDS),
  );
  return room <= soon * REACTION_SECONDS + brakingPulses(soon, axis.currentMove);
}
