// Measures a path without moving: its length, its bounds and its outline.
import type { Point } from "../../contract/program";
import type { OutlinePoint } from "../../contract/requests/path";
import type { Steps } from "../core/steps";
import type { TimeSlices } from "../core/time-slices";
import type { AxisGroup } from "./axis-group";
import { chordCount, outerPoints, pointAt, type Curve } from "./curve";

const MAX_OUTLINE_POINTS = 2000;
/** An arc is drawn within this share of its radius. */
const OUTLINE_TOLERANCE = 0.002;
const MAX_POINTS_PER_ARC = 256;

type Sample = Omit<OutlinePoint, "positions"> & { point: Point; distance: number };

export class PathPreview {
  length = 0;
  private readonly min: Point;
  private readonly max: Point;
  private samples: Sample[];
  private newest: Sample | undefined;
  /** Points closer together than this along the path are left out. The spacing grows with the path. */
  private spacing = 0;

  constructor(
    private readonly group: AxisGroup,
    start: Point,
  ) {
    this.min = start.slice();
    this.max = start.slice();
    this.samples = [{ line: 0, rapid: false, point: start, distance: 0 }];
  }

  add(curve: Curve, length: number, line: number, rapid: boolean): void {
    this.length += length;
    for (const point of outerPoints(curve)) {
      for (let coord = 0; coord < point.length; coord++) {
        const value = point[coord] ?? 0;
        if (value < (this.min[coord] ?? 0)) this.min[coord] = value;
        if (value > (this.max[coord] ?? 0)) this.max[coord] = value;
      }
    }
    const count = Math.min(
      MAX_POINTS_PER_ARC,
      chordCount(curve, OUTLINE_TOLERANCE * (curve.arc?.radius ?? 0)),
    );
    const before = this.newest?.distance ?? 0;
    for (let part = 1; part <= count; part++) {
      const distance = before + (curve.length * part) / count;
      this.addSample({ line, rapid, point: pointAt(curve, part / count), distance });
    }
  }

  bounds(): Record<string, { min: number; max: number }> {
    const max = this.group.positions(this.max);
    const entries = Object.entries(this.group.positions(this.min));
    return Object.fromEntries(entries.map(([name, min]) => [name, { min, max: max[name] ?? min }]));
  }

  *outline(slices: TimeSlices): Steps<OutlinePoint[]> {
    const { samples, newest } = this;
    const all = newest && newest !== samples.at(-1) ? [...samples, newest] : samples;
    const outline: OutlinePoint[] = [];
    for (const { line, rapid, point } of all) {
      outline.push({ line, rapid, positions: this.group.positions(point) });
      if (slices.isOver()) yield;
    }
    return outline;
  }

  private addSample(sample: Sample): void {
    this.newest = sample;
    this.keepIfSpaced(sample);
    if (this.samples.length < MAX_OUTLINE_POINTS) return;
    while (this.samples.length > MAX_OUTLINE_POINTS * 0.75) {
      this.spacing = Math.max(1.5 * this.spacing, this.group.finestPulse);
      for (const earlier of this.samples.splice(1)) this.keepIfSpaced(earlier);
    }
  }

  private keepIfSpaced(sample: Sample): void {
    const last = this.samples[this.samples.length - 1];
    if (!last || sample.distance - last.distance >= this.spacing) this.samples.push(sample);
  }
}
