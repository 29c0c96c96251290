// Decides whether a motion succeeded. The card also reports "stopped" after a limit, so the counters decide.
import { phrase } from "../../contract/phrase";
import { IO, MOTION } from "../../driver/values";
import { until, type Steps } from "../core/steps";
import type { Axis } from "./axis";
import { EncoderFault, Fault, faultAtRest } from "./faults";
import { sendStop, settleCounters, untilStopped } from "./stopping";

/** Waits until the card has ended the motion. Throws a Fault if something stopped the motion early. */
export function* untilAtRest(axis: Axis): Steps {
  const { inPositionTimeout } = axis.settings;
  const pulsing = (): boolean => axis.pulsing;
  const waitsForDrive = (): boolean =>
    axis.motionStatus === MOTION.waitsForInPosition ||
    (axis.coupling === "chain" && axis.signals.waitForInPosition && !(axis.io & IO.inPosition));
  while (axis.moving || waitsForDrive()) {
    if (pulsing()) yield pulsing;
    else if (!(yield* until(axis.clock, () => !waitsForDrive(), inPositionTimeout))) {
      const text = phrase("axis.inPositionTimeout", { timeout: inPositionTimeout });
      throw new Fault(axis, "TIMEOUT", text, "immediate");
    }
  }
  const fault = faultAtRest(axis);
  if (fault) throw fault;
  yield* settleCounters(axis, false);
}

/** A ramped stop within a job. Unlike a stop command, it keeps the queued commands. */
export function* rampDown(axis: Axis): Steps {
  const sent = sendStop(axis, "ramp");
  // The last scan is older than the stop, so wait for the next.
  yield;
  if (yield* untilStopped(axis, "ramp", sent)) yield* settleCounters(axis, true);
  yield* untilAtRest(axis);
}

/** For a motion that should still be running. Always throws: the cause, or that the card shows none. */
export function* failUnexpectedStop(axis: Axis): Steps {
  yield* untilAtRest(axis);
  const text = phrase("axis.stoppedUnexpectedly", { position: axis.scale.text(axis.position()) });
  throw new Fault(axis, "POSITION_MISSED", text, "immediate");
}

/** Throws unless the command counter is exactly on `count`, and the encoder comes within its window. */
export function* confirmArrival(axis: Axis, count: number): Steps {
  const { scale, counters, settings } = axis;
  const at = (pulses: number): string => scale.pulsesText(pulses);
  const command = counters.command();
  if (command !== count) {
    const text = phrase("axis.stoppedOffTarget", { position: at(command), target: at(count) });
    throw new Fault(axis, "POSITION_MISSED", text, "immediate");
  }
  const window = scale.pulses(settings.inPositionWindow);
  if (yield* until(axis.clock, () => Math.abs(counters.lag()) <= window, settings.inPositionTimeout)) return;
  const text = phrase("axis.encoderOffTarget", {
    position: at(counters.position()),
    window: at(window),
    target: at(count),
  });
  throw new EncoderFault(axis, "POSITION_MISSED", text);
}

/** Call it at rest, before a motion or a homing relies on the encoder's count. */
export function requireSoundEncoder(axis: Axis): void {
  if (!axis.counters.encoderWatch.missedPulses) return;
  const lag = axis.scale.pulsesText(Math.abs(axis.counters.lag()));
  throw new EncoderFault(axis, "POSITION_MISSED", phrase("axis.encoderStoodStill", { lag }));
}
