// Turns a move as a flow writes it into a curve.
import { required } from "../../contract/errors";
import { phrase } from "../../contract/phrase";
import type { Coordinates, MoveStep, Point, Shape } from "../../contract/program";
import { modulo } from "../axis/modulo";
import { centerFor, curve, polar, TURN, type Curve, type Turn } from "./curve";
import type { Frame, Place } from "./frame";

/** Ends nearer than this share of a pulse are one point: it is the noise of sums of decimals. */
const SAME_POINT = 1e-4;
/** Radii may differ as they do in a drawing rounded to two decimals, or by a few pulses, or by this share. */
const SPIRAL = { hairlines: 2 * Math.SQRT2, pulses: 2, share: 0.001 };

const figure = (value: number): number => Number(value.toPrecision(7));

function placeNamed(frame: Frame, field: string, name: string): Place {
  const wanted = name.trim().toLowerCase();
  const place = frame.places.find(
    ({ axis }) => axis.name.toLowerCase() === wanted || String(axis.settings.index) === wanted,
  );
  if (place) return place;
  const text = phrase("path.unknownAxis", { field, name: JSON.stringify(name.slice(0, 60)) });
  throw frame.error("INVALID_INPUT", text);
}

/** Pairs each value with its position in a point. */
export function placed(frame: Frame, field: string, coordinates: Coordinates): [at: number, value: number][] {
  const pairs = Array.isArray(coordinates)
    ? [...coordinates.entries()]
    : Object.entries(coordinates).map(([name, value]): [number, number] => [
        placeNamed(frame, field, name).at,
        value,
      ]);
  if (pairs.some(([at]) => !frame.slots[at])) {
    throw frame.error("INVALID_INPUT", phrase("path.valueWithoutAxis", { field, count: pairs.length }));
  }
  if (new Set(pairs.map(([at]) => at)).size < pairs.length) {
    throw frame.error("INVALID_INPUT", phrase("path.axisNamedTwice", { field }));
  }
  return pairs.sort(([a], [b]) => a - b);
}

function byCenter(
  frame: Frame,
  { shape, mode, center = [] }: Shape,
  from: Point,
  to: Point,
  sense: number,
): Turn {
  const [u, v, ...others] = placed(frame, "center", center).map(
    ([at, value]) => [at, value + (mode === "relative" ? (from[at] ?? 0) : 0)] as const,
  );
  // The middle of a helix is a line along its further axes, so any value of theirs lies on it.
  const fitsHelix = shape === "helix" && others.length === frame.places.length - 2;
  if (!u || !v || (others.length > 0 && !fitsHelix)) {
    throw frame.error("INVALID_INPUT", phrase("path.centerNeedsTwoValues"));
  }
  const circle = { plane: [u[0], v[0]], center: [u[1], v[1]] } as const;
  const [start, end] = [polar(circle, from), polar(circle, to)];
  const noise = SAME_POINT * frame.finestPulse;
  if (Math.min(start.radius, end.radius) < noise) {
    throw frame.error("INVALID_INPUT", phrase("path.centerOnArc"));
  }
  const allowed = Math.max(
    SPIRAL.hairlines * frame.hairline,
    SPIRAL.pulses * frame.finestPulse,
    SPIRAL.share * start.radius,
  );
  if (Math.abs(start.radius - end.radius) > allowed) {
    const text = phrase("path.radiiDiffer", { start: figure(start.radius), end: figure(end.radius) });
    throw frame.error("INVALID_INPUT", text);
  }
  const angle = modulo(sense * (end.angle - start.angle), TURN);
  // Ends on one ray from the centre are those of a circle, rounded or not.
  const closed = Math.min(angle, TURN - angle) * start.radius < noise;
  return { ...circle, sweep: sense * (closed ? TURN : angle) };
}

function byRadius(frame: Frame, radius: number, from: Point, to: Point, sense: number): Turn {
  const [u, v] = frame.places.map(({ at }) => at).sort();
  if (u === undefined || v === undefined) throw frame.error("INVALID_INPUT", phrase("path.arcNeedsTwoAxes"));
  const half = Math.hypot((to[u] ?? 0) - (from[u] ?? 0), (to[v] ?? 0) - (from[v] ?? 0)) / 2;
  if (half < SAME_POINT * frame.finestPulse) {
    throw frame.error("INVALID_INPUT", phrase("path.fullCircleByRadius"));
  }
  if (radius === 0 || half - Math.abs(radius) > frame.finestPulse) {
    const text = phrase("path.radiusTooSmall", {
      radius: figure(Math.abs(radius)),
      distance: figure(2 * half),
      min: figure(half),
    });
    throw frame.error("INVALID_INPUT", text);
  }
  const short = 2 * Math.asin(Math.min(1, half / Math.abs(radius)));
  const sweep = sense * (radius > 0 ? short : TURN - short);
  return { plane: [u, v], center: centerFor(from, to, [u, v], sweep), sweep };
}

export function curveOfShape(frame: Frame, shape: Shape, from: Point): Curve {
  const to = from.slice();
  for (const [at, value] of placed(frame, "target", shape.target)) {
    to[at] = value + (shape.mode === "relative" ? (from[at] ?? 0) : 0);
  }
  if (shape.shape === "line") return curve(from, to);
  const { center, radius, turns = 0 } = shape;
  if ((center === undefined) === (radius === undefined)) {
    throw frame.error("INVALID_INPUT", phrase("path.centerOrRadius"));
  }
  const sense = required(shape.direction, "direction") === "ccw" ? 1 : -1;
  const turn =
    radius === undefined ? byCenter(frame, shape, from, to, sense) : byRadius(frame, radius, from, to, sense);
  return curve(from, to, { ...turn, sweep: turn.sweep + sense * turns * TURN });
}

export function curveOfStep(step: MoveStep, from: Point): Curve {
  const to = from.map((_, at) => step.to[at] ?? 0);
  if (step.kind === "line") return curve(from, to);
  const sweep = (step.direction === "ccw" ? 1 : -1) * (step.angle + step.turns * TURN);
  return curve(from, to, { plane: step.plane, center: step.center, sweep });
}
