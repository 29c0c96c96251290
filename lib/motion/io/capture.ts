// Waits for the position latch.
import type { MotionError } from "../../contract/errors";
import type { AbortReason } from "../../contract/outcome";
import { phrase } from "../../contract/phrase";
import type { CaptureNotice, CaptureRequest } from "../../contract/requests/io";
import { IO } from "../../driver/values";
import type { Axis } from "../axis/axis";
import type { Card, Feature } from "../core/card";
import type { Caller } from "../core/job";
import { latchedPosition, latchedValue } from "./latch-counters";

/** The signals are read before the counters, so a latch can be older than the last scan's position. */
const POSITIONS_KEPT = 3;

export type CaptureResult = { value: number } | AbortReason | MotionError;

/** One wait for a latch. It uses only the input's level and the latched values, as most models have no interrupt. */
export class Capture {
  /** Moves on during a hold, as the time-out stands still. */
  private began: number;
  private polledAt: number;
  private readonly old: { position: number; value: number };
  private wasOn: boolean;
  private recentPositions: number[];

  constructor(
    private readonly card: Card,
    readonly axis: Axis,
    private readonly request: CaptureRequest,
    readonly caller: Caller<CaptureNotice>,
  ) {
    this.began = this.polledAt = card.clock.now();
    this.wasOn = (axis.io & IO.latch) !== 0;
    this.recentPositions = [axis.counters.position()];
    this.old = this.readLatch();
  }

  /** Returns undefined while the capture is still waiting. */
  poll(): CaptureResult | undefined {
    const { axis, card, request } = this;
    const now = card.clock.now();
    if (card.machine.isInCycle(this.caller) && card.machine.state === "held")
      this.began += now - this.polledAt;
    this.polledAt = now;
    const isOn = (axis.io & IO.latch) !== 0;
    const rose = isOn && !this.wasOn;
    this.wasOn = isOn;
    const changed =
      latchedPosition(axis) !== this.old.position || latchedValue(axis, request.counter) !== this.old.value;
    // Read again, as the latch may have come between the two readings above.
    const latched = rose || changed ? this.readLatch() : undefined;
    this.recentPositions = [...this.recentPositions.slice(1 - POSITIONS_KEPT), axis.counters.position()];
    if (latched) return this.staleLatchError(latched.position) ?? { value: latched.value };
    if (request.stop !== "none" && card.scheduler.stoppedSince([axis], this.caller)) return "stopped";
    if (now - this.began < request.timeout) return undefined;
    const key = isOn ? "io.latchAlwaysOn" : "io.latchTimeout";
    return axis.error("TIMEOUT", phrase(key, { timeout: request.timeout }));
  }

  private readLatch(): { position: number; value: number } {
    return { position: latchedPosition(this.axis), value: latchedValue(this.axis, this.request.counter) };
  }

  /** A new latch lies within the range that the axis has just covered. Anything else is an old value. */
  private staleLatchError(latched: number): MotionError | undefined {
    const { scale, settings } = this.axis;
    const offsets = this.recentPositions.map((position) => scale.between(latched, position));
    const window = scale.pulses(settings.inPositionWindow);
    if (Math.min(...offsets) <= window && Math.max(...offsets) >= -window) return undefined;
    const text = phrase("io.latchIsStale", {
      latched: scale.pulsesText(latched),
      position: scale.text(this.axis.position()),
    });
    return this.axis.error("POSITION_MISSED", text);
  }
}

export class Captures implements Feature {
  readonly waiting = new Map<Capture, (result: CaptureResult) => void>();

  constructor(private readonly card: Card) {}

  get watching(): boolean {
    return this.waiting.size > 0;
  }

  scan(): void {
    for (const [capture, end] of this.waiting) {
      const result = capture.poll();
      if (result) end(result);
    }
  }

  cycleEnded(id: string): void {
    for (const [{ caller }, end] of this.waiting) if (caller.cycle === id) end("stopped");
  }

  close(): void {
    const error = this.card.error("CARD_OFFLINE", phrase("io.offlineBeforeLatch"));
    for (const end of this.waiting.values()) end(error);
  }
}
