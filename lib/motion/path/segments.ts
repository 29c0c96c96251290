import { curve } from "./curve";
import type { Curve } from "./curve";
import { MOST_PLACES } from "./frame";
import type { Point } from "./program";

/** A shape that the card can draw, with the limits of its motion. Speeds are along the path. */
export interface Segment {
  readonly curve: Curve;
  readonly line: number;
  /** A mask of the places that the card's queue runs on, if it can blend at all. */
  readonly blendMask: number;
  readonly speed: number;
  readonly accel: number;
  readonly decel: number;
  /** The highest speed at its end. */
  readonly exit: number;
}

const COLUMNS = ["line", "blendMask", "speed", "accel", "decel", "exit", "length"] as const;
const ARC_COLUMNS = ["u", "v", "centerU", "centerV", "sweep"] as const;
/** Where each figure stands in a row, behind the end point. */
export const COLUMN = Object.fromEntries(
  [...COLUMNS, ...ARC_COLUMNS].map((name, place) => [name, MOST_PLACES + place]),
) as Record<(typeof COLUMNS | typeof ARC_COLUMNS)[number], number>;
const WIDTH = MOST_PLACES + COLUMNS.length + ARC_COLUMNS.length;
const BLOCK_ROWS = 256;

/** Millions of segments as rows of numbers, in blocks: the collector has nothing to trace, and growing copies nothing. */
export class Segments {
  count = 0;
  private readonly blocks: Float64Array[] = [];

  constructor(private readonly start: Point) {}

  add({ curve: { to, length, arc }, line, blendMask, speed, accel, decel, exit }: Segment): void {
    const row = [...to, line, blendMask, speed, accel, decel, exit, length];
    if (arc) row.push(...arc.plane, ...arc.center, arc.sweep);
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
    const sweep = cell("sweep");
    const turn = {
      plane: [cell("u"), cell("v")],
      center: [cell("centerU"), cell("centerV")],
      sweep,
    } as const;
    return {
      curve: curve(endOf(row - 1), endOf(row), sweep === 0 ? undefined : turn),
      line: cell("line"),
      blendMask: cell("blendMask"),
      speed: cell("speed"),
      accel: cell("accel"),
      decel: cell("decel"),
      exit: cell("exit"),
    };
  }
}
