import type { Point } from "../../contract/program";
import { MAX_COORDS } from "./axis-group";
import { pointOf } from "./curve";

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

/** The index of each value in a row. The end point comes first. */
export const COLUMN = {
  length: MAX_COORDS,
  line: MAX_COORDS + 1,
  pulsesPerLength: MAX_COORDS + 2,
  speed: MAX_COORDS + 3,
  accel: MAX_COORDS + 4,
  decel: MAX_COORDS + 5,
  stopDecel: MAX_COORDS + 6,
  exit: MAX_COORDS + 7,
} as const;
const WIDTH = MAX_COORDS + Object.keys(COLUMN).length;
const BLOCK_ROWS = 256;

/** Stores millions of segments in typed arrays, which need no garbage collection and no copying to grow. */
export class Segments {
  count = 0;
  private readonly blocks: (Float64Array | undefined)[] = [];
  private readonly spareBlocks: Float64Array[] = [];

  constructor(private readonly start: Point) {}

  add(segment: Omit<Segment, "from">): void {
    const at = (this.count++ % BLOCK_ROWS) * WIDTH;
    if (at === 0) this.blocks.push(this.spareBlocks.pop() ?? new Float64Array(BLOCK_ROWS * WIDTH));
    const block = this.blocks[this.blocks.length - 1] as Float64Array;
    for (let coord = 0; coord < MAX_COORDS; coord++) block[at + coord] = segment.to[coord] ?? 0;
    block[at + COLUMN.length] = segment.length;
    block[at + COLUMN.line] = segment.line;
    block[at + COLUMN.pulsesPerLength] = segment.pulsesPerLength;
    block[at + COLUMN.speed] = segment.speed;
    block[at + COLUMN.accel] = segment.accel;
    block[at + COLUMN.decel] = segment.decel;
    block[at + COLUMN.stopDecel] = segment.stopDecel;
    block[at + COLUMN.exit] = segment.exit;
  }

  /** The rows before this one will not be read again, so their memory can take new ones. */
  forgetBefore(row: number): void {
    const { blocks } = this;
    // A row starts where the one before it ends.
    for (let index = Math.floor((row - 1) / BLOCK_ROWS) - 1; blocks[index]; index--) {
      this.spareBlocks.push(blocks[index] as Float64Array);
      blocks[index] = undefined;
    }
  }

  read(row: number, column: number): number {
    return this.blocks[Math.floor(row / BLOCK_ROWS)]?.[(row % BLOCK_ROWS) * WIDTH + column] ?? 0;
  }

  write(row: number, column: number, value: number): void {
    const block = this.blocks[Math.floor(row / BLOCK_ROWS)];
    if (block) block[(row % BLOCK_ROWS) * WIDTH + column] = value;
  }

  get(row: number): Segment {
    return {
      from: this.endOf(row - 1),
      to: this.endOf(row),
      length: this.read(row, COLUMN.length),
      line: this.read(row, COLUMN.line),
      pulsesPerLength: this.read(row, COLUMN.pulsesPerLength),
      speed: this.read(row, COLUMN.speed),
      accel: this.read(row, COLUMN.accel),
      decel: this.read(row, COLUMN.decel),
      stopDecel: this.read(row, COLUMN.stopDecel),
      exit: this.read(row, COLUMN.exit),
    };
  }

  private endOf(row: number): Point {
    return row < 0 ? this.start : pointOf((coord) => this.read(row, coord));
  }
}
