// Makes a curve from a move in the form that flows send.
import { isKeyOf } from "../../contract/axis-keys";
import { required } from "../../contract/errors";
import { phrase } from "../../contract/phrase";
import type { Coordinates, MoveStep, Point, Shape } from "../../contract/program";
import { modulo } from "../axis/modulo";
import type { AxisGroup, GroupMember } from "./axis-group";
import { centerFor, curve, FULL_TURN, pointOf, polar, type ArcGeometry, type Curve } from "./curve";
import type { RotaryTargets } from "./rotary-targets";

/** Points closer than this fraction of a pulse count as one point. The difference is floating-point noise. */
const SAME_POINT = 1e-4;
/** Start and end radius may differ by the rounding of a two-decimal drawing, by a few pulses, or by this share. */
const SPIRAL = { hundredthsMm: 2 * Math.SQRT2, pulses: 2, share: 0.001 };

const rounded = (value: number): number => Number(value.toPrecision(7));

function memberNamed(group: AxisGroup, field: string, name: string): GroupMember {
  const member = group.members.find(({ axis }) => isKeyOf(axis.settings, name.trim()));
  if (member) return member;
  const text = phrase("path.unknownAxis", { field, name: JSON.stringify(name.slice(0, 60)) });
  throw group.error("INVALID_INPUT", text);
}

/** Pairs each value with the index of its coordinate in a point. */
export function valuesByCoord(
  group: AxisGroup,
  field: string,
  coordinates: Coordinates,
): [coord: number, value: number][] {
  const pairs = Array.isArray(coordinates)
    ? [...coordinates.entries()]
    : Object.entries(coordinates).map(([name, value]): [number, number] => [
        memberNamed(group, field, name).coord,
        value,
      ]);
  if (pairs.some(([coord]) => !group.axesByCoord[coord])) {
    throw group.error("INVALID_INPUT", phrase("path.valueWithoutAxis", { field, count: pairs.length }));
  }
  if (new Set(pairs.map(([coord]) => coord)).size < pairs.length) {
    throw group.error("INVALID_INPUT", phrase("path.axisNamedTwice", { field }));
  }
  return pairs.sort(([a], [b]) => a - b);
}

function arcByCenter(
  group: AxisGroup,
  { shape, mode, center = [] }: Shape,
  from: Point,
  to: Point,
  sign: number,
): ArcGeometry {
  const [u, v, ...others] = valuesByCoord(group, "center", center).map(
    ([coord, value]) => [coord, value + (mode === "relative" ? (from[coord] ?? 0) : 0)] as const,
  );
  // A helix's centre is a line along its other axes, so their values do not matter.
  const fitsHelix = shape === "helix" && others.length === group.members.length - 2;
  if (!u || !v || (others.length > 0 && !fitsHelix)) {
    throw group.error("INVALID_INPUT", phrase("path.centerNeedsTwoValues"));
  }
  const circle = { plane: [u[0], v[0]], center: [u[1], v[1]] } as const;
  const [start, end] = [polar(circle, from), polar(circle, to)];
  const noise = SAME_POINT * group.finestPulse;
  if (Math.min(start.radius, end.radius) < noise) {
    throw group.error("INVALID_INPUT", phrase("path.centerOnArc"));
  }
  const allowed = Math.max(
    SPIRAL.hundredthsMm * group.hundredthMm,
    SPIRAL.pulses * group.finestPulse,
    SPIRAL.share * start.radius,
  );
  if (Math.abs(start.radius - end.radius) > allowed) {
    const text = phrase("path.radiiDiffer", { start: rounded(start.radius), end: rounded(end.radius) });
    throw group.error("INVALID_INPUT", text);
  }
  const angle = modulo(sign * (end.angle - start.angle), FULL_TURN);
  // A start and an end at the same angle make a full circle, even if rounding made their radii differ.
  const closed = Math.min(angle, FULL_TURN - angle) * start.radius < noise;
  return { ...circle, sweep: sign * (closed ? FULL_TURN : angle) };
}

function arcByRadius(group: AxisGroup, radius: number, from: Point, to: Point, sign: number): ArcGeometry {
  const [u, v] = planeOf(group, {});
  if (u === undefined || v === undefined) throw group.error("INVALID_INPUT", phrase("path.arcNeedsTwoAxes"));
  const half = Math.hypot((to[u] ?? 0) - (from[u] ?? 0), (to[v] ?? 0) - (from[v] ?? 0)) / 2;
  if (half < SAME_POINT * group.finestPulse) {
    throw group.error("INVALID_INPUT", phrase("path.fullCircleByRadius"));
  }
  if (radius === 0 || half - Math.abs(radius) > group.finestPulse) {
    const text = phrase("path.radiusTooSmall", {
      radius: rounded(Math.abs(radius)),
      distance: rounded(2 * half),
      min: rounded(half),
    });
    throw group.error("INVALID_INPUT", text);
  }
  const short = 2 * Math.asin(Math.min(1, half / Math.abs(radius)));
  const sweep = sign * (radius > 0 ? short : FULL_TURN - short);
  return { plane: [u, v], center: centerFor(from, to, [u, v], sweep), sweep };
}

/** The coordinates that the centre names, or else the first two. */
function planeOf(group: AxisGroup, { center }: Pick<Shape, "center">): number[] {
  const named = center && valuesByCoord(group, "center", center).map(([coord]) => coord);
  return (named ?? group.members.map(({ coord }) => coord).sort()).slice(0, 2);
}

export function curveOfShape(group: AxisGroup, shape: Shape, from: Point, rotary: RotaryTargets): Curve {
  const to = from.slice();
  const targets = valuesByCoord(group, "target", shape.target);
  for (const [coord, value] of targets)
    to[coord] = value + (shape.mode === "relative" ? (from[coord] ?? 0) : 0);
  if (shape.shape !== "line" && shape.mode !== "relative") rotary.refuseArcIn(planeOf(group, shape));
  for (const [coord] of targets) to[coord] = rotary.placeTarget(shape, coord, from, to[coord] ?? 0);
  if (shape.shape === "line") return curve(from, to);
  const { center, radius, turns = 0 } = shape;
  if ((center === undefined) === (radius === undefined)) {
    throw group.error("INVALID_INPUT", phrase("path.centerOrRadius"));
  }
  const sign = required(shape.direction, "direction") === "ccw" ? 1 : -1;
  const geometry =
    radius === undefined
      ? arcByCenter(group, shape, from, to, sign)
      : arcByRadius(group, radius, from, to, sign);
  return curve(from, to, { ...geometry, sweep: geometry.sweep + sign * turns * FULL_TURN });
}

export function curveOfStep(step: MoveStep, from: Point): Curve {
  const to = pointOf((coord) => step.to[coord] ?? 0);
  if (step.kind === "line") return curve(from, to);
  const sweep = (step.direction === "ccw" ? 1 : -1) * (step.angle + step.turns * FULL_TURN);
  return curve(from, to, { plane: step.plane, center: step.center, sweep });
}
