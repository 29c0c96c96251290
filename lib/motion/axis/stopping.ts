// Gets a stop to the card whatever fails on the way, and sees it through.
import { MOTION } from "../../driver/values";
import { until } from "../steps";
import type { Steps } from "../steps";
import type { Axis } from "./axis";

export type StopMode = "ramp" | "immediate" | "emergency";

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

function rampSeconds({ port, course }: Axis): number {
  if (course.stopSeconds !== undefined) return course.stopSeconds;
  let rate = 0;
  attempt(() => (rate = port.get_current_speed()));
  // With no reading, the planned rate gives a gentler ramp rather than none.
  return Math.max(0, (rate || course.rate) - course.startRate) / course.decel;
}

export interface SentStop {
  readonly rampMs: number;
  readonly abrupt: boolean;
}

/** A stop that fails is followed by the next harder one. Throws only if a moving axis took none. */
export function sendStop(axis: Axis, mode: StopMode): SentStop {
  const { course, motion, port } = axis;
  try {
    return stopPulses(axis, mode);
  } finally {
    // A card that stayed in a jog mode would start again at the next switch or click.
    if (course.jogMode || motion === MOTION.waitsForJogSwitch || motion === MOTION.waitsForHandwheel)
      attempt(() => port.jog_stop());
  }
}

function stopPulses(axis: Axis, mode: StopMode): SentStop {
  const { port } = axis;
  const pulsing = axis.moving && axis.motion !== MOTION.waitsForInPosition;
  attempt(() => port.cancel_continuous_buffer());
  if (mode === "ramp") {
    const seconds = rampSeconds(axis);
    if (!attempt(() => port.sd_stop(seconds))) return { rampMs: seconds * 1000, abrupt: false };
  }
  const [first, second] =
    mode === "emergency" ? [port.emg_stop, port.imd_stop] : [port.imd_stop, port.emg_stop];
  const error = attempt(first) && attempt(second);
  if (error instanceof Error && axis.moving) throw error;
  return { rampMs: 0, abrupt: pulsing };
}

/** Waits for the end of a stop that was sent. Gives whether it was abrupt in the end. */
export function* untilStopped(axis: Axis, mode: StopMode, sent: SentStop): Steps<boolean> {
  const { clock } = axis;
  let { rampMs, abrupt } = sent;
  if (axis.moving && axis.motion === MOTION.stopped) {
    // A card that shows busy late may have taken the stop before it took the move.
    yield* until(clock, () => !axis.moving || axis.motion !== MOTION.stopped);
    if (axis.underWay) ({ rampMs } = sendStop(axis, mode));
  }
  if (yield* until(clock, () => !axis.moving, rampMs + STOP_GRACE_MS)) return abrupt;
  abrupt = sendStop(axis, "immediate").abrupt || abrupt;
  if (yield* until(clock, () => !axis.moving, STOP_GRACE_MS)) return abrupt;
  throw axis.error("TIMEOUT", "the card does not stop it. Press the emergency stop, and check the card.");
}

/** A servo works off its following error after the last pulse, so its encoder is read only once it is still. */
export function* untilStill(axis: Axis): Steps {
  if (!axis.counters.hasEncoder) return;
  const deadline = axis.clock.now() + axis.settings.inPositionTimeout;
  for (let changed = true; changed && axis.clock.now() < deadline;) {
    const count = axis.counters.position();
    changed = yield* until(axis.clock, () => Math.abs(axis.counters.position() - count) > 1, STILL_MS);
  }
}
