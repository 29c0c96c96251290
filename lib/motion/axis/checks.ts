// Refusals: each throws before anything reaches the library, and leaves the axis as it was.
import { MotionError } from "../../contract/errors";
import { AXES_PER_CHIP, COUNTER } from "../../driver/values";
import type { Axis } from "./axis";
import { limitAhead, standingFault } from "./faults";

export function requireNoFault(axis: Axis): void {
  if (!axis.fault) return;
  const { code, message } = axis.fault;
  throw new MotionError(
    "AXIS_FAULT",
    `${axis.name}: is in error-stop, so reset it first. The fault was ${code}, ${message}`,
    { code },
  );
}

export function requireQuietSignals(axis: Axis): void {
  const fault = standingFault(axis);
  if (fault) throw new MotionError(fault.code, fault.message);
}

export function requireReady(axis: Axis): void {
  requireNoFault(axis);
  if (!axis.enabled)
    throw axis.error("NOT_ENABLED", "is not enabled. Enable it first, with an m114-axis node.");
}

export function requireHomed(axis: Axis): void {
  if (axis.homed || !axis.settings.requireHoming) return;
  throw axis.error(
    "NOT_HOMED",
    "is not homed, so its position is not known. Home it first, with an m114-home node.",
  );
}

/** `position` is in units. */
export function requireCountable(axis: Axis, position: number): void {
  const pulses = axis.scale.pulses(position);
  if (pulses >= COUNTER.min && pulses <= COUNTER.max) return;
  const end = axis.scale.text(axis.scale.units(pulses > 0 ? COUNTER.max : COUNTER.min));
  throw axis.error(
    "OUT_OF_RANGE",
    `${axis.scale.text(position)} is beyond the card's counter, which ends at ${end}. Choose a smaller value.`,
  );
}

/** `target` is in units. */
export function requireReachable(
  axis: Axis,
  target: number,
  { min = -Infinity, max = Infinity }: { min?: number; max?: number } = axis.softLimits,
): void {
  const { scale } = axis;
  const pulses = scale.pulses(target);
  if (pulses > scale.pulses(max) || pulses < scale.pulses(min)) {
    const [limit, change] = target > max ? [max, "raise"] : [min, "lower"];
    const remedy = `Choose a nearer target, or ${change} the limit in card "${axis.card.settings.name}".`;
    throw axis.error(
      "SOFT_LIMIT",
      `${scale.text(target)} is beyond the soft limit of ${scale.text(limit)}. ${remedy}`,
    );
  }
  requireCountable(axis, target);
}

export function requireWayFree(axis: Axis, heading: number): void {
  if (!(axis.io & limitAhead(heading))) return;
  const side = heading > 0 ? "positive" : "negative";
  throw axis.error(
    "END_LIMIT",
    `the ${side} end limit is on. Move away from it, or correct the limits' logic if the axis is not there.`,
  );
}

/** `speed` is in units a second. */
export function requireSpeed(axis: Axis, speed: number): void {
  const { scale, settings } = axis;
  if (speed > settings.maxSpeed) {
    const remedy = `Choose a lower speed, or raise maxSpeed in card "${axis.card.settings.name}".`;
    throw axis.error(
      "OUT_OF_RANGE",
      `${scale.text(speed)}/s is above the top speed of ${scale.text(settings.maxSpeed)}/s. ${remedy}`,
    );
  }
  axis.requireUnderSpeedCaps(scale.pulses(speed));
  if (!(scale.pulses(speed) >= 1)) {
    throw axis.error(
      "OUT_OF_RANGE",
      `${scale.text(speed)}/s is less than one pulse a second. Choose a higher speed.`,
    );
  }
}

/** A chip runs one interpolation at a time. Gives an axis of the one that these axes would have to wait for. */
export function blockingAxis(axes: readonly Axis[]): Axis | undefined {
  const chipOf = ({ settings }: Axis): number => Math.floor(settings.index / AXES_PER_CHIP);
  const [first] = axes;
  if (!first || axes.length < 2) return undefined;
  return first.card.axes.find(
    (other) =>
      other.currentMove.share !== undefined &&
      other.moving &&
      chipOf(other) === chipOf(first) &&
      !axes.includes(other),
  );
}
