// The card's interrupts, shared by all who want some. They wake the scan early and add what it can miss.
import { codeOf, LibraryError } from "../../driver/errors";
import type { Axis } from "../axis/axis";
import type { Card, Feature } from "../core/card";

/** Closing the library has to sit out one wait. */
const WAIT_MS = 50;
const NEEDED = ["int_control", "int_wait", "int_check", "set_int_factor", "get_int_status"] as const;

/** A mask of `INTERRUPT` for each axis. Errors cannot be masked, so 0 asks for those alone. */
export type Factors = ReadonlyMap<Axis, number>;

export interface InterruptWords {
  readonly events: number;
  readonly errors: number;
}

const SILENT: InterruptWords = { events: 0, errors: 0 };

export class InterruptLine implements Feature {
  private readonly requests = new Set<Factors>();
  private readonly armed = new Map<Axis, number>();
  private readonly words = new Map<Axis, InterruptWords>();
  private on = false;
  /** Counts the times that interrupts were turned on. */
  private starts = 0;
  private listening = false;
  private closed = false;

  constructor(private readonly card: Card) {}

  /** Arms the factors where the card can. Returns a function that takes the request back. */
  want(factors: Factors): () => void {
    if (factors.size === 0) return () => undefined;
    this.requests.add(factors);
    this.attempt(() => this.arm());
    return () => {
      this.requests.delete(factors);
      if (this.on) this.attempt(() => this.arm());
    };
  }

  /** What the interrupts reported since the scan before this one. */
  wordsOf(axis: Axis): InterruptWords {
    return this.words.get(axis) ?? SILENT;
  }

  scan(): void {
    this.words.clear();
    if (!this.on) return;
    this.attempt(() => {
      const { library, settings, axes } = this.card;
      // This takes every axis's words off the chip, stop causes included, and lets the next interrupt through.
      library.int_check(settings.cardNo);
      for (const axis of axes) this.words.set(axis, this.read(axis));
    });
  }

  close(): void {
    this.closed = true;
    if (this.on) this.switchOff();
  }

  private read(axis: Axis): InterruptWords {
    const { event_int: events, error_int: errors } = axis.chip.get_int_status();
    axis.keepStopCauses(errors);
    return { events, errors };
  }

  private arm(): void {
    const { library, model, settings, axes } = this.card;
    if (this.closed || !model.interrupts || !NEEDED.every((name) => library.has(name))) return;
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
    // The library may hold old words. Turning interrupts on clears the chip's, so the stop causes are kept first.
    for (const axis of axes) axis.chip.get_int_status();
    for (const axis of axes) axis.readStopCauses();
    library.int_control(settings.cardNo, 1);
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
        await card.library.int_wait(card.settings.cardNo, WAIT_MS);
        card.scan();
      } catch (error) {
        const timedOut = error instanceof LibraryError && error.code === codeOf("WaitInterruptTimeout");
        // Turning interrupts off fails a wait, and they may be on again by now.
        if (!timedOut && this.on && starts === this.starts) this.switchOff();
      }
    }
    this.listening = false;
  }

  /** When interrupts fail the scan carries on alone, until the next request tries them again. */
  private attempt(action: () => void): void {
    try {
      action();
    } catch {
      this.switchOff();
    }
  }

  private switchOff(): void {
    const { library, settings } = this.card;
    this.on = false;
    try {
      library.int_control(settings.cardNo, 0);
      for (const [axis, factors] of this.armed) if (factors !== 0) axis.chip.set_int_factor(0);
    } catch {
      // Nobody waits for them any more, so interrupts that stay on do no harm.
    }
    this.armed.clear();
  }
}
