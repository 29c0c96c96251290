import type { Clock } from "../driver/clock";
import { codeOf, LibraryError } from "../driver/errors";
import type { LibraryErrorName } from "../driver/errors";

interface Waiter {
  readonly deadline: number;
  end(failure?: LibraryErrorName): void;
}

/** The card's interrupt line, and those who wait on it. One interrupt is kept for the next wait. */
export class Interrupts {
  enabled = false;
  failing = false;
  private signalled = false;
  private waiters: Waiter[] = [];
  private cancelWake?: () => void;

  constructor(
    private readonly clock: Clock,
    private readonly card: { catchUp(): void; horizon(limit: number): number },
  ) {}

  signal(): void {
    this.signalled ||= this.enabled;
  }

  enable(on: boolean): void {
    this.enabled = on;
    this.signalled &&= on;
  }

  wait(timeout: number): Promise<void> {
    return new Promise((resolve, reject) => {
      this.waiters.push({
        deadline: this.clock.now() + timeout,
        end: (failure) => (failure ? reject(new LibraryError(codeOf(failure))) : resolve()),
      });
      this.serve();
    });
  }

  /** Fails those who wait, as when the library closes. */
  abandon(): void {
    this.cancelWake?.();
    for (const waiter of this.waiters.splice(0)) waiter.end("WaitInterruptFailed");
  }

  /** Ends the waits that are due. The card is lazy, so for the rest it is woken at its next event. */
  serve(): void {
    if (this.waiters.length === 0) return;
    if (this.failing) return this.abandon();
    this.cancelWake?.();
    const now = this.clock.now();
    if (this.signalled) this.waiters.shift()?.end();
    this.signalled = false;
    for (const waiter of this.waiters) if (waiter.deadline <= now) waiter.end("WaitInterruptTimeout");
    this.waiters = this.waiters.filter(({ deadline }) => deadline > now);
    if (this.waiters.length === 0) return;
    const next = this.card.horizon(Math.min(...this.waiters.map(({ deadline }) => deadline)));
    // Never a delay so small that adding it to the time changes nothing.
    this.cancelWake = this.clock.after(Math.max(next - now, 1e-9, now * Number.EPSILON), () => {
      this.card.catchUp();
      this.serve();
    });
  }
}
