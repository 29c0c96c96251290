import type { Point } from "../../contract/program";
import { curve, distance, distanceToChord } from "./curve";
import type { InputSegment } from "./look-ahead";

/** Bounds the work for each line. */
const MAX_MERGED = 32;

/** Merges lines that are too short to queue at their speed, while the result stays within the tolerance. */
export class Merger {
  private pending: InputSegment | undefined;
  private skipped: Point[] = [];

  constructor(
    private readonly tolerance: number,
    /** The least time that a blended segment may take, in seconds. */
    private readonly minTime: number,
    private readonly emit: (segment: InputSegment) => void,
  ) {}

  /** The length of the line that has not been passed on yet. */
  get pendingLength(): number {
    return this.pending?.curve.length ?? 0;
  }

  /** Returns how far along the pending line the segment begins. */
  add(segment: InputSegment): number {
    const { pending } = this;
    if (pending && this.canMerge(pending, segment)) {
      this.skipped.push(pending.curve.to);
      const { deviation, isChord, ramps } = segment;
      // A start from the line that was running must leave none of its parts out.
      const { line } = pending;
      const speed = Math.min(pending.speed, segment.speed);
      this.pending = {
        curve: curve(pending.curve.from, segment.curve.to),
        line,
        speed,
        deviation,
        isChord,
        ramps,
      };
      return pending.curve.length;
    }
    this.flush();
    this.pending = segment;
    return 0;
  }

  /** Limits how far the corner at the end of the newest segment may be cut. */
  limitDeviation(deviation: number): void {
    if (this.pending && deviation < this.pending.deviation) this.pending = { ...this.pending, deviation };
  }

  flush(): void {
    if (this.pending) this.emit(this.pending);
    this.pending = undefined;
    if (this.skipped.length > 0) this.skipped = [];
  }

  private canMerge(pending: InputSegment, next: InputSegment): boolean {
    const { from, to, length } = pending.curve;
    const tolerance = Math.min(this.tolerance, pending.deviation);
    const isNear = (point: Point): boolean => distanceToChord(point, from, next.curve.to) < tolerance;
    return (
      Math.min(length, next.curve.length) < pending.speed * this.minTime &&
      // A chord has already used the whole tolerance.
      !pending.isChord &&
      !next.isChord &&
      Math.abs(pending.speed / next.speed - 1) < 0.02 &&
      this.skipped.length < MAX_MERGED &&
      // Merging a line that turns back would drop some or all of the travel.
      distance(from, next.curve.to) > length &&
      isNear(to) &&
      this.skipped.every(isNear)
    );
  }
}
