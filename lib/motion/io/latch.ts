// The position latch: its last values, and the wait for its next ones.
import { MotionError } from "../../contract/errors";
import { phrase } from "../../contract/phrase";
import type { Captured, CaptureNotice, CaptureRequest, LatchRequest } from "../../contract/requests/io";
import { INTERRUPT, IO } from "../../driver/values";
import type { Axis } from "../axis/axis";
import type { Caller } from "../core/job";
import { outcomeOf } from "../core/task";
import type { MotionCard } from "../features";
import { Capture, type CaptureResult } from "./capture";
import { latchedValue } from "./latch-counters";

/** Captures that may wait on one card. Each reads the card in every scan. */
const CAPTURE_LIMIT = 32;

export function readLatch(card: MotionCard, { axis, counter }: LatchRequest): number {
  return latchedValue(card.axis(axis), counter);
}

function createCapture(
  card: MotionCard,
  axis: Axis,
  request: CaptureRequest,
  caller: Caller<CaptureNotice>,
): Capture {
  if (card.captures.waiting.size >= CAPTURE_LIMIT) {
    throw axis.error("QUEUE_FULL", phrase("io.tooManyCaptures", { max: CAPTURE_LIMIT }));
  }
  card.scan();
  if (request.stop !== "none" && axis.io & IO.latch) {
    throw axis.error("BUSY", phrase("io.latchAlreadyOn"));
  }
  return new Capture(card, axis, request, caller);
}

/** With a `stop`, the axis is stopped no matter how the capture ends: nothing else protects the probe. */
export function captureLatch(
  card: MotionCard,
  request: CaptureRequest,
  caller: Caller<CaptureNotice>,
): Promise<Captured> {
  const axis = card.axis(request.axis);
  const { stop } = request;
  const began = card.clock.now();

  const finish = async (result: CaptureResult): Promise<Captured> => {
    // A second stop would cancel the commands that came after the first.
    if (stop !== "none" && result !== "stopped") {
      await card.stop([axis], result === "deploy" ? "ramp" : stop, result === "deploy" ? result : "stopped");
    }
    if (result instanceof MotionError) throw result;
    const duration = card.clock.now() - began;
    if (typeof result === "string") return outcomeOf(result, [axis], duration);
    return { ...outcomeOf("done", [axis], duration), ...result };
  };

  if (stop !== "none" && card.scheduler.stoppedSince([axis], caller)) return finish("stopped");
  let capture: Capture;
  try {
    capture = createCapture(card, axis, request, caller);
  } catch (error) {
    // The hold that follows stops the axis, and a stop would abort this command's next try.
    if (card.machine.isInCycle(caller)) throw error;
    return finish(MotionError.from(error, axis.name));
  }
  return new Promise((resolve) => {
    const { waiting } = card.captures;
    const disarm = card.interrupts.subscribe(new Map([[axis, INTERRUPT.latchInput]]));
    const startCountAtRest = axis.moving ? undefined : axis.startCount;
    const end = (result: CaptureResult): void => {
      if (!waiting.delete(capture)) return;
      if (stop !== "none" && axis.startCount === startCountAtRest) caller.notify("idle");
      resolve(finish(result));
      disarm();
    };
    waiting.set(capture, end);
    card.wake();
    caller.notify("armed");
    caller.onCancel(() => end("deploy"));
  });
}
