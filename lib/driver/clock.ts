/** The time that a card and its driver run on, in milliseconds. */
export interface Clock {
  now(): number;
  /** Runs the callback once after the delay. Returns a function that cancels the callback. */
  after(delay: number, callback: () => void): () => void;
  /** Like `after`, but without a timer's minimum delay. Simulated clocks do not need it. */
  soon?(callback: () => void): () => void;
  /** The timer tick that the system may fall back to at any moment, with no warning. */
  readonly coarsestTick?: number;
}

const WINDOWS_DEFAULT_TICK_MS = 15.625;

export const realClock: Clock = {
  coarsestTick: process.platform === "win32" ? WINDOWS_DEFAULT_TICK_MS : undefined,
  now: () => performance.now(),
  after(delay, callback) {
    const timer = setTimeout(callback, delay);
    return () => clearTimeout(timer);
  },
  soon(callback) {
    const immediate = setImmediate(callback);
    return () => clearImmediate(immediate);
  },
};
