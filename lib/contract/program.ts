// A path program is a list of steps. It is sent in chunks, so a step is plain data and has
// no modal state: it depends only on where the previous move ended.

/**
 * Absolute machine coordinates of up to four axes, in the order X, Y, Z, A. From G-code, X, Y and Z are
 * millimetres and A is as written. All points of one program have the same number of coordinates. A
 * coordinate is 0 if the machine has no such axis.
 */
export type Point = number[];

/** The default axes of a path, in the order of a point's coordinates. */
export const COORD_NAMES = ["x", "y", "z", "a"];

/** The work offsets, in the order of G10's P1 to P9. */
export const WORK_OFFSETS = ["G54", "G55", "G56", "G57", "G58", "G59", "G59.1", "G59.2", "G59.3"] as const;
export type WorkOffsetName = (typeof WORK_OFFSETS)[number];

/** What a G10 sets. */
export interface OffsetChange {
  name: WorkOffsetName;
  /** As a point, with null for the axes that keep their offset. */
  origin: (number | null)[];
}

interface SourceLine {
  /** The line of the text, or the position in a list of segments, counted from 1. */
  line: number;
}

interface Move extends SourceLine {
  to: Point;
  /** The program gave the move as a distance. On a rotary axis it then keeps its direction and its whole turns. */
  relative?: true;
  /**
   * How far the corner at this move's end may be cut. 0 is an exact stop; without a value, the path's
   * own deviation setting holds.
   */
  tolerance?: number;
}

interface LineStep extends Move {
  kind: "line";
  /**
   * Units a second along the path in X, Y and Z, or of A where it moves alone. A rapid move uses the axes'
   * own speeds.
   */
  feed: number | "rapid";
}

/**
 * An arc, or a helix where axes outside the plane move too: those move in step with the angle. In a
 * rounded file the end lies slightly off the start's circle, and the move must still end on `to`.
 */
export interface ArcStep extends Move {
  kind: "arc";
  /** Units a second along the path. */
  feed: number;
  /** The plane's axes, as indexes into a point. Counter-clockwise turns from the first towards the second. */
  plane: [number, number];
  /** Absolute, in the order of `plane`. */
  center: [number, number];
  direction: "cw" | "ccw";
  /**
   * Radians from start to end in `direction`, from 0 to 2π, without the whole turns. It is given
   * because computing it from rounded ends can turn a tiny arc into a full circle.
   */
  angle: number;
  /** Whole turns on top of `angle`. A full circle has one turn and the angle 0. */
  turns: number;
}

/** A wait at rest. */
export interface DwellStep extends SourceLine {
  kind: "dwell";
  /** Milliseconds. */
  duration: number;
}

/** M, S and T words for the flow, sent at rest. A line with several M words makes a step for each. */
export interface CodeStep extends SourceLine {
  kind: "code";
  m?: number;
  s?: number;
  t?: number;
  /** The P word of M62 to M65. */
  p?: number;
  /** The path goes on only after `resume`. */
  waiting: boolean;
  /** An S word that needs no stop. It belongs to the start of the next move. */
  moving?: true;
  /** A G10. Its step is not for the flow: it tells the node that the program has come so far. */
  offset?: OffsetChange;
}

/** Switches an output without a stop: M62 to M65 with a P word, or an `output` segment. */
export interface OutputStep extends SourceLine {
  kind: "output";
  /** The P word, or an output's name. */
  output: number | string;
  value: boolean;
  /**
   * M62 and M63 switch with the start of the next move: after any dwell or code before that move, and never
   * if no move follows. Without this mark (M64, M65), the output switches as soon as the steps before it have ended.
   */
  withNextMove?: true;
}

/** What the flow gets for a P word that is mapped to no output. */
export function codeOfOutput({ line, output, value, withNextMove }: OutputStep): CodeStep {
  const m = (withNextMove ? 62 : 64) + (value ? 0 : 1);
  return { kind: "code", line, m, p: Number(output), waiting: false };
}

export type MoveStep = LineStep | ArcStep;
export type Step = MoveStep | DwellStep | CodeStep | OutputStep;

/** Coordinates in the order of the axes, or by their names. */
export type Coordinates = number[] | Record<string, number>;

/** A move as a flow writes it. It becomes a step once its start is known. */
export interface Shape {
  shape: "line" | "arc" | "helix";
  mode?: "absolute" | "relative";
  /** An axis that is left out does not move. */
  target: Coordinates;
  /** In relative mode, from the start. The arc's plane is the first two axes, or the two named here. */
  center?: Coordinates;
  /** A negative radius gives the arc of more than 180°. */
  radius?: number;
  direction?: "cw" | "ccw";
  /** Additional whole turns. */
  turns?: number;
  speed?: number;
  /** The same as a move's `tolerance`. */
  deviation?: number;
}

export interface ShapeStep extends Shape, SourceLine {
  kind: "shape";
}

/** One item of a program, as it is sent to the driver process. */
export type Instruction = Step | ShapeStep;
