import type { Clock } from "../driver/clock";

interface Timer {
  readonly due: number;
  readonly callback: () => void;
}

/** Time that moves only when it is told to. */
export class ManualClock implements Clock {
  private time = 0;
  private timers: Timer[] = [];

  now(): number {
    return this.time;
  }

  after(delay: number, callback: () => void): () => void {
    const timer = { due: this.time + Math.max(0, delay), callback };
    this.timers.splice(this.timers.findLastIndex(({ due }) => due <= timer.due) + 1, 0, timer);
    return () => {
      this.timers = this.timers.filter((other) => other !== timer);
    };
  }

  /** When the next timer is due; Infinity with none. */
  get nextDue(): number {
    return this.timers[0]?.due ?? Infinity;
  }

  /** Moves on, running each timer at its own moment. */
  advance(milliseconds: number): void {
    this.advanceTo(this.time + milliseconds);
  }

  advanceTo(end: number): void {
    for (let timer = this.timers[0]; timer && timer.due <= end; timer = this.timers[0]) {
      this.timers.shift();
      this.time = timer.due;
      timer.callback();
    }
    this.time = Math.max(this.time, end);
  }
}
