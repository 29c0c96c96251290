// A path program is a list of steps. It crosses a JSON channel in chunks, so a step is plain data
// and carries no modes: all it needs from the steps before it is where the last move ended.

/**
 * Absolute machine coordinates of up to four axes, by place: X, Y, Z, A. From G-code, X, Y and Z are
 * millimetres and A is as written. All points of one program are equally long; a place that the
 * machine has no axis for holds 0.
 */
export type Point = number[];

/** The axes of a path that lists none, by place. */
export const PLACE_NAMES = ["x", "y", "z", "a"];

interface SourceLine {
  /** The line of the text, or the place in a list of segments, counted from 1. */
  line: number;
}

interface Move extends SourceLine {
  to: Point;
  /**
   * How far the corner at this move's end may be cut. 0 is an exact stop; without a value, the path's
   * own deviation setting holds.
   */
  tolerance?: number;
}

interface LineStep extends Move {
  kind: "line";
  /**
   * Units a second along the path in X, Y and Z, or of A where it moves alone. A rapid has no speed of
   * its own and takes the axes'.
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
  /** The places of the plane's axes. Counter-clockwise turns from the first towards the second. */
  plane: [number, number];
  /** Absolute, in the order of `plane`. */
  center: [number, number];
  direction: "cw" | "ccw";
  /**
   * Radians from start to end in `direction`, from 0 to 2π, without the whole turns. It is stated so
   * that nobody derives it from rounded ends, which can turn a tiny arc into a circle.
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
  /** The path goes on only after `resume`. */
  waiting: boolean;
}

export type MoveStep = LineStep | ArcStep;
export type Step = MoveStep | DwellStep | CodeStep;

/** Coordinates in the order of the axes, or by their names. */
export type Coordinates = number[] | Record<string, number>;

/** A move as a flow writes it. It becomes a step once its start is known. */
export interface Shape {
  shape: "line" | "arc" | "helix";
  mode?: "absolute" | "relative";
  /** An axis that is left out stays. */
  target: Coordinates;
  /** In relative mode, from the start. An arc lies in the plane of the first two axes, or of the two named here. */
  center?: Coordinates;
  /** A negative one takes the long way round. */
  radius?: number;
  direction?: "cw" | "ccw";
  /** Whole turns on top. */
  turns?: number;
  speed?: number;
  /** As a move's `tolerance`. */
  deviation?: number;
}

export interface ShapeStep extends Shape, SourceLine {
  kind: "shape";
}

/** What a program is sent as. */
export type Instruction = Step | ShapeStep;
