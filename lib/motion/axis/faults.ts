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
    text: Phrase | string,
    /** An immediate stop loses pulses. */
    readonly stop: "ramp" | "immediate" = "ramp",
    cause?: unknown,
  ) {
    super(
      code,
      about(axis.name, typeof text === "string" ? phrase("common.foreign", { text }) : text),
      cause,
    );
  }
}

/** A fault for which the card stops the axis by itself. */
export class CardFault extends Fault {}

function emergency(axis: Axis): Fault {
  return new CardFault(
    axis,
    "EMERGENCY_STOP",
    "the emergency input is on. Release it, then reset the axis.",
    "immediate",
  );
}

function alarm(axis: Axis): Fault {
  const sentence =
    "the drive reports an alarm. Clear its cause, or correct the alarm's logic, then reset the axis.";
  return new CardFault(axis, "DRIVE_ALARM", sentence, axis.cardStopMode(axis.signals.alarmStop));
}

function endLimit(axis: Axis, positive: boolean): Fault {
  const where = axis.scale.text(axis.position());
  const sentence = `ran into the ${positive ? "positive" : "negative"} end limit at ${where}. Reset the axis, then move away from the limit.`;
  return new CardFault(axis, "END_LIMIT", sentence, axis.signals.limitStop);
}

export function softLimit(axis: Axis, positive: boolean, stop: Fault["stop"]): Fault {
  const limit = axis.scale.text(axis.softLimits[positive ? "max" : "min"]);
  return new CardFault(
    axis,
    "SOFT_LIMIT",
    `reached the soft limit of ${limit}. Reset the axis, then move away from the limit.`,
    stop,
  );
}

export function losesPower({ io }: Axis): boolean {
  return (io & (IO.alarm | IO.emergency)) !== 0;
}

/** The emergency input or a drive alarm, while it is on. */
export function standingFault(axis: Axis): Fault | undefined {
  if (axis.io & IO.emergency) return emergency(axis);
  return axis.io & IO.alarm ? alarm(axis) : undefined;
}

/** The mask of the limit signal that blocks this direction. */
export function limitAhead(heading: number): number {
  return heading > 0 ? IO.positiveLimit : heading < 0 ? IO.negativeLimit : 0;
}

function limitFault(axis: Axis): Fault | undefined {
  const { heading, soughtLimits = 0 } = axis.currentMove;
  // Without a heading, a limit that was on from the start is one that the axis is leaving.
  const hit =
    heading === 0
      ? axis.risenSignals & (IO.positiveLimit | IO.negativeLimit)
      : (axis.io | axis.risenSignals) & limitAhead(heading);
  const unwanted = hit & ~soughtLimits;
  return unwanted ? endLimit(axis, (unwanted & IO.positiveLimit) !== 0) : undefined;
}

function followingFault(axis: Axis): Fault | undefined {
  const { followingErrorLimit } = axis.settings;
  if (followingErrorLimit === undefined || axis.seeksZero) return undefined;
  const lag = Math.abs(axis.scale.units(axis.counters.lag()));
  if (lag <= followingErrorLimit + Math.abs(axis.scale.units(axis.counters.backlash.uncounted)))
    return undefined;
  const sentence =
    `the encoder is ${axis.scale.text(lag)} from the command, over the limit of ${axis.scale.text(followingErrorLimit)}. ` +
    "Look for a jam or a loose encoder, or lower the speed, then reset the axis.";
  return new Fault(axis, "FOLLOWING_ERROR", sentence, "immediate");
}

/** Looked for in every scan of an enabled axis. */
export function faultInScan(axis: Axis, driven: boolean): Fault | undefined {
  return standingFault(axis) ?? (driven ? limitFault(axis) : undefined) ?? followingFault(axis);
}

const SLOW_DOWN_INPUT = "the slow-down input";

function stoppedBy(axis: Axis, what: string): string {
  return `was stopped at ${axis.scale.text(axis.position())} by ${what}. Clear the cause, then reset the axis.`;
}

/** For a chain of moves, where the scan obeys the input in the card's place. */
export function slowDownStop(axis: Axis): Fault {
  return new Fault(axis, "POSITION_MISSED", stoppedBy(axis, SLOW_DOWN_INPUT));
}

const OTHER_CAUSES: readonly (readonly [mask: number, what: string])[] = [
  [STOP_CAUSE.errorComparator | STOP_CAUSE.generalComparator | STOP_CAUSE.triggerComparator, "a comparator"],
  [STOP_CAUSE.slowDown, SLOW_DOWN_INPUT],
  [STOP_CAUSE.simultaneousStop, "the simultaneous stop input"],
  [
    STOP_CAUSE.interpolationData | STOP_CAUSE.interpolationRange,
    "an interpolation that the card could not follow",
  ],
  [STOP_CAUSE.handwheelOverflow | STOP_CAUSE.handwheelSignal, "a handwheel error"],
  [STOP_CAUSE.encoderSignal, "an error in the encoder's signal"],
];

/**
 * Why an axis that has come to rest was stopped, if anything shows. The card's stop causes catch a signal that
 * was too short for the scan. They can only add a fault: success rests on the counters and the signals.
 */
export function faultAtRest(axis: Axis): Fault | undefined {
  const seen = standingFault(axis) ?? limitFault(axis);
  if (seen) return seen;
  const causes = axis.readStopCauses();
  const { soughtLimits = 0, endsAt, heading } = axis.currentMove;
  if (causes & STOP_CAUSE.emergency) return emergency(axis);
  if (causes & STOP_CAUSE.alarm) return alarm(axis);
  if (causes & STOP_CAUSE.positiveLimit && !(soughtLimits & IO.positiveLimit)) return endLimit(axis, true);
  if (causes & STOP_CAUSE.negativeLimit && !(soughtLimits & IO.negativeLimit)) return endLimit(axis, false);
  const command = axis.counters.command();
  // A target may lie exactly on a soft limit.
  if (command !== endsAt) {
    const { min, max } = axis.softLimits;
    const stop = axis.cardStopMode(axis.settings.softLimitStop);
    const atMax = heading > 0 && command >= axis.scale.pulses(max);
    const atMin = heading < 0 && command <= axis.scale.pulses(min);
    if (causes & STOP_CAUSE.positiveSoftLimit || atMax) return softLimit(axis, true, stop);
    if (causes & STOP_CAUSE.negativeSoftLimit || atMin) return softLimit(axis, false, stop);
  }
  const other = OTHER_CAUSES.find(([mask]) => causes & mask);
  if (!other) return undefined;
  const [mask, what] = other;
  return new CardFault(
    axis,
    "POSITION_MISSED",
    stoppedBy(axis, what),
    mask === STOP_CAUSE.slowDown ? "ramp" : "immediate",
  );
}
