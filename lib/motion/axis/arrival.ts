// Decides whether a motion worked. The card also reports "stopped" after a limit, so the counters decide.
import { phrase } from "../../contract/phrase";
import { IO, MOTION } from "../../driver/values";
import { until, type Steps } from "../core/steps";
import type { Axis } from "./axis";
import { Fault, faultAtRest } from "./faults";
import { sendStop, settleCounters, untilStopped } from "./stopping";

/** Waits until the card has ended its motion, and throws if anything but its end stopped it. */
export function* untilAtRest(axis: Axis): Steps {
  const { inPositionTimeout } = axis.settings;
  const pulsing = (): boolean => axis.pulsing;
  const awaitsDrive = (): boolean =>
    axis.motionStatus === MOTION.waitsForInPosition ||
    (axis.coupling === "chain" && axis.signals.waitForInPosition && !(axis.io & IO.inPosition));
  while (axis.moving || awaitsDrive()) {
    if (pulsing()) yield pulsing;
    else if (!(yield* until(axis.clock, () => !awaitsDrive(), inPositionTimeout))) {
      const text = phrase("axis.inPositionTimeout", { timeout: inPositionTimeout });
      throw new Fault(axis, "TIMEOUT", text, "immediate");
    }
  }
  const fault = faultAtRest(axis);
  if (fault) throw fault;
  yield* settleCounters(axis, false);
}

/** A stop that is part of a job, so that what waits in the queue stays there. */
export function* rampDown(axis: Axis): Steps {
  const sent = sendStop(axis, "ramp");
  // What the last scan saw is older than the stop.
  yield;
  if (yield* untilStopped(axis, "ramp", sent)) yield* settleCounters(axis, true);
  yield* untilAtRest(axis);
}

/** For a motion that should not have ended. Throws its cause, or that none shows. */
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
  throw new Fault(axis, "POSITION_MISSED", text);
}
