// Tells from an axis's signals and counters what went wrong.
import { MotionError, type ErrorCode } from "../../contract/errors";
import { about, phrase, type Phrase } from "../../contract/phrase";
import { IO, STOP_CAUSE } from "../../driver/values";
import type { Axis } from "./axis";

/** An error that puts its axis in error-stop until a reset. */
export class Fault extends MotionError {
  constructor(
    readonly axis: Axis,
    code: ErrorCode,
    text: Phrase,
    /** An immediate stop loses pulses. */
    readonly stop: "ramp" | "immediate" = "ramp",
    cause?: unknown,
  ) {
    super(code, about(axis.name, text), cause);
  }
}

/** A fault for which the card stops the axis by itself. */
export class CardFault extends Fault {}

/** A fault that the encoder itself may have caused. Its count can then no longer stand for the homing. */
export class EncoderFault extends Fault {
  readonly doubtsEncoder = true;
}

function emergency(axis: Axis): Fault {
  return new CardFault(axis, "EMERGENCY_STOP", phrase("axis.emergencyInput"), "immediate");
}

function alarm(axis: Axis): Fault {
  const text = phrase("axis.driveAlarm");
  return new CardFault(axis, "DRIVE_ALARM", text, axis.cardStopMode(axis.signals.alarmStop));
}

function endLimit(axis: Axis, positive: boolean): Fault {
  const key = positive ? "axis.hitPositiveLimit" : "axis.hitNegativeLimit";
  const text = phrase(key, { position: axis.scale.text(axis.position()) });
  return new CardFault(axis, "END_LIMIT", text, axis.signals.limitStop);
}

export function softLimit(axis: Axis, positive: boolean, stop: Fault["stop"]): Fault {
  const limit = axis.scale.text(axis.softLimits[positive ? "max" : "min"]);
  return new CardFault(axis, "SOFT_LIMIT", phrase("axis.hitSoftLimit", { limit }), stop);
}

export function hasAlarmOrEmergency({ io }: Axis): boolean {
  return (io & (IO.alarm | IO.emergency)) !== 0;
}

/** The emergency input or a drive alarm, while it is on. */
export function alarmOrEmergencyFault(axis: Axis): Fault | undefined {
  if (axis.io & IO.emergency) return emergency(axis);
  return axis.io & IO.alarm ? alarm(axis) : undefined;
}

/** The mask of the limit signal that blocks this direction. */
export function limitAhead(direction: number): number {
  return direction > 0 ? IO.positiveLimit : direction < 0 ? IO.negativeLimit : 0;
}

function limitFault(axis: Axis): Fault | undefined {
  const { direction, expectedLimits = 0 } = axis.currentMove;
  // With an unknown direction, ignore a limit that was on from the start: the axis is leaving it.
  const hit =
    direction === 0
      ? axis.risenSignals & (IO.positiveLimit | IO.negativeLimit)
      : (axis.io | axis.risenSignals) & limitAhead(direction);
  const unexpected = hit & ~expectedLimits;
  return unexpected ? endLimit(axis, (unexpected & IO.positiveLimit) !== 0) : undefined;
}

function followingFault(axis: Axis): Fault | undefined {
  const { scale, counters, settings } = axis;
  const limit = settings.followingErrorLimit;
  if (limit === undefined || axis.searchingHome) return undefined;
  const lag = Math.abs(scale.units(counters.lag()));
  if (lag <= limit + Math.abs(scale.units(counters.backlash.takeUpPulses))) return undefined;
  const text = phrase("axis.followingError", { lag: scale.text(lag), limit: scale.text(limit) });
  return new EncoderFault(axis, "FOLLOWING_ERROR", text, "immediate");
}

/** The card does not watch the ready signal, so it would go on sending pulses. */
function readyFault(axis: Axis): Fault | undefined {
  return axis.driveReady ? undefined : new Fault(axis, "DRIVE_ALARM", phrase("axis.readyLost"), "immediate");
}

/** The checks that run in every scan of an enabled axis. */
export function faultInScan(axis: Axis, startedByTask: boolean): Fault | undefined {
  return (
    alarmOrEmergencyFault(axis) ??
    (startedByTask ? (limitFault(axis) ?? readyFault(axis)) : undefined) ??
    followingFault(axis)
  );
}

function stoppedBy(axis: Axis, cause: Phrase): Phrase {
  return phrase("axis.stoppedBy", { position: axis.scale.text(axis.position()), cause });
}

/** For a chain of moves, where the scan handles the slow-down input instead of the card. */
export function slowDownStop(axis: Axis): Fault {
  return new Fault(axis, "POSITION_MISSED", stoppedBy(axis, phrase("axis.causeSlowDown")));
}

const OTHER_CAUSES: readonly (readonly [mask: number, cause: Phrase])[] = [
  [
    STOP_CAUSE.errorComparator | STOP_CAUSE.generalComparator | STOP_CAUSE.triggerComparator,
    phrase("axis.causeComparator"),
  ],
  [STOP_CAUSE.slowDown, phrase("axis.causeSlowDown")],
  [STOP_CAUSE.simultaneousStop, phrase("axis.causeSimultaneousStop")],
  [STOP_CAUSE.interpolationData | STOP_CAUSE.interpolationRange, phrase("axis.causeInterpolation")],
  [STOP_CAUSE.handwheelOverflow | STOP_CAUSE.handwheelSignal, phrase("axis.causeHandwheel")],
  [STOP_CAUSE.encoderSignal, phrase("axis.causeEncoderSignal")],
];

/**
 * The fault that stopped an axis, if any. The card's stop causes catch a signal that was too short for the scan.
 * They can only add a fault: success is decided by the counters and the signals.
 */
export function faultAtRest(axis: Axis): Fault | undefined {
  const seen = alarmOrEmergencyFault(axis) ?? limitFault(axis);
  if (seen) return seen;
  const causes = axis.readStopCauses();
  const { expectedLimits = 0, endCount, direction } = axis.currentMove;
  if (causes & STOP_CAUSE.emergency) return emergency(axis);
  if (causes & STOP_CAUSE.alarm) return alarm(axis);
  if (causes & STOP_CAUSE.positiveLimit && !(expectedLimits & IO.positiveLimit)) return endLimit(axis, true);
  if (causes & STOP_CAUSE.negativeLimit && !(expectedLimits & IO.negativeLimit)) return endLimit(axis, false);
  const command = axis.counters.command();
  // A target may lie exactly on a soft limit.
  if (command !== endCount) {
    const { min, max } = axis.softLimits;
    const stop = axis.cardStopMode(axis.settings.softLimitStop);
    const atMax = direction > 0 && command >= axis.scale.pulses(max);
    const atMin = direction < 0 && command <= axis.scale.pulses(min);
    if (causes & STOP_CAUSE.positiveSoftLimit || atMax) return softLimit(axis, true, stop);
    if (causes & STOP_CAUSE.negativeSoftLimit || atMin) return softLimit(axis, false, stop);
  }
  const other = OTHER_CAUSES.find(([mask]) => causes & mask);
  if (!other) return undefined;
  const [mask, cause] = other;
  const stop = mask === STOP_CAUSE.slowDown ? "ramp" : "immediate";
  const Kind = mask === STOP_CAUSE.encoderSignal ? EncoderFault : CardFault;
  return new Kind(axis, "POSITION_MISSED", stoppedBy(axis, cause), stop);
}
