// Programs with their true geometry beside them, worked out here and not by the package.
import { arcPoints } from "../path/bench";

const rounded = (point: number[]) => point.map((value) => Number(value.toFixed(6)));

/** Builds one path as segments, as G-code, and as the points that the machine must follow. */
export class Drawing {
  readonly segments: { shape: string; target: number[]; center?: number[]; direction?: string }[] = [];
  readonly points: number[][];
  private readonly blocks: string[] = [];

  constructor(
    readonly axes: string[],
    start: number[],
  ) {
    this.points = [start];
  }

  get end() {
    return this.points.at(-1);
  }

  /** The end by axis name. */
  get target(): Record<string, number> {
    return Object.fromEntries(this.axes.map((name, place) => [name, this.end[place]]));
  }

  line(...target: number[]) {
    this.points.push(rounded(target));
    this.segments.push({ shape: "line", target: this.end });
    this.blocks.push(`G1 ${this.words()}`);
    return this;
  }

  /** In the first two axes. Positive degrees are anticlockwise; `rise` makes it a helix. */
  arc(center: number[], degrees: number, ...rise: number[]) {
    const [i, j] = rounded(center.map((value, place) => value - this.end[place]));
    const start = this.end;
    this.points.push(
      ...arcPoints(start, center, (degrees * Math.PI) / 180, rise)
        .slice(1)
        .map(rounded),
    );
    if (Math.abs(degrees) === 360) this.end.splice(0, 2, ...start.slice(0, 2));
    const [shape, direction] = [rise.length > 0 ? "helix" : "arc", degrees > 0 ? "ccw" : "cw"];
    this.segments.push({ shape, target: this.end, center: rounded(center), direction });
    this.blocks.push(`${degrees > 0 ? "G3" : "G2"} ${this.words()} I${i.toFixed(6)} J${j.toFixed(6)}`);
    return this;
  }

  /** The axes stand for X, Y, Z and A in their order. `speed` is in mm/s. */
  gcode(speed: number) {
    return [`G21 G90 G17 F${(speed * 60).toFixed(3)}`, ...this.blocks, "M2"].join("\n");
  }

  private words() {
    return this.end.map((value, place) => `${"XYZA"[place]}${value.toFixed(6)}`).join(" ");
  }
}
