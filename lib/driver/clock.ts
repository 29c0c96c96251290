/** The time that a card and its driver run on, in milliseconds. */
export interface Clock {
  now(): number;
  /** Runs the callback once after the delay. The result cancels it. */
  after(delay: number, callback: () => void): () => void;
  /** The same without a timer's least delay. Simulated time has no use for it. */
  soon?(callback: () => void): () => void;
}

export const realClock: Clock = {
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
