// Lines, arcs and helices in up to four dimensions. Pure geometry, in units or in pulses alike.
import type { Point } from "../../contract/program";
import { modulo } from "../axis/modulo";

export const FULL_TURN = 2 * Math.PI;
const QUADRANT = Math.PI / 2;

export interface ArcGeometry {
  readonly plane: readonly [number, number];
  readonly center: readonly [number, number];
  /** Radians; positive is counter-clockwise. */
  readonly sweep: number;
}

export interface Arc extends ArcGeometry {
  readonly startAngle: number;
  readonly radius: number;
  /** The end radius minus the start radius. */
  readonly radiusChange: number;
}

export interface Curve {
  readonly from: Point;
  readonly to: Point;
  readonly length: number;
  readonly arc: Arc | undefined;
}

export function dot(a: Point, b: Point): number {
  let sum = 0;
  for (let coord = 0; coord < a.length; coord++) sum += (a[coord] ?? 0) * (b[coord] ?? 0);
  return sum;
}

/** Planning makes millions of points, and a list that is written out is several times quicker than `map`. */
export function pointOf(valueAt: (coord: number) => number): Point {
  return [valueAt(0), valueAt(1), valueAt(2), valueAt(3)];
}

export function offset(from: Point, to: Point): Point {
  return pointOf((coord) => (to[coord] ?? 0) - (from[coord] ?? 0));
}

export function magnitudes(point: Point): Point {
  return pointOf((coord) => Math.abs(point[coord] ?? 0));
}

export function distance(from: Point, to: Point): number {
  let sum = 0;
  for (let coord = 0; coord < to.length; coord++) sum += ((to[coord] ?? 0) - (from[coord] ?? 0)) ** 2;
  return Math.sqrt(sum);
}

/** A point's polar coordinates around a centre. */
export function polar(
  { plane, center }: Omit<ArcGeometry, "sweep">,
  point: Point,
): { angle: number; radius: number } {
  const u = (point[plane[0]] ?? 0) - center[0];
  const v = (point[plane[1]] ?? 0) - center[1];
  return { angle: Math.atan2(v, u), radius: Math.sqrt(u * u + v * v) };
}

export function curve(from: Point, to: Point, geometry?: ArcGeometry): Curve {
  if (!geometry) return { from, to, length: distance(from, to), arc: undefined };
  const { plane, center, sweep } = geometry;
  const { angle: startAngle, radius } = polar(geometry, from);
  const radiusChange = polar(geometry, to).radius - radius;
  const rise = offset(from, to);
  rise[plane[0]] = rise[plane[1]] = 0;
  const length = Math.sqrt(((radius + radiusChange / 2) * sweep) ** 2 + radiusChange ** 2 + dot(rise, rise));
  return { from, to, length, arc: { plane, center, sweep, startAngle, radius, radiusChange } };
}

/** The centre of the circle on which `sweep` leads from one point to the other. */
export function centerFor(
  from: Point,
  to: Point,
  [u, v]: ArcGeometry["plane"],
  sweep: number,
): [number, number] {
  const delta = offset(from, to);
  const [alongU, alongV] = [(delta[u] ?? 0) / 2, (delta[v] ?? 0) / 2];
  const toLeft = 1 / Math.tan(sweep / 2);
  return [(from[u] ?? 0) + alongU - alongV * toLeft, (from[v] ?? 0) + alongV + alongU * toLeft];
}

export function pointAt({ from, to, arc }: Curve, fraction: number): Point {
  if (fraction >= 1) return to;
  const point = pointOf((coord) => (from[coord] ?? 0) + ((to[coord] ?? 0) - (from[coord] ?? 0)) * fraction);
  if (arc) {
    const angle = arc.startAngle + arc.sweep * fraction;
    const radius = arc.radius + arc.radiusChange * fraction;
    point[arc.plane[0]] = arc.center[0] + radius * Math.cos(angle);
    point[arc.plane[1]] = arc.center[1] + radius * Math.sin(angle);
  }
  return point;
}

/** The direction of travel, as a unit vector. */
export function tangentAt({ from, to, length, arc }: Curve, fraction: number): Point {
  const tangent = pointOf((coord) => ((to[coord] ?? 0) - (from[coord] ?? 0)) / length);
  if (arc) {
    const angle = arc.startAngle + arc.sweep * fraction;
    const around = ((arc.radius + arc.radiusChange / 2) * arc.sweep) / length;
    const outwards = arc.radiusChange / length;
    tangent[arc.plane[0]] = outwards * Math.cos(angle) - around * Math.sin(angle);
    tangent[arc.plane[1]] = outwards * Math.sin(angle) + around * Math.cos(angle);
  }
  return tangent;
}

/** The fractions at which an axis reverses. Only the first and last turn count, as they bound a spiral. */
function reversals({ startAngle, sweep }: Arc): number[] {
  const totalAngle = Math.abs(sweep);
  const fractions: number[] = [];
  const first = modulo(-Math.sign(sweep) * startAngle, QUADRANT);
  const count = Math.ceil((totalAngle - first) / QUADRANT);
  for (let quadrant = 0; quadrant < count; quadrant++) {
    if (quadrant === 4) quadrant = Math.max(4, count - 4);
    fractions.push((first + quadrant * QUADRANT) / totalAngle);
  }
  return fractions;
}

/** The points that bound a curve, apart from its start: an arc's extreme points, and the end. */
export function outerPoints(path: Curve): Point[] {
  const points: Point[] = [];
  if (path.arc) for (const fraction of reversals(path.arc)) points.push(pointAt(path, fraction));
  points.push(path.to);
  return points;
}

/** Each axis's largest share of the speed along the curve. */
export function speedShares(path: Curve): Point {
  const largest = magnitudes(tangentAt(path, 0));
  if (!path.arc) return largest;
  for (const fraction of [...reversals(path.arc), 1]) {
    const tangent = tangentAt(path, fraction);
    for (const coord of path.arc.plane)
      largest[coord] = Math.max(largest[coord] ?? 0, Math.abs(tangent[coord] ?? 0));
  }
  return largest;
}

/** How far a point is from the line segment between two others. */
export function distanceToChord(point: Point, from: Point, to: Point): number {
  const delta = offset(from, to);
  const toPoint = offset(from, point);
  const along = Math.min(1, Math.max(0, dot(toPoint, delta) / dot(delta, delta) || 0));
  return distance(
    pointOf((coord) => (delta[coord] ?? 0) * along),
    toPoint,
  );
}

/** How many equal chords stay within `tolerance` of a curve. */
export function chordCount({ arc }: Curve, tolerance: number): number {
  if (!arc) return 1;
  const radius = arc.radius + Math.max(0, arc.radiusChange);
  const angle = Math.min(QUADRANT, 2 * Math.acos(Math.max(0, 1 - tolerance / radius)));
  return Math.max(1, Math.ceil(Math.abs(arc.sweep) / angle));
}
