import { MotionError } from "../../contract/errors";
import { phrase } from "../../contract/phrase";
import type { Axis } from "../axis/axis";
import { requireInCounterRange } from "../axis/checks";

/** Two neighbours in a list, in units. `number` counts from 1, and is that of `position`. */
interface Pair {
  readonly number: number;
  readonly previous: number;
  readonly position: number;
}

/** A flow's positions in pulses. A long list is added in parts, so that no scan has to wait for all of it. */
export class PositionList {
  readonly pulses: Int32Array;
  length = 0;
  /** The smallest distance between two neighbours. */
  minGap = Infinity;
  private last = 0;
  private rangeError: MotionError | undefined;
  /** The first pairs that rule out each direction. */
  private notRising: Pair | undefined;
  private notFalling: Pair | undefined;

  constructor(
    readonly axis: Axis,
    total: number,
  ) {
    this.pulses = new Int32Array(total);
  }

  /** An error is kept for `requireInRange`. */
  add(positions: readonly number[]): this {
    try {
      if (!this.rangeError) for (const position of positions) this.addOne(position);
    } catch (error) {
      this.rangeError = MotionError.from(error);
    }
    return this;
  }

  requireInRange(): void {
    const { axis, length, pulses, rangeError } = this;
    if (rangeError) throw rangeError;
    if (pulses.length === 0) throw axis.error("INVALID_INPUT", phrase("compare.emptyList"));
    if (length !== pulses.length) throw axis.error("CARD_OFFLINE", phrase("compare.listIncomplete"));
  }

  requireSorted(sign: number): void {
    const pair = sign > 0 ? this.notRising : this.notFalling;
    if (!pair) return;
    const { scale } = this.axis;
    const { number, previous, position } = pair;
    const unsorted = sign > 0 ? "compare.unsortedPositive" : "compare.unsortedNegative";
    const key = scale.pulses(position) === scale.pulses(previous) ? "compare.samePulse" : unsorted;
    const values = { number, position: scale.text(position), previous: scale.text(previous) };
    throw this.axis.error("INVALID_INPUT", phrase(key, values));
  }

  private addOne(position: number): void {
    const { axis, pulses, last: previous } = this;
    requireInCounterRange(axis, position);
    const count = (pulses[this.length++] = axis.scale.pulses(position));
    this.last = position;
    if (this.length === 1) return;
    const gap = count - (pulses[this.length - 2] ?? 0);
    this.minGap = Math.min(this.minGap, Math.abs(gap));
    if (gap <= 0) this.notRising ??= { number: this.length, previous, position };
    if (gap >= 0) this.notFalling ??= { number: this.length, previous, position };
  }
}
