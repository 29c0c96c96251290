import { COUNTER } from "../driver/values";

/** Waits for a counter to count onto a value. */
export interface Watch {
  /** The value, for a counter that counts up (1) or down (-1); undefined for none. */
  awaited(direction: number): number | undefined;
  reached(): void;
}

export function modulo(value: number, modulus: number): number {
  return ((value % modulus) + modulus) % modulus;
}

/** An up/down counter that wraps at its width, or at the end of its ring. */
export class Counter {
  value = 0;
  readonly watches = new Set<Watch>();
  private min: number;
  private size: number;

  constructor(private readonly range: { min: number; max: number } = COUNTER) {
    this.min = range.min;
    this.size = range.max - range.min + 1;
  }

  set(value: number): void {
    const inRange = value >= this.min && value < this.min + this.size;
    this.value = inRange ? value || 0 : this.min + modulo(value - this.min, this.size);
  }

  /** Counts from 0 to one less than a turn; with no turn, over the whole width. */
  setRing(turn?: number): void {
    this.min = turn === undefined ? this.range.min : 0;
    this.size = turn ?? this.range.max - this.range.min + 1;
    this.set(this.value);
  }

  add(counts: number): void {
    if (this.watches.size === 0) return this.set(this.value + counts);
    const direction = Math.sign(counts);
    for (let left = Math.abs(counts); left > 0;) {
      const room = this.room(direction);
      const step = Math.min(left, room);
      this.set(this.value + direction * step);
      left -= step;
      if (step < room) return;
      for (const watch of [...this.watches]) if (watch.awaited(direction) === this.value) watch.reached();
    }
  }

  /** The fewest pulses after which a watch may be reached, at `rate` counts for each pulse. */
  pulsesToWatch(rate: number): number {
    return rate === 0 ? Infinity : Math.floor((this.room(Math.sign(rate)) - 1) / Math.abs(rate)) + 1;
  }

  /** Counts until the counter next shows a value. */
  countsTo(value: number, direction: number): number {
    if (value < this.min || value >= this.min + this.size) return Infinity;
    return modulo((value - this.value) * direction, this.size) || this.size;
  }

  private room(direction: number): number {
    let room = Infinity;
    for (const watch of this.watches) {
      const value = watch.awaited(direction);
      if (value !== undefined) room = Math.min(room, this.countsTo(value, direction));
    }
    return room;
  }
}
