import type { Point } from "../../contract/program";
import { MAX_COORDS } from "./axis-group";

/** A straight part of a path, with the limits of its motion. Speeds are along the path. */
export interface Segment {
  readonly from: Point;
  readonly to: Point;
  readonly length: number;
  readonly line: number;
  /** On the axis that gets the most pulses. */
  readonly pulsesPerLength: number;
  readonly speed: number;
  readonly accel: number;
  readonly decel: number;
  /** For a quick stop. It is never below `decel`. */
  readonly stopDecel: number;
  /** The highest speed at its end. */
  readonly exit: number;
}

const COLUMNS = [
  "length",
  "line",
  "pulsesPerLength",
  "speed",
  "accel",
  "decel",
  "stopDecel",
  "exit",
] as const;
/** The index of each value in a row. The end point comes first. */
export const COLUMN = Object.fromEntries(COLUMNS.map((name, index) => [name, MAX_COORDS + index])) as Record<
  (typeof COLUMNS)[number],
  number
>;
const WIDTH = MAX_COORDS + COLUMNS.length;
const BLOCK_ROWS = 256;

/** Stores millions of segments in typed arrays, which need no garbage collection and no copying to grow. */
export class Segments {
  count = 0;
  private readonly blocks: Float64Array[] = [];

  constructor(private readonly start: Point) {}

  add({
    to,
    length,
    line,
    pulsesPerLength,
    speed,
    accel,
    decel,
    stopDecel,
    exit,
  }: Omit<Segment, "from">): void {
    const row = [...to, length, line, pulsesPerLength, speed, accel, decel, stopDecel, exit];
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
    const endOf = (endRow: number): Point =>
      this.start.map((value, coord) => (endRow < 0 ? value : this.read(endRow, coord)));
    return {
      from: endOf(row - 1),
      to: endOf(row),
      length: cell("length"),
      line: cell("line"),
      pulsesPerLength: cell("pulsesPerLength"),
      speed: cell("speed"),
      accel: cell("accel"),
      decel: cell("decel"),
      stopDecel: cell("stopDecel"),
      exit: cell("exit"),
    };
  }
}
