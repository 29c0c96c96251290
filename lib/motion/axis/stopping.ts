// Gets a stop to the card whatever fails on the way, and sees it through.
import { phrase } from "../../contract/phrase";
import type { StopMode } from "../../contract/requests/axis";
import { MOTION } from "../../driver/values";
import { until, type Steps } from "../core/steps";
import type { Axis } from "./axis";
import { rampSeconds, rateUnit } from "./profile";

/** What a stop may take beyond its ramp before it is forced, and then before the card counts as broken. */
const STOP_GRACE_MS = 500;
/** An encoder that shows no change for this long has settled. */
const STILL_MS = 20;

/** Gives the error, if there is one. */
function attempt(call: () => void): unknown {
  try {
    call();
    return undefined;
  } catch (error) {
    return error;
  }
}

/** The programmed rate, where the card cannot be read. */
function presentRate({ motor, currentMove }: Axis): number {
  let { rate } = currentMove;
  attempt(() => (rate = motor.readRate()));
  return rate;
}

/** The time of `sd_stop` counts from the programmed rate, whatever the speed is now. So it only sets the slope. */
export function stopSeconds({ currentMove }: Axis): number {
  return (
    currentMove.stopSeconds ??
    rampSeconds(currentMove.rate - currentMove.startRate, currentMove.decel, currentMove)
  );
}

/** An axis that is slowing to a new rate is still faster than that rate. */
function rampMilliseconds(axis: Axis): number {
  const { rate, decel } = axis.currentMove;
  return 1000 * (stopSeconds(axis) + Math.max(0, presentRate(axis) - rate) / decel);
}

function isUnderWay({ motionStatus }: Axis): boolean {
  return motionStatus === MOTION.accelerating || motionStatus === MOTION.atFullSpeed;
}

function waitsInJogMode({ motionStatus }: Axis): boolean {
  return motionStatus === MOTION.waitsForJogSwitch || motionStatus === MOTION.waitsForHandwheel;
}

export interface SentStop {
  readonly rampMs: number;
  readonly abrupt: boolean;
}

/** A stop that fails is followed by the next harder one. Throws only if a moving axis took none. */
export function sendStop(axis: Axis, mode: StopMode): SentStop {
  try {
    return stopPulses(axis, mode);
  } finally {
    // A card that stayed in a jog mode would start again at the next switch or click. `jog_stop` stops dead.
    if (waitsInJogMode(axis) || (axis.currentMove.jogMode && mode !== "ramp"))
      attempt(() => axis.motor.endJogMode());
  }
}

function stopPulses(axis: Axis, mode: StopMode): SentStop {
  const { motor, pulsing } = axis;
  attempt(() => motor.clearQueue());
  if (mode === "ramp" && !attempt(() => motor.stop("ramp", stopSeconds(axis)))) {
    return { rampMs: rampMilliseconds(axis), abrupt: false };
  }
  const first = mode === "emergency" ? mode : "immediate";
  const second = mode === "emergency" ? "immediate" : "emergency";
  const error = attempt(() => motor.stop(first)) && attempt(() => motor.stop(second));
  if (error instanceof Error && axis.moving) throw error;
  return { rampMs: 0, abrupt: pulsing };
}

function restsWithin(axis: Axis, milliseconds: number): Steps<boolean> {
  const atRest = (): boolean => {
    if (waitsInJogMode(axis)) attempt(() => axis.motor.endJogMode());
    return !axis.moving;
  };
  return until(axis.clock, atRest, milliseconds + STOP_GRACE_MS);
}

/** Waits for the end of a stop that was sent. Gives whether it was abrupt in the end. */
export function* untilStopped(axis: Axis, mode: StopMode, sent: SentStop): Steps<boolean> {
  const { clock } = axis;
  let { rampMs, abrupt } = sent;
  if (axis.moving && axis.motionStatus === MOTION.stopped) {
    // A card that shows busy late may have taken the stop before it took the move.
    yield* until(clock, () => !axis.moving || axis.motionStatus !== MOTION.stopped);
    if (isUnderWay(axis)) ({ rampMs } = sendStop(axis, mode));
  }
  if (yield* restsWithin(axis, rampMs)) return abrupt;
  // The card stays busy for the period of its last pulse, which at a crawl is seconds. That loses no pulse.
  const { startRate, step } = axis.currentMove;
  const rate = presentRate(axis);
  const crawls = rate <= startRate + rateUnit(axis.currentMove);
  const forced = sendStop(axis, "immediate");
  abrupt ||= forced.abrupt && !crawls;
  if (yield* restsWithin(axis, crawls ? 1000 / Math.max(rate - 0.5, step) : 0)) return abrupt;
  throw axis.error("TIMEOUT", phrase("axis.doesNotStop"));
}

/** A servo works off its following error after the last pulse, so its encoder is read only once it is still. */
export function* untilEncoderSettles(axis: Axis): Steps {
  if (!axis.counters.hasEncoder) return;
  const deadline = axis.clock.now() + axis.settings.inPositionTimeout;
  for (let changed = true; changed && axis.clock.now() < deadline;) {
    const count = axis.counters.position();
    changed = yield* until(axis.clock, () => Math.abs(axis.counters.position() - count) > 1, STILL_MS);
  }
}

/** Brings the counters in line with the slide, once the axis is at rest. */
export function* settleCounters(axis: Axis, lostPulses: boolean): Steps {
  const { counters } = axis;
  if (!lostPulses && counters.backlash.takeUpPulses === 0) return;
  yield* untilEncoderSettles(axis);
  if (counters.backlash.takeUpPulses !== 0) counters.dropPlay();
  if (lostPulses) axis.recoverPosition();
}
