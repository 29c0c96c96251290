import { phrase } from "../contract/phrase";
import type { Point } from "../contract/program";
import { AXES, type Block } from "./block";
import { refuse } from "./checks";

const [Z, A] = [2, 3];
const MM_PER_INCH = 25.4;

/** Values in the order X, Y, Z, A. Lengths are millimetres, whatever the program's units. */
type AxisValues = readonly (number | null | undefined)[];

export interface MachineSetup {
  /** Where the machine stands. An axis that the machine lacks has no number. */
  start: AxisValues;
  /** The work origin (G54) in machine coordinates; 0 where not given. */
  origin?: AxisValues;
  /** Where G28 goes, in machine coordinates; 0 where not given. */
  home?: AxisValues;
  /** By tool number, for G43. */
  toolLengths?: Readonly<Record<number, number>>;
}

/** Turns a program's numbers into machine coordinates. */
export class Coordinates {
  position: Point;
  inches = false;
  relative = false;
  toolLength = 0;
  readonly used = AXES.map(() => false);
  /** What G92 adds to the origin. */
  private g92Offset: number[] = [];

  constructor(private readonly machine: MachineSetup) {
    this.position = Array.from(machine.start.slice(0, AXES.length), (value) => value ?? 0);
  }

  /** Millimetres in one of the program's units. */
  get scale(): number {
    return this.inches ? MM_PER_INCH : 1;
  }

  /** Where the program's 0 lies on an axis. */
  programZero(axis: number): number {
    return (
      (this.machine.origin?.[axis] ?? 0) + (this.g92Offset[axis] ?? 0) + (axis === Z ? this.toolLength : 0)
    );
  }

  useAxis(block: Block, axis: number): void {
    if (!this.has(axis)) {
      refuse(block, phrase("gcode.axisMissing", { axis: String(AXES[axis]) }));
    }
    this.used[axis] = true;
  }

  /** Where a line's axis words lead. */
  target(block: Block): Point {
    const inMachine = block.codes.nonModal === 53;
    if (inMachine && this.relative) refuse(block, phrase("gcode.g53Relative"));
    const to = this.position.slice();
    for (let axis = 0; axis < AXES.length; axis++) {
      const value = this.word(block, axis);
      if (value === undefined) continue;
      to[axis] = value + (inMachine ? 0 : this.relative ? (to[axis] ?? 0) : this.programZero(axis));
    }
    return to;
  }

  /** Where G28 ends: at the home position of the named axes, or of all axes. */
  home(block: Block, all: boolean): Point {
    return this.position.map((value, axis) => {
      if (all ? !this.has(axis) : this.word(block, axis) === undefined) return value;
      this.useAxis(block, axis);
      return this.machine.home?.[axis] ?? 0;
    });
  }

  /** G92: the present position takes the numbers on the line. */
  setG92Offset(block: Block): void {
    for (let axis = 0; axis < AXES.length; axis++) {
      const value = this.word(block, axis);
      if (value === undefined) continue;
      this.g92Offset[axis] =
        (this.g92Offset[axis] ?? 0) + (this.position[axis] ?? 0) - this.programZero(axis) - value;
    }
  }

  clearG92Offset(): void {
    this.g92Offset = [];
  }

  /** Whether X, Y or Z has to move. */
  movesLinearAxis(to: Point): boolean {
    // A G92 offset can leave a rounding error on an axis that is named but does not move.
    return to.some((value, axis) => axis !== A && Math.abs(value - (this.position[axis] ?? 0)) > 1e-9);
  }

  movesRotaryAxis(to: Point): boolean {
    return to[A] !== this.position[A];
  }

  private has(axis: number): boolean {
    return typeof this.machine.start[axis] === "number";
  }

  private word(block: Block, axis: number): number | undefined {
    const value = block.words[AXES[axis] ?? "A"];
    if (value === undefined) return undefined;
    this.useAxis(block, axis);
    return axis === A ? value : value * this.scale;
  }
}
