// Sends a stop to the card even if some calls fail, and waits until the axis is at rest.
import { phrase } from "../../contract/phrase";
import type { StopMode } from "../../contract/requests/axis";
import { MOTION } from "../../driver/values";
import { until, type Steps } from "../core/steps";
import type { Axis } from "./axis";
import { rampSeconds, rateUnit, slopeAtLeast } from "./profile";

/** `quick` is a ramp that is at least as steep as the axis's `stopDecel`, as far as `maxAccel` allows. */
export type Braking = StopMode | "quick";

/** A stop that takes this much longer than its ramp is forced. After this time again, the card counts as broken. */
const STOP_GRACE_MS = 500;
/** An encoder that shows no change for this long has settled. */
const ENCODER_SETTLED_MS = 20;

/** Falls back to the programmed rate if the card cannot be read. */
function currentRate({ motor, currentMove }: Axis): number {
  let { rate } = currentMove;
  tryCall(() => (rate = motor.readRate()));
  return rate;
}

/** The time of `sd_stop` counts from the programmed rate, not from the current speed. So it only sets the slope. */
export function stopSeconds({ currentMove }: Axis): number {
  return (
    currentMove.stopSeconds ??
    rampSeconds(currentMove.rate - currentMove.startRate, currentMove.decel, currentMove)
  );
}

/** The slope of the axes' common ramp at which the first of them reaches this limit. */
function sharedSlope(axes: readonly Axis[], limit: "stopDecel" | "maxAccel"): number {
  const slopeOf = ({ settings, currentMove }: Axis): number =>
    ((settings[limit] ?? Infinity) * settings.pulsesPerUnit) / (currentMove.share ?? 1);
  return Math.min(...axes.map(slopeOf));
}

/**
 * Makes the next ramped stop of these axes as steep as their `stopDecel`. Returns false if it was so already. The
 * axes of a line share one ramp.
 */
export function useStopDecel(axes: readonly Axis[]): boolean {
  const moving = axes.filter((axis) => axis.moving);
  const line = moving.filter(({ currentMove }) => currentMove.share !== undefined);
  let changed = false;
  for (const axis of moving) {
    const { currentMove } = axis;
    const change = currentMove.rate - currentMove.startRate;
    const together = line.includes(axis) ? line : [axis];
    const slope = sharedSlope(together, "stopDecel");
    if (rampSeconds(change, slope, currentMove) >= stopSeconds(axis)) continue;
    // The card's next steeper ramp can be far steeper, and a motor may stall above its `maxAccel`.
    const steeper = Math.min(slopeAtLeast(slope, currentMove), sharedSlope(together, "maxAccel"));
    axis.updateMove({ stopSeconds: rampSeconds(change, steeper, currentMove) });
    changed = true;
  }
  return changed;
}

/** An axis that is slowing to a new rate is still faster than that rate. */
function rampMilliseconds(axis: Axis): number {
  const { rate, decel } = axis.currentMove;
  return 1000 * (stopSeconds(axis) + Math.max(0, currentRate(axis) - rate) / decel);
}

function isDriving({ motionStatus }: Axis): boolean {
  return motionStatus === MOTION.accelerating || motionStatus === MOTION.atFullSpeed;
}

function waitsInJogMode({ motionStatus }: Axis): boolean {
  return motionStatus === MOTION.waitsForJogSwitch || motionStatus === MOTION.waitsForHandwheel;
}

export interface SentStop {
  readonly rampMs: number;
  readonly abrupt: boolean;
}

/** If a stop call fails, another stop mode is tried. Throws only if all fail while the axis is moving. */
export function sendStop(axis: Axis, braking: Braking): SentStop {
  if (braking === "quick") useStopDecel([axis]);
  const mode = braking === "quick" ? "ramp" : braking;
  try {
    return stopPulses(axis, mode);
  } finally {
    // A card left in a jog mode would start again at the next switch or click. `jog_stop` has no ramp.
    if (waitsInJogMode(axis) || (axis.currentMove.jogMode && mode !== "ramp"))
      tryCall(() => axis.motor.endJogMode());
  }
}

function stopPulses(axis: Axis, mode: StopMode): SentStop {
  const { motor, pulsing } = axis;
  tryCall(() => motor.clearQueue());
  if (mode === "ramp" && !tryCall(() => motor.stop("ramp", stopSeconds(axis)))) {
    return { rampMs: rampMilliseconds(axis), abrupt: false };
  }
  const first = mode === "emergency" ? mode : "immediate";
  const second = mode === "emergency" ? "immediate" : "emergency";
  const error = tryCall(() => motor.stop(first)) && tryCall(() => motor.stop(second));
  if (error instanceof Error && axis.moving) throw error;
  return { rampMs: 0, abrupt: pulsing };
}

function stopsWithin(axis: Axis, milliseconds: number): Steps<boolean> {
  const atRest = (): boolean => {
    if (waitsInJogMode(axis)) tryCall(() => axis.motor.endJogMode());
    return !axis.moving;
  };
  return until(axis.clock, atRest, milliseconds + STOP_GRACE_MS);
}

/** Waits for the end of a stop that was sent. Returns whether the stop was abrupt. */
export function* untilStopped(axis: Axis, mode: StopMode, sent: SentStop): Steps<boolean> {
  const { clock } = axis;
  let { rampMs, abrupt } = sent;
  if (axis.moving && axis.motionStatus === MOTION.stopped) {
    // A card that reports "busy" late may have handled the stop before the move.
    yield* until(clock, () => !axis.moving || axis.motionStatus !== MOTION.stopped);
    if (isDriving(axis)) ({ rampMs } = sendStop(axis, mode));
  }
  if (yield* stopsWithin(axis, rampMs)) return abrupt;
  // The card stays busy for the period of its last pulse, which at a very low rate is seconds. No pulse is lost.
  const { startRate, step } = axis.currentMove;
  const rate = currentRate(axis);
  const atStartRate = rate <= startRate + rateUnit(axis.currentMove);
  const forced = sendStop(axis, "immediate");
  abrupt ||= forced.abrupt && !atStartRate;
  if (yield* stopsWithin(axis, atStartRate ? 1000 / Math.max(rate - 0.5, step) : 0)) return abrupt;
  throw axis.error("TIMEOUT", phrase("axis.doesNotStop"));
}

/** A servo still moves after the last pulse, until its following error is gone. */
export function* untilEncoderSettles({ counters, clock, settings }: Axis): Steps {
  if (!counters.hasEncoder) return;
  const deadline = clock.now() + settings.inPositionTimeout;
  for (let changed = true; changed && clock.now() < deadline;) {
    const count = counters.position();
    changed = yield* until(clock, () => Math.abs(counters.position() - count) > 1, ENCODER_SETTLED_MS);
  }
}

/** Makes the counters match the slide's position, once the axis is at rest. */
export function* settleCounters(axis: Axis, lostPulses: boolean): Steps {
  const { counters } = axis;
  if (!lostPulses && counters.backlash.takeUpPulses === 0) return;
  yield* untilEncoderSettles(axis);
  if (counters.backlash.takeUpPulses !== 0) counters.removeTakeUpPulses();
  if (lostPulses) axis.recoverPosition();
}

/** For a call whose failure must not end the work around it. Returns the error, if there is one. */
function tryCall(call: () => unknown): unknown {
  try {
    call();
    return undefined;
  } catch (error) {
    return error;
  }
}
