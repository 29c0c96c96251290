import { realClock, type Clock } from "../driver/clock";
import { ManualClock } from "./manual-clock";

// The real time for which one catch-up may hold the event loop, in ms.
const CATCH_UP_BUDGET_MS = 4;
// Node.js runs a timer with a longer delay at once.
const MAX_DELAY_MS = 2 ** 31 - 1;

/**
 * Simulated time that follows real time, `timeScale` times as fast. Each timer runs at its own simulated
 * moment, so a 1 ms scan sees every millisecond. Where the CPU cannot keep up, the time runs slower.
 */
export class PacedClock implements Clock {
  private readonly simulated = new ManualClock();
  /** The real moment that the simulated time stands for. */
  private anchor: number;
  private wake?: { due: number; cancel: () => void };
  private busy = false;
  private stopped = false;

  constructor(
    private timeScale: number,
    private readonly real: Clock = realClock,
  ) {
    this.anchor = real.now();
  }

  now(): number {
    return this.simulated.now();
  }

  after(delay: number, callback: () => void): () => void {
    const cancel = this.simulated.after(delay, callback);
    this.schedule();
    return () => {
      cancel();
      if (this.simulated.nextDue === Infinity) this.schedule();
    };
  }

  /** Brings the time up to the present, and runs the timers on the way. */
  catchUp(): void {
    if (this.busy || this.stopped) return;
    const { simulated, real } = this;
    const began = real.now();
    const goal = simulated.now() + (began - this.anchor) * this.timeScale;
    // Time that does not fit in the budget is dropped, so that no backlog builds up.
    this.anchor = began;
    this.busy = true;
    try {
      while (!this.stopped && simulated.nextDue <= goal && real.now() - began < CATCH_UP_BUDGET_MS) {
        simulated.advanceTo(simulated.nextDue);
      }
      if (!this.stopped && simulated.nextDue > goal) simulated.advanceTo(goal);
    } finally {
      this.busy = false;
      this.schedule();
    }
  }

  setTimeScale(timeScale: number): void {
    this.timeScale = timeScale;
  }

  /** Stops the clock. It cannot be started again. */
  stop(): void {
    this.stopped = true;
    this.schedule();
  }

  private schedule(): void {
    const due = this.stopped ? Infinity : this.simulated.nextDue;
    if (due === this.wake?.due || (this.busy && !this.stopped)) return;
    this.wake?.cancel();
    this.wake = undefined;
    if (due === Infinity) return;
    const delay = this.anchor + (due - this.now()) / this.timeScale - this.real.now();
    const cancel = this.real.after(Math.min(Math.max(1, Math.ceil(delay)), MAX_DELAY_MS), () => {
      this.wake = undefined;
      this.catchUp();
    });
    this.wake = { due, cancel };
  }
}
