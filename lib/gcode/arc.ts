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

// LinuxCNC's tolerances, in millimetres. The spiral ones admit files rounded to 0.01 mm or 0.001 inch.
const SMALLEST_RADIUS = 0.00127;
const SPIRAL_METRIC = 0.02 * Math.SQRT2;
const SPIRAL_INCH = 0.0508 * Math.SQRT2;
const SPIRAL_SHARE = 0.001;
const SPIRAL_MOST = 100;

/** Above the noise that offsets and relative moves leave, and below the digits that programs have. */
const SAME_POINT = 1e-7;

const mm = (length: number): string => `${Number(length.toFixed(4))} mm`;

export function arcByCenter({ line, from, to, direction, inches }: Chord, center: Pair): Shape {
  const [startU, startV] = [from[0] - center[0], from[1] - center[1]];
  const [endU, endV] = [to[0] - center[0], to[1] - center[1]];
  const startRadius = Math.sqrt(startU * startU + startV * startV);
  const endRadius = Math.sqrt(endU * endU + endV * endV);
  if (Math.min(startRadius, endRadius) < SMALLEST_RADIUS) {
    throw new GcodeError(
      line,
      "The arc's centre lies on its start or its end. Check I, J and K, and G90.1 or G91.1.",
    );
  }
  const allowed = inches ? SPIRAL_INCH : SPIRAL_METRIC;
  const share = SPIRAL_SHARE * Math.max(startRadius, endRadius);
  if (Math.abs(startRadius - endRadius) > Math.min(Math.max(allowed, share), SPIRAL_MOST * allowed)) {
    throw new GcodeError(
      line,
      `The arc starts ${mm(startRadius)} from its centre but ends ${mm(endRadius)} from it. Check the end point, I, J and K, and G90.1 or G91.1.`,
    );
  }
  if (Math.abs(to[0] - from[0]) < SAME_POINT && Math.abs(to[1] - from[1]) < SAME_POINT) {
    return { center, angle: 0, turns: 1 };
  }
  const turn = Math.atan2(startU * endV - startV * endU, startU * endU + startV * endV);
  if (Math.abs(turn) * startRadius < SAME_POINT / 10) {
    throw new GcodeError(
      line,
      "The arc's ends differ only in radius, so it could be a full circle or next to nothing. Give a circle no end point, and write a tiny arc as G1.",
    );
  }
  const angle = direction === "ccw" ? turn : -turn;
  return { center, angle: angle < 0 ? angle + 2 * Math.PI : angle, turns: 0 };
}

/** A negative radius takes the long way round. */
export function arcByRadius({ line, from, to, direction }: Chord, radius: number): Shape {
  const [alongU, alongV] = [to[0] - from[0], to[1] - from[1]];
  const chord = Math.sqrt(alongU * alongU + alongV * alongV);
  if (chord < SAME_POINT) {
    throw new GcodeError(
      line,
      "R cannot place an arc that ends where it starts. Give a circle's centre with I, J or K.",
    );
  }
  const half = chord / 2;
  if (radius === 0 || half - Math.abs(radius) > SMALLEST_RADIUS) {
    throw new GcodeError(
      line,
      `R is ${mm(Math.abs(radius))}, too small to reach an end ${mm(chord)} away. Raise R to ${mm(half)} or more, or check the end point.`,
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
