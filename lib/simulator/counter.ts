import { COUNTER } from "../driver/values";

/** Waits for a counter to count onto a value. */
export interface Watch {
  /** The value, for a counter that counts up (1) or down (-1); undefined for none. */
  awaited(direction: number): number | undefined;
  reached(direction: number): void;
}

export function modulo(value: number, modulus: number): number {
  return ((value % modulus) + modulus) % modulus;
}

/** An up/down counter that wraps at its width, or at the end of its ring. */
export class Counter {
  value = 0;
  /** The counts of one turn. A value outside the ring counts on as usual, until it comes inside. */
  ring: number | undefined;
  readonly watches = new Set<Watch>();

  constructor(private readonly range: { min: number; max: number } = COUNTER) {}

  get outsideRing(): boolean {
    return this.ring !== undefined && (this.value < 0 || this.value >= this.ring);
  }

  set(value: number): void {
    const { min, max } = this.range;
    this.value = value >= min && value <= max ? value || 0 : min + modulo(value - min, max - min + 1);
  }

  add(counts: number): void {
    if (this.watches.size === 0 && !this.outsideRing) return this.set(this.after(counts));
    const direction = Math.sign(counts);
    for (let left = Math.abs(counts); left > 0;) {
      const room = this.countsToWatch(direction);
      const step = Math.min(left, room);
      const awaited = [...this.watches].map((watch) => [watch, watch.awaited(direction)] as const);
      this.set(this.after(direction * step));
      left -= step;
      if (step < room) return;
      for (const [watch, value] of awaited) if (value === this.value) watch.reached(direction);
    }
  }

  /** The value after so many more counts. */
  after(counts: number): number {
    const { ring, value } = this;
    return ring === undefined || this.outsideRing ? value + counts : modulo(value + counts, ring);
  }

  /** The fewest pulses after which a watch may be reached, at `rate` counts for each pulse. */
  pulsesToWatch(rate: number): number {
    return rate === 0 ? Infinity : Math.floor((this.countsToWatch(Math.sign(rate)) - 1) / Math.abs(rate)) + 1;
  }

  /** Counts until the counter next shows a value. */
  countsTo(value: number, direction: number): number {
    const { ring, range } = this;
    const [min, size] =
      ring === undefined || this.outsideRing ? [range.min, range.max - range.min + 1] : [0, ring];
    if (value < min || value >= min + size) return Infinity;
    return modulo((value - this.value) * direction, size) || size;
  }

  private countsToWatch(direction: number): number {
    let room = this.outsideRing
      ? this.countsTo(direction > 0 ? 0 : (this.ring ?? 1) - 1, direction)
      : Infinity;
    for (const watch of this.watches) {
      const value = watch.awaited(direction);
      if (value !== undefined) room = Math.min(room, this.countsTo(value, direction));
    }
    return room;
  }
}
