// Checks before a command. Each throws before anything reaches the library, and leaves the axis unchanged.
import { MotionError } from "../../contract/errors";
import { phrase } from "../../contract/phrase";
import type { Dynamics } from "../../contract/requests/axis";
import { AXES_PER_CHIP, COUNTER } from "../../driver/values";
import type { Axis } from "./axis";
import { alarmOrEmergencyFault, limitAhead } from "./faults";

export function requireNoFault(axis: Axis): void {
  if (!axis.fault) return;
  const { code, text } = axis.fault;
  const refusal = phrase("axis.inErrorStop", { code, fault: text });
  throw new MotionError("AXIS_FAULT", refusal, { code }).about(axis.name);
}

export function requireNoAlarmOrEmergency(axis: Axis): void {
  const fault = alarmOrEmergencyFault(axis);
  if (fault) throw new MotionError(fault.code, fault.text);
}

export function requireDriveReady(axis: Axis): void {
  if (axis.driveReady) return;
  throw axis.error("NOT_ENABLED", phrase("axis.driveNotReady", { card: axis.card.settings.name }));
}

export function requireReady(axis: Axis): void {
  requireNoFault(axis);
  if (!axis.enabled) throw axis.error("NOT_ENABLED", phrase("axis.notEnabled"));
  requireDriveReady(axis);
}

/** Unlike `requireHomed`, this also holds for an axis that needs no homing. */
export function requirePositionKept(axis: Axis): void {
  if (axis.positionLost) throw axis.error("NOT_HOMED", phrase("axis.positionLost"));
}

export function requireHomed(axis: Axis): void {
  if (!axis.homed && axis.settings.requireHoming) throw axis.error("NOT_HOMED", phrase("axis.notHomed"));
  requirePositionKept(axis);
}

/** `position` is in units. */
export function requireInCounterRange(axis: Axis, position: number): void {
  const pulses = axis.scale.pulses(position);
  if (pulses >= COUNTER.min && pulses <= COUNTER.max) return;
  const end = axis.scale.pulsesText(pulses > 0 ? COUNTER.max : COUNTER.min);
  throw axis.error(
    "OUT_OF_RANGE",
    phrase("axis.beyondCounter", { position: axis.scale.text(position), end }),
  );
}

/** `target` is in units. */
export function requireReachable(axis: Axis, target: number, { min, max } = axis.softLimits): void {
  const { scale } = axis;
  const pulses = scale.pulses(target);
  if (pulses > scale.pulses(max) || pulses < scale.pulses(min)) {
    const [key, limit] =
      target > max ? ["axis.aboveSoftLimit" as const, max] : ["axis.belowSoftLimit" as const, min];
    const card = axis.card.settings.name;
    throw axis.error(
      "SOFT_LIMIT",
      phrase(key, { target: scale.text(target), limit: scale.text(limit), card }),
    );
  }
  requireInCounterRange(axis, target);
}

export function requireNoLimitAhead(axis: Axis, direction: number): void {
  if (!(axis.io & limitAhead(direction))) return;
  throw axis.error("END_LIMIT", phrase(direction > 0 ? "axis.onPositiveLimit" : "axis.onNegativeLimit"));
}

/** `speed` is in units a second. */
export function requireSpeed(axis: Axis, speed: number): void {
  const { scale, settings } = axis;
  if (speed > settings.maxSpeed) {
    const values = {
      speed: scale.text(speed),
      max: scale.text(settings.maxSpeed),
      card: axis.card.settings.name,
    };
    throw axis.error("OUT_OF_RANGE", phrase("axis.aboveMaxSpeed", values));
  }
  axis.speedCaps.check(scale.pulses(speed));
  if (!(scale.pulses(speed) >= 1)) {
    throw axis.error("OUT_OF_RANGE", phrase("axis.speedTooLow", { speed: scale.text(speed) }));
  }
}

/** `share` is the axis's part of a ramp along a path, in its units for each unit of the path. */
export function requireRamps(axis: Axis, dynamics: Dynamics, share = 1): void {
  const { scale, settings, card } = axis;
  const { maxAccel = Infinity } = settings;
  for (const field of ["accel", "decel"] as const) {
    const value = (dynamics[field] ?? 0) * share;
    // Rounding can put a share that is exactly the limit slightly above it.
    if (value <= maxAccel * (1 + 1e-9)) continue;
    const values = { field, value: scale.text(value), max: scale.text(maxAccel), card: card.settings.name };
    throw axis.error("OUT_OF_RANGE", phrase("axis.aboveMaxAccel", values));
  }
}

export function chipOf({ settings }: Axis): number {
  return Math.floor(settings.index / AXES_PER_CHIP);
}

/** A chip runs one interpolation at a time. Returns an axis of the interpolation that these axes must wait for. */
export function blockingAxis(axes: readonly Axis[]): Axis | undefined {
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
