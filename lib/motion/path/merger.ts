import type { Point } from "../../contract/program";
import { curve, distanceToChord } from "./curve";
import type { Leg } from "./look-ahead";

/** Bounds the work for each line. */
const MOST_MERGED = 32;

/** Joins lines that are too short to feed at their speed, as far as one line stays within the tolerance of all. */
export class Merger {
  private held: Leg | undefined;
  private skipped: Point[] = [];

  constructor(
    private readonly tolerance: number,
    /** The least time that a blended segment may take, in seconds. */
    private readonly shortest: number,
    private readonly emit: (leg: Leg) => void,
  ) {}

  add(leg: Leg): void {
    const { held } = this;
    if (held && this.joins(held, leg)) {
      this.skipped.push(held.curve.to);
      this.held = {
        ...leg,
        speed: Math.min(held.speed, leg.speed),
        curve: curve(held.curve.from, leg.curve.to),
      };
    } else {
      this.flush();
      this.held = leg;
    }
  }

  /** The corner at the newest leg's end may be cut by no more than this. */
  tighten(deviation: number): void {
    if (this.held && deviation < this.held.deviation) this.held = { ...this.held, deviation };
  }

  flush(): void {
    if (this.held) this.emit(this.held);
    this.held = undefined;
    if (this.skipped.length > 0) this.skipped = [];
  }

  private joins(held: Leg, next: Leg): boolean {
    const { from, to, length } = held.curve;
    const tolerance = Math.min(this.tolerance, held.deviation);
    const isNear = (point: Point): boolean => distanceToChord(point, from, next.curve.to) < tolerance;
    return (
      length < held.speed * this.shortest &&
      // A chord has used the tolerance up.
      !held.isChord &&
      !next.isChord &&
      Math.abs(held.speed / next.speed - 1) < 0.02 &&
      this.skipped.length < MOST_MERGED &&
      // A line that turns back would take away some of the way, or all of it.
      curve(from, next.curve.to).length > length &&
      isNear(to) &&
      this.skipped.every(isNear)
    );
  }
}
