// Lines, arcs and helices in up to four dimensions. Pure geometry, in units or in pulses alike.
import type { Point } from "../../contract/program";
import { modulo } from "../axis/modulo";

export const TURN = 2 * Math.PI;
const QUADRANT = Math.PI / 2;

export interface Turn {
  readonly plane: readonly [number, number];
  readonly center: readonly [number, number];
  /** Radians; positive is counter-clockwise. */
  readonly sweep: number;
}

export interface Arc extends Turn {
  readonly startAngle: number;
  readonly radius: number;
  /** How much further from the centre it ends than it starts. */
  readonly growth: number;
}

export interface Curve {
  readonly from: Point;
  readonly to: Point;
  readonly length: number;
  readonly arc: Arc | undefined;
}

export function dot(a: Point, b: Point): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += (a[at] ?? 0) * (b[at] ?? 0);
  return sum;
}

export function offset(from: Point, to: Point): Point {
  return to.map((value, at) => value - (from[at] ?? 0));
}

function distance(from: Point, to: Point): number {
  const way = offset(from, to);
  return Math.sqrt(dot(way, way));
}

/** Where a point lies, seen from a centre. */
export function polar(
  { plane, center }: Omit<Turn, "sweep">,
  point: Point,
): { angle: number; radius: number } {
  const [u, v] = [(point[plane[0]] ?? 0) - center[0], (point[plane[1]] ?? 0) - center[1]];
  return { angle: Math.atan2(v, u), radius: Math.sqrt(u * u + v * v) };
}

export function curve(from: Point, to: Point, turn?: Turn): Curve {
  if (!turn) return { from, to, length: distance(from, to), arc: undefined };
  const { plane, center, sweep } = turn;
  const { angle: startAngle, radius } = polar(turn, from);
  const growth = polar(turn, to).radius - radius;
  const rise = offset(from, to).filter((_, at) => !plane.includes(at));
  const length = Math.hypot((radius + growth / 2) * sweep, growth, ...rise);
  return { from, to, length, arc: { plane, center, sweep, startAngle, radius, growth } };
}

/** The centre of the circle on which `sweep` leads from one point to the other. */
export function centerFor(from: Point, to: Point, [u, v]: Turn["plane"], sweep: number): [number, number] {
  const way = offset(from, to);
  const [alongU, alongV] = [(way[u] ?? 0) / 2, (way[v] ?? 0) / 2];
  const toLeft = 1 / Math.tan(sweep / 2);
  return [(from[u] ?? 0) + alongU - alongV * toLeft, (from[v] ?? 0) + alongV + alongU * toLeft];
}

export function pointAt({ from, to, arc }: Curve, fraction: number): Point {
  if (fraction >= 1) return to;
  const point = from.map((value, at) => value + ((to[at] ?? 0) - value) * fraction);
  if (arc) {
    const angle = arc.startAngle + arc.sweep * fraction;
    const radius = arc.radius + arc.growth * fraction;
    point[arc.plane[0]] = arc.center[0] + radius * Math.cos(angle);
    point[arc.plane[1]] = arc.center[1] + radius * Math.sin(angle);
  }
  return point;
}

/** The direction of travel, as a unit vector. */
export function headingAt({ from, to, length, arc }: Curve, fraction: number): Point {
  const heading = to.map((value, at) => (value - (from[at] ?? 0)) / length);
  if (arc) {
    const angle = arc.startAngle + arc.sweep * fraction;
    const around = ((arc.radius + arc.growth / 2) * arc.sweep) / length;
    const outwards = arc.growth / length;
    heading[arc.plane[0]] = outwards * Math.cos(angle) - around * Math.sin(angle);
    heading[arc.plane[1]] = outwards * Math.sin(angle) + around * Math.cos(angle);
  }
  return heading;
}

/** Where an axis reverses within the first and the last turn: no other turn of a spiral reaches further. */
function reversals({ startAngle, sweep }: Arc): number[] {
  const whole = Math.abs(sweep);
  const fractions: number[] = [];
  const first = modulo(-Math.sign(sweep) * startAngle, QUADRANT);
  const count = Math.ceil((whole - first) / QUADRANT);
  for (let quadrant = 0; quadrant < count; quadrant++) {
    if (quadrant === 4) quadrant = Math.max(4, count - 4);
    fractions.push((first + quadrant * QUADRANT) / whole);
  }
  return fractions;
}

/** The points that bound a curve once it has left its start: an arc's bulges, and the end. */
export function outerPoints(shape: Curve): Point[] {
  return shape.arc ? [...reversals(shape.arc), 1].map((fraction) => pointAt(shape, fraction)) : [shape.to];
}

/** Each axis's largest share of the speed along the curve. */
export function shares(shape: Curve): Point {
  const largest = headingAt(shape, 0).map(Math.abs);
  for (const fraction of shape.arc ? [...reversals(shape.arc), 1] : []) {
    headingAt(shape, fraction).forEach(
      (part, at) => (largest[at] = Math.max(largest[at] ?? 0, Math.abs(part))),
    );
  }
  return largest;
}

/** How far a point is from the straight way between two others. */
export function distanceToChord(point: Point, from: Point, to: Point): number {
  const [way, toPoint] = [offset(from, to), offset(from, point)];
  const along = Math.min(1, Math.max(0, dot(toPoint, way) / dot(way, way) || 0));
  return distance(
    way.map((part) => part * along),
    toPoint,
  );
}

/** How many equal chords stay within `tolerance` of a curve. */
export function chordCount({ arc }: Curve, tolerance: number): number {
  if (!arc) return 1;
  const radius = arc.radius + Math.max(0, arc.growth);
  const angle = Math.min(QUADRANT, 2 * Math.acos(Math.max(0, 1 - tolerance / radius)));
  return Math.max(1, Math.ceil(Math.abs(arc.sweep) / angle));
}
