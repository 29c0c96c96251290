import type { Clock } from "../driver/clock";
import { codeOf, LibraryError, type LibraryErrorName } from "../driver/errors";

interface Waiter {
  readonly deadline: number;
  end(failure?: LibraryErrorName): void;
}

interface InterruptWords {
  error_int: number;
  event_int: number;
}

/** An axis's two interrupt words in the chip. */
interface Source {
  readonly index: number;
  stopCauses: number;
  events: number;
}

/**
 * The card's interrupt line, and the `int_wait` calls that wait on it. One interrupt is kept for the next wait, and the line is
 * then masked until `int_check`.
 */
export class Interrupts {
  enabled = false;
  failing = false;
  private masked = false;
  private signalled = false;
  /** The library's copy of each axis's words. */
  private readonly fetched = new Map<number, InterruptWords>();
  private waiters: Waiter[] = [];
  private cancelWake?: () => void;

  constructor(
    private readonly clock: Clock,
    private readonly card: { axes: readonly Source[]; catchUp(): void; nextEventTime(limit: number): number },
  ) {}

  signal(): void {
    if (this.enabled && !this.masked) this.signalled = this.masked = true;
  }

  /** Turning interrupts on throws away what the chip holds, its stop causes too. */
  enable(on: boolean): void {
    this.enabled = on;
    this.signalled = this.masked = false;
    if (on) for (const axis of this.card.axes) axis.stopCauses = axis.events = 0;
    else this.failWaiters();
  }

  /** Moves the words from the chip into the library, over any that were not read. Gives the mask of their axes. */
  check(): number {
    let mask = 0;
    for (const axis of this.card.axes.filter(({ events, stopCauses }) => events || stopCauses)) {
      this.fetched.set(axis.index, { error_int: axis.stopCauses, event_int: axis.events >>> 0 });
      axis.stopCauses = axis.events = 0;
      mask |= 1 << axis.index;
    }
    this.masked = false;
    return mask;
  }

  takeWords(index: number): InterruptWords {
    const words = this.fetched.get(index) ?? { error_int: 0, event_int: 0 };
    this.fetched.delete(index);
    return words;
  }

  /** A timeout of 0 does not wait, but wakes another waiter. */
  wait(timeout: number): Promise<void> {
    if (!this.enabled) return Promise.reject(new LibraryError(codeOf("WaitInterruptFailed")));
    if (timeout === 0) {
      this.signalled = true;
      return Promise.resolve(this.updateWaiters());
    }
    return new Promise((resolve, reject) => {
      this.waiters.push({
        deadline: this.clock.now() + timeout,
        end: (failure) => (failure ? reject(new LibraryError(codeOf(failure))) : resolve()),
      });
      this.updateWaiters();
    });
  }

  private failWaiters(): void {
    this.cancelWake?.();
    for (const waiter of this.waiters.splice(0)) waiter.end("WaitInterruptFailed");
  }

  /** Ends the waits that are due. The card has no timer of its own, so for the other waits this sets one for its next event. */
  updateWaiters(): void {
    if (this.waiters.length === 0) return;
    if (this.failing) return this.failWaiters();
    this.cancelWake?.();
    const now = this.clock.now();
    if (this.signalled) this.waiters.shift()?.end();
    this.signalled = false;
    for (const waiter of this.waiters) if (waiter.deadline <= now) waiter.end("WaitInterruptTimeout");
    this.waiters = this.waiters.filter(({ deadline }) => deadline > now);
    if (this.waiters.length === 0) return;
    const next = this.card.nextEventTime(Math.min(...this.waiters.map(({ deadline }) => deadline)));
    // Never a delay so small that adding it to the time changes nothing.
    this.cancelWake = this.clock.after(Math.max(next - now, 1e-9, now * Number.EPSILON), () => {
      this.card.catchUp();
      this.updateWaiters();
    });
  }
}
