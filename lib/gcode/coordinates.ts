import type { Point } from "../contract/program";
import type { Block } from "./block";
import { refuse } from "./checks";

export const AXES = ["X", "Y", "Z", "A"] as const;
const [Z, A] = [2, 3];
const MM_PER_INCH = 25.4;

/** Values by place: X, Y, Z, A. Lengths are millimetres, whatever the program's units. */
type Places = readonly (number | null | undefined)[];

export interface Machine {
  /** Where the machine stands. A place without a number is an axis that it lacks. */
  start: Places;
  /** The work origin (G54) in machine coordinates; 0 where not given. */
  origin?: Places;
  /** Where G28 goes, in machine coordinates; 0 where not given. */
  home?: Places;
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
  private shift: number[] = [];

  constructor(private readonly machine: Machine) {
    this.position = Array.from(machine.start.slice(0, AXES.length), (value) => value ?? 0);
  }

  /** Millimetres in one of the program's units. */
  get scale(): number {
    return this.inches ? MM_PER_INCH : 1;
  }

  /** Where the program's 0 lies on an axis. */
  zero(place: number): number {
    return (
      (this.machine.origin?.[place] ?? 0) + (this.shift[place] ?? 0) + (place === Z ? this.toolLength : 0)
    );
  }

  use(block: Block, place: number): void {
    if (!this.has(place)) {
      refuse(
        block,
        `The line needs the ${AXES[place]} axis, which this machine lacks. Assign one in the node, or change the program.`,
      );
    }
    this.used[place] = true;
  }

  /** Where a line's axis words lead. */
  target(block: Block): Point {
    const inMachine = block.codes.once === 53;
    if (inMachine && this.relative)
      refuse(block, "G53 takes absolute positions, but G91 is in force. Add G90.");
    const to = this.position.slice();
    for (let place = 0; place < AXES.length; place++) {
      const value = this.word(block, place);
      if (value === undefined) continue;
      to[place] = value + (inMachine ? 0 : this.relative ? (to[place] ?? 0) : this.zero(place));
    }
    return to;
  }

  /** Where G28 ends: the axes that it names, or else all, are at home. */
  home(block: Block, all: boolean): Point {
    return this.position.map((value, place) => {
      if (all ? !this.has(place) : this.word(block, place) === undefined) return value;
      this.use(block, place);
      return this.machine.home?.[place] ?? 0;
    });
  }

  /** G92: the present position takes the numbers on the line. */
  rename(block: Block): void {
    for (let place = 0; place < AXES.length; place++) {
      const value = this.word(block, place);
      if (value === undefined) continue;
      this.shift[place] = (this.shift[place] ?? 0) + (this.position[place] ?? 0) - this.zero(place) - value;
    }
  }

  clearShift(): void {
    this.shift = [];
  }

  /** Whether X, Y or Z has a way to go to `to`. */
  travelsTo(to: Point): boolean {
    // A G92 shift can leave noise on an axis that is named but stays.
    return to.some((value, place) => place !== A && Math.abs(value - (this.position[place] ?? 0)) > 1e-9);
  }

  turnsTo(to: Point): boolean {
    return to[A] !== this.position[A];
  }

  private has(place: number): boolean {
    return typeof this.machine.start[place] === "number";
  }

  private word(block: Block, place: number): number | undefined {
    const value = block.words[AXES[place] ?? "A"];
    if (value === undefined) return undefined;
    this.use(block, place);
    return place === A ? value : value * this.scale;
  }
}
