import { phrase } from "../contract/phrase";
import type { ArcStep } from "../contract/program";
import { GcodeError } from "./error";

export type Pair = [number, number];

/** An arc's ends in its plane, in millimetres. */
export interface Chord {
  line: number;
  from: Pair;
  to: Pair;
  direction: ArcStep["direction"];
  inches: boolean;
}

type Shape = Pick<ArcStep, "center" | "angle" | "turns">;

// LinuxCNC's tolerances, in millimetres. Those for unequal radii admit files rounded to 0.01 mm or 0.001 inch.
const SMALLEST_RADIUS = 0.00127;
const RADIUS_TOLERANCE_METRIC = 0.02 * Math.SQRT2;
const RADIUS_TOLERANCE_INCH = 0.0508 * Math.SQRT2;
const RADIUS_TOLERANCE_SHARE = 0.001;
const MAX_TOLERANCE_FACTOR = 100;

/** Larger than the rounding errors of offsets and relative moves, and smaller than any digit of a program. */
const SAME_POINT = 1e-7;

const mm = (length: number): string => `${Number(length.toFixed(4))} mm`;

export function arcByCenter({ line, from, to, direction, inches }: Chord, center: Pair): Shape {
  const [startU, startV] = [from[0] - center[0], from[1] - center[1]];
  const [endU, endV] = [to[0] - center[0], to[1] - center[1]];
  const startRadius = Math.sqrt(startU * startU + startV * startV);
  const endRadius = Math.sqrt(endU * endU + endV * endV);
  if (Math.min(startRadius, endRadius) < SMALLEST_RADIUS) {
    throw new GcodeError(line, phrase("gcode.centerOnEnd"));
  }
  const allowed = inches ? RADIUS_TOLERANCE_INCH : RADIUS_TOLERANCE_METRIC;
  const share = RADIUS_TOLERANCE_SHARE * Math.max(startRadius, endRadius);
  if (
    Math.abs(startRadius - endRadius) > Math.min(Math.max(allowed, share), MAX_TOLERANCE_FACTOR * allowed)
  ) {
    throw new GcodeError(
      line,
      phrase("gcode.radiiDiffer", { startRadius: mm(startRadius), endRadius: mm(endRadius) }),
    );
  }
  if (Math.abs(to[0] - from[0]) < SAME_POINT && Math.abs(to[1] - from[1]) < SAME_POINT) {
    return { center, angle: 0, turns: 1 };
  }
  const turn = Math.atan2(startU * endV - startV * endU, startU * endU + startV * endV);
  if (Math.abs(turn) * startRadius < SAME_POINT / 10) {
    throw new GcodeError(line, phrase("gcode.ambiguousArc"));
  }
  const angle = direction === "ccw" ? turn : -turn;
  return { center, angle: angle < 0 ? angle + 2 * Math.PI : angle, turns: 0 };
}

/** A negative radius gives the arc of more than half a turn. */
export function arcByRadius({ line, from, to, direction }: Chord, radius: number): Shape {
  const [alongU, alongV] = [to[0] - from[0], to[1] - from[1]];
  const chord = Math.sqrt(alongU * alongU + alongV * alongV);
  if (chord < SAME_POINT) {
    throw new GcodeError(line, phrase("gcode.circleByRadius"));
  }
  const half = chord / 2;
  if (radius === 0 || half - Math.abs(radius) > SMALLEST_RADIUS) {
    throw new GcodeError(
      line,
      phrase("gcode.radiusTooSmall", { radius: mm(Math.abs(radius)), distance: mm(chord), min: mm(half) }),
    );
  }
  const height = Math.sqrt(Math.max(0, radius * radius - half * half));
  const toLeft = ((direction === "ccw") === radius > 0 ? height : -height) / chord;
  const short = 2 * Math.atan2(half, height);
  return {
    center: [from[0] + alongU / 2 - alongV * toLeft, from[1] + alongV / 2 + alongU * toLeft],
    angle: radius > 0 ? short : 2 * Math.PI - short,
    turns: 0,
  };
}
