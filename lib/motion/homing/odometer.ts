import type { Axis } from "../axis/axis";
import type { Feature } from "../core/card";

/** Allows for the time between reading the clock and reading the counter. */
const SLACK_MS = 2;

/** Measures how far an axis travels in a homing, in which the card may clear its counter at any moment. */
export class Odometer implements Feature {
  /** Signed, and short by one scan's travel at most. */
  pulses = 0;
  private lastCount: number;
  private lastTime: number;

  constructor(
    private readonly axis: Axis,
    /** The homing's speed, in pulses a second. */
    private readonly rate: number,
  ) {
    this.lastCount = axis.counters.unwrapped();
    this.lastTime = axis.clock.now();
  }

  scan(): void {
    const [count, time] = [this.axis.counters.unwrapped(), this.axis.clock.now()];
    const step = count - this.lastCount;
    // A step that the axis cannot have made is the card clearing its counter.
    if (Math.abs(step) <= 1 + (this.rate * (time - this.lastTime + SLACK_MS)) / 1000) this.pulses += step;
    [this.lastCount, this.lastTime] = [count, time];
  }
}
