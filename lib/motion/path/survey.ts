// What can be told of a path without moving: its length, its bounds and its look.
import type { Point } from "../../contract/program";
import type { OutlinePoint } from "../../contract/requests/path";
import { chordCount, outerPoints, pointAt, type Curve } from "./curve";
import type { Frame } from "./frame";

const MOST_OUTLINE_POINTS = 2000;
/** An arc is drawn within this share of its radius. */
const OUTLINE_TOLERANCE = 0.002;
const MOST_POINTS_OF_AN_ARC = 256;

type Mark = Omit<OutlinePoint, "positions"> & { point: Point; along: number };

export class Survey {
  length = 0;
  private readonly min: Point;
  private readonly max: Point;
  private marks: Mark[];
  private newest: Mark | undefined;
  /** Points nearer to each other along the path than this are left out. It grows with the path. */
  private spacing = 0;

  constructor(
    private readonly frame: Frame,
    start: Point,
  ) {
    this.min = start.slice();
    this.max = start.slice();
    this.marks = [{ line: 0, rapid: false, point: start, along: 0 }];
  }

  add(shape: Curve, length: number, line: number, rapid: boolean): void {
    this.length += length;
    for (const point of outerPoints(shape)) {
      point.forEach((value, at) => {
        this.min[at] = Math.min(this.min[at] ?? 0, value);
        this.max[at] = Math.max(this.max[at] ?? 0, value);
      });
    }
    const count = Math.min(
      MOST_POINTS_OF_AN_ARC,
      chordCount(shape, OUTLINE_TOLERANCE * (shape.arc?.radius ?? 0)),
    );
    const before = this.newest?.along ?? 0;
    for (let part = 1; part <= count; part++) {
      const along = before + (shape.length * part) / count;
      this.mark({ line, rapid, point: pointAt(shape, part / count), along });
    }
  }

  bounds(): Record<string, { min: number; max: number }> {
    const max = this.frame.positions(this.max);
    const entries = Object.entries(this.frame.positions(this.min));
    return Object.fromEntries(entries.map(([name, min]) => [name, { min, max: max[name] ?? min }]));
  }

  outline(): OutlinePoint[] {
    const { marks, newest } = this;
    return (newest && newest !== marks.at(-1) ? [...marks, newest] : marks).map(({ line, rapid, point }) => ({
      line,
      rapid,
      positions: this.frame.positions(point),
    }));
  }

  private mark(mark: Mark): void {
    this.newest = mark;
    this.keep(mark);
    if (this.marks.length < MOST_OUTLINE_POINTS) return;
    while (this.marks.length > MOST_OUTLINE_POINTS * 0.75) {
      this.spacing = Math.max(1.5 * this.spacing, this.frame.finestPulse);
      for (const earlier of this.marks.splice(1)) this.keep(earlier);
    }
  }

  private keep(mark: Mark): void {
    const last = this.marks.at(-1);
    if (!last || mark.along - last.along >= this.spacing) this.marks.push(mark);
  }
}
