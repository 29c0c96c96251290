// The card's interrupts, shared by all subscribers. They wake the scan early, and report what a scan can miss.
import { ignoringErrors } from "../../contract/ignoring-errors";
import { codeOf, LibraryError } from "../../driver/errors";
import type { Axis } from "../axis/axis";
import type { Card, Feature } from "../core/card";

/** Short, because closing the library must wait until `int_wait` returns. */
const WAIT_MS = 50;
const REQUIRED_FUNCTIONS = [
  "int_control",
  "int_wait",
  "int_check",
  "set_int_factor",
  "get_int_status",
] as const;

/** A mask of `INTERRUPT` for each axis. Errors cannot be masked, so 0 asks for those alone. */
export type Factors = ReadonlyMap<Axis, number>;

export interface InterruptStatus {
  readonly events: number;
  readonly errors: number;
}

const NO_INTERRUPT: InterruptStatus = { events: 0, errors: 0 };

export class Interrupts implements Feature {
  /** Counts also those who ask for no interrupt, and rely on the scan alone. */
  subscribers = 0;
  private readonly requests = new Set<Factors>();
  private readonly armed = new Map<Axis, number>();
  private readonly statuses = new Map<Axis, InterruptStatus>();
  private on = false;
  /** Counts the times that interrupts were turned on. */
  private starts = 0;
  private listening = false;
  private closed = false;

  constructor(private readonly card: Card) {}

  /** Enables the factors if the card has interrupts. Returns a function that unsubscribes. */
  subscribe(factors: Factors): () => void {
    this.subscribers++;
    if (factors.size > 0) {
      this.requests.add(factors);
      this.tryOrSwitchOff(() => this.arm());
    }
    let subscribed = true;
    return () => {
      if (subscribed) this.subscribers--;
      subscribed = false;
      if (this.requests.delete(factors) && this.on) this.tryOrSwitchOff(() => this.arm());
    };
  }

  /** What the interrupts reported since the scan before this one. */
  statusOf(axis: Axis): InterruptStatus {
    return this.statuses.get(axis) ?? NO_INTERRUPT;
  }

  scan(): void {
    this.statuses.clear();
    if (!this.on) return;
    this.tryOrSwitchOff(() => {
      const { library, cardNo, axes } = this.card;
      // This reads and clears every axis's interrupt status, stop causes included, and allows the next interrupt.
      library.int_check(cardNo);
      for (const axis of axes) this.statuses.set(axis, this.read(axis));
    });
  }

  close(): void {
    this.closed = true;
    if (this.on) this.switchOff();
  }

  private read(axis: Axis): InterruptStatus {
    const { event_int: events, error_int: errors } = axis.chip.get_int_status();
    axis.keepStopCauses(errors);
    return { events, errors };
  }

  private arm(): void {
    const { library, model, cardNo, axes } = this.card;
    if (this.closed || !model.interrupts || !REQUIRED_FUNCTIONS.every((name) => library.has(name))) return;
    if (this.requests.size === 0) return this.switchOff();
    for (const axis of axes) {
      let factors = 0;
      for (const request of this.requests) factors |= request.get(axis) ?? 0;
      // An earlier owner of the card may have left factors armed.
      if (this.on && factors === this.armed.get(axis)) continue;
      this.armed.set(axis, factors);
      axis.chip.set_int_factor(factors);
    }
    if (this.on) return;
    // Discard the library's old status. Turning interrupts on clears the chip's status, so save the stop causes
    // first.
    for (const axis of axes) axis.chip.get_int_status();
    for (const axis of axes) axis.readStopCauses();
    library.int_control(cardNo, 1);
    this.starts++;
    this.on = true;
    if (!this.listening) void this.listen();
  }

  private async listen(): Promise<void> {
    const { card } = this;
    this.listening = true;
    while (this.on) {
      const { starts } = this;
      try {
        await card.library.int_wait(card.cardNo, WAIT_MS);
        card.scan();
      } catch (error) {
        const timedOut = error instanceof LibraryError && error.code === codeOf("WaitInterruptTimeout");
        // Turning interrupts off makes a running wait fail, and they may be on again by now.
        if (!timedOut && this.on && starts === this.starts) this.switchOff();
      }
    }
    this.listening = false;
  }

  /** When interrupts fail the scan carries on alone, until the next request tries them again. */
  private tryOrSwitchOff(action: () => void): void {
    try {
      action();
    } catch {
      this.switchOff();
    }
  }

  private switchOff(): void {
    const { library, cardNo } = this.card;
    this.on = false;
    // Nobody waits for them any more, so interrupts that stay on do no harm.
    ignoringErrors(() => {
      library.int_control(cardNo, 0);
      for (const [axis, factors] of this.armed) if (factors !== 0) axis.chip.set_int_factor(0);
    });
    this.armed.clear();
  }
}
