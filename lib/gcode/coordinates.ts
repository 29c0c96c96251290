import { phrase } from "../contract/phrase";
import type { Point } from "../contract/program";
import { AXES, type Block } from "./block";
import { refuse } from "./checks";

export const [Z, A] = [2, 3];
const MM_PER_INCH = 25.4;
/** In place of a work offset's index, for G53 and G28. */
const MACHINE = -1;

/** Values in the order X, Y, Z, A. Lengths are millimetres, whatever the program's units. */
export type AxisValues = readonly (number | null | undefined)[];

export interface MachineSetup {
  /** Where the machine stands. An axis that the machine lacks has no number. */
  start: AxisValues;
  /** The origins of G54, G55 and so on, in machine coordinates; 0 where not given. */
  workOffsets?: readonly (AxisValues | undefined)[];
  /** G54's origin. Where it has a number, it wins over `workOffsets`. */
  origin?: AxisValues;
  /** Where G28 goes, in machine coordinates; 0 where not given. */
  home?: AxisValues;
  /** By tool number, for G43. */
  toolLengths?: Readonly<Record<number, number>>;
}

function wordOf({ words }: Block, axis: number): number | undefined {
  return axis === 0 ? words.X : axis === 1 ? words.Y : axis === Z ? words.Z : words.A;
}

/**
 * Turns a program's numbers into machine coordinates. In the lines that a start from a later line skips,
 * NaN stands for whatever depends on where the machine once stood.
 */
export class Coordinates {
  position: Point;
  inches = false;
  relative = false;
  toolLength = 0;
  /** The work offset in force: 0 for G54. */
  system = 0;
  readonly used = AXES.map(() => false);
  /** The last line that has moved each axis; 0 for none. */
  readonly movedIn = AXES.map(() => 0);
  /** The work offset in which each axis last went to an absolute position. */
  private readonly placedIn = AXES.map(() => MACHINE);
  private readonly origins: Point[] = [];
  private readonly setByProgram = new Set<number>();
  /** As `system axis`: the origins that skipped lines have set, and the stored ones that they have calculated with. */
  private readonly ownOrigins = new Set<string>();
  private readonly relied = new Set<string>();
  /** What G92 adds to the origin. */
  private g92Offset = AXES.map(() => 0);
  private skipping = false;

  constructor(private readonly machine: MachineSetup) {
    this.position = Array.from(machine.start.slice(0, AXES.length), (value) => value ?? 0);
  }

  /** Millimetres in one of the program's units. */
  get scale(): number {
    return this.inches ? MM_PER_INCH : 1;
  }

  /** The lines that follow do not run, so where the machine stands says nothing about them. */
  beginSkipping(): void {
    this.skipping = true;
    this.position = this.position.map((value, axis) => (this.has(axis) ? NaN : value));
  }

  /** An axis that no skipped line has moved stays where it stands. */
  endSkipping(): void {
    this.skipping = false;
    this.position = this.position.map((value, axis) =>
      this.movedIn[axis] ? value : (this.machine.start[axis] ?? 0),
    );
  }

  /** G54 may well lie at the machine's zero. A program that chooses another offset expects it to be set. */
  get lacksOrigin(): boolean {
    const { system } = this;
    return system > 0 && !this.setByProgram.has(system) && !this.machine.workOffsets?.[system];
  }

  originOf(system: number): Point {
    const { origin, workOffsets } = this.machine;
    return (this.origins[system] ??= AXES.map(
      (_, axis) => (system === 0 ? origin?.[axis] : undefined) ?? workOffsets?.[system]?.[axis] ?? 0,
    ));
  }

  /** Where the program's 0 lies on an axis. */
  programZero(axis: number): number {
    const origin = this.origins[this.system] ?? this.originOf(this.system);
    return (origin[axis] ?? 0) + (this.g92Offset[axis] ?? 0) + (axis === Z ? this.toolLength : 0);
  }

  /** The present position, as the program would write it. */
  programPosition(axis: number): number {
    return ((this.position[axis] ?? 0) - this.programZero(axis)) / (axis === A ? 1 : this.scale);
  }

  /** An origin as a parameter gives it. */
  readOrigin(system: number, axis: number): number | undefined {
    this.relyOn(system, axis);
    return this.originOf(system)[axis];
  }

  moveAxis(block: Block, axis: number): void {
    if (!this.used[axis]) this.useAxis(block, axis);
    this.movedIn[axis] = block.line;
  }

  /** Where a line's axis words lead. */
  target(block: Block): Point {
    const inMachine = block.codes.nonModal === 53;
    if (inMachine && this.relative) refuse(block, phrase("gcode.g53Relative"));
    const to = this.position.slice();
    for (let axis = 0; axis < AXES.length; axis++) {
      const value = this.word(block, axis);
      if (value === undefined) continue;
      this.movedIn[axis] = block.line;
      if (!this.relative) this.placedIn[axis] = inMachine ? MACHINE : this.system;
      to[axis] = value + (inMachine ? 0 : this.relative ? (to[axis] ?? 0) : this.programZero(axis));
    }
    return to;
  }

  /** Where G28 ends: at the home position of the named axes, or of all axes. */
  home(block: Block, all: boolean): Point {
    return this.position.map((value, axis) => {
      if (all ? !this.has(axis) : wordOf(block, axis) === undefined) return value;
      this.moveAxis(block, axis);
      this.placedIn[axis] = MACHINE;
      return this.machine.home?.[axis] ?? 0;
    });
  }

  /** G92: the present position takes the numbers on the line. */
  setG92Offset(block: Block): void {
    for (let axis = 0; axis < AXES.length; axis++) {
      const value = this.word(block, axis);
      if (value === undefined) continue;
      this.g92Offset[axis] = 0;
      this.g92Offset[axis] = (this.position[axis] ?? 0) - this.programZero(axis) - value;
    }
  }

  clearG92Offset(): void {
    this.g92Offset = AXES.map(() => 0);
  }

  /**
   * G10: with L2 the line gives the origin, and with L20 the present position's new numbers.
   * Returns the new origin, with null for the axes that the line does not name.
   */
  setOrigin(block: Block, system: number): (number | null)[] {
    const origin = this.originOf(system);
    this.setByProgram.add(system);
    return this.position.map((_, axis) => {
      const value = this.word(block, axis);
      if (value === undefined) return null;
      // An earlier run may have stored this line's offset over the one that placed the axis.
      if (this.skipping && this.placedIn[axis] === system) this.position = this.position.with(axis, NaN);
      const isStored = system > 0 || typeof this.machine.origin?.[axis] !== "number";
      if (this.skipping && isStored && this.relied.has(`${system} ${axis}`))
        refuse(block, phrase("gcode.startShiftsOrigin"));
      if (this.skipping) this.ownOrigins.add(`${system} ${axis}`);
      if (block.words.L === 2) return (origin[axis] = value);
      // Before the first move, a skipped L20 leaves the offset as the run that it is part of has stored it.
      if (this.skipping && !this.movedIn[axis] && isStored) return null;
      if (this.placedIn[axis] !== system) this.relyOn(this.placedIn[axis] ?? MACHINE, axis);
      const shift = (this.g92Offset[axis] ?? 0) + (axis === Z ? this.toolLength : 0);
      return (origin[axis] = (this.position[axis] ?? 0) - shift - value);
    });
  }

  /** Whether X, Y or Z has to move. */
  movesLinearAxis(to: Point): boolean {
    const { position } = this;
    for (let axis = 0; axis < A && axis < to.length; axis++) {
      // A G92 offset can leave a rounding error on an axis that is named but does not move.
      if (!(Math.abs((to[axis] ?? 0) - (position[axis] ?? 0)) <= 1e-9)) return true;
    }
    return false;
  }

  movesRotaryAxis(to: Point): boolean {
    return to.length > A && to[A] !== this.position[A];
  }

  /** An origin that the program has set itself is the same in each run. */
  private relyOn(system: number, axis: number): void {
    if (this.skipping && !this.ownOrigins.has(`${system} ${axis}`)) this.relied.add(`${system} ${axis}`);
  }

  private has(axis: number): boolean {
    return typeof this.machine.start[axis] === "number";
  }

  private useAxis(block: Block, axis: number): void {
    if (!this.has(axis)) refuse(block, phrase("gcode.axisMissing", { axis: String(AXES[axis]) }));
    this.used[axis] = true;
  }

  private word(block: Block, axis: number): number | undefined {
    const value = wordOf(block, axis);
    if (value === undefined) return undefined;
    if (!this.used[axis]) this.useAxis(block, axis);
    return axis === A ? value : value * this.scale;
  }
}
