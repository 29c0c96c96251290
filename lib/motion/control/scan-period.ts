// The scan asks for a timer of 1 ms, but the system decides what it gets. Windows' default is 15.6 ms.
import { RingBuffer } from "../../contract/ring-buffer";
import type { Clock } from "../../driver/clock";
import { SCAN_MS, type Feature } from "../core/card";

/** The period is the median of this many readings, so that a lone stall does not count. */
const READINGS = 15;
/** While the timer keeps to this period, it is read only now and then, to save wake-ups. */
const ON_TIME_MS = 2.5;
const PAUSE_MS = 200;
/** Allows for a timer's jitter, and for moves that rounding has made shorter. */
const MARGIN = 1.1;

/** Measures how often the scan runs while something moves or is watched. */
export class ScanPeriod implements Feature {
  private readonly readings = new RingBuffer<number>(READINGS);
  private median: number | undefined;
  private pausedUntil = -Infinity;
  private cancelTimer: (() => void) | undefined;

  constructor(private readonly clock: Clock) {}

  /** In ms. */
  get period(): number {
    if (this.median !== undefined) return this.median;
    const sorted = this.readings.items().sort((a, b) => a - b);
    return (this.median = Math.max(SCAN_MS, sorted[(sorted.length - 1) >> 1] ?? 0));
  }

  /**
   * The least time that a blended move may take, in ms. The card holds two moves behind the running one. These
   * must last for two periods, in case one scan is missed, and for one tick of a timer that turns coarse.
   */
  get shortestMove(): number {
    return MARGIN * Math.max(this.period, (this.clock.coarsestTick ?? 0) / 2);
  }

  /** A timer of its own needs no call to the card, and also works at rest, when scans are slow on purpose. */
  scan(): void {
    const began = this.clock.now();
    if (this.cancelTimer || began < this.pausedUntil) return;
    this.cancelTimer = this.clock.after(SCAN_MS, () => {
      const reading = this.clock.now() - began;
      this.cancelTimer = this.median = undefined;
      this.readings.add(reading);
      if (this.readings.count >= READINGS && Math.max(reading, this.period) <= ON_TIME_MS)
        this.pausedUntil = began + PAUSE_MS;
    });
  }

  close(): void {
    this.cancelTimer?.();
  }
}
