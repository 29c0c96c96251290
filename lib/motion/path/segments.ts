import type { Point } from "../../contract/program";
import { MOST_PLACES } from "./frame";

/** A straight stretch of a path, with the limits of its motion. Speeds are along the path. */
export interface Segment {
  readonly from: Point;
  readonly to: Point;
  readonly length: number;
  readonly line: number;
  /** The pulses in a unit of its length, on the axis that gets most. */
  readonly density: number;
  readonly speed: number;
  readonly accel: number;
  readonly decel: number;
  /** The highest speed at its end. */
  readonly exit: number;
}

const COLUMNS = ["length", "line", "density", "speed", "accel", "decel", "exit"] as const;
/** Where each figure stands in a row, behind the end point. */
export const COLUMN = Object.fromEntries(COLUMNS.map((name, place) => [name, MOST_PLACES + place])) as Record<
  (typeof COLUMNS)[number],
  number
>;
const WIDTH = MOST_PLACES + COLUMNS.length;
const BLOCK_ROWS = 256;

/** Millions of segments as rows of numbers, in blocks: the collector has nothing to trace, and growing copies nothing. */
export class Segments {
  count = 0;
  private readonly blocks: Float64Array[] = [];

  constructor(private readonly start: Point) {}

  add({ to, length, line, density, speed, accel, decel, exit }: Omit<Segment, "from">): void {
    const row = [...to, length, line, density, speed, accel, decel, exit];
    if (this.count % BLOCK_ROWS === 0) this.blocks.push(new Float64Array(BLOCK_ROWS * WIDTH));
    this.blocks.at(-1)?.set(row, (this.count++ % BLOCK_ROWS) * WIDTH);
  }

  read(row: number, column: number): number {
    return this.blocks[Math.floor(row / BLOCK_ROWS)]?.[(row % BLOCK_ROWS) * WIDTH + column] ?? 0;
  }

  write(row: number, column: number, value: number): void {
    const block = this.blocks[Math.floor(row / BLOCK_ROWS)];
    if (block) block[(row % BLOCK_ROWS) * WIDTH + column] = value;
  }

  get(row: number): Segment {
    const cell = (name: keyof typeof COLUMN): number => this.read(row, COLUMN[name]);
    const endOf = (ending: number): Point =>
      this.start.map((value, at) => (ending < 0 ? value : this.read(ending, at)));
    return {
      from: endOf(row - 1),
      to: endOf(row),
      length: cell("length"),
      line: cell("line"),
      density: cell("density"),
      speed: cell("speed"),
      accel: cell("accel"),
      decel: cell("decel"),
      exit: cell("exit"),
    };
  }
}
