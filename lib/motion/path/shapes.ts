// Turns a move as a flow writes it into a curve.
import { required } from "../../contract/errors";
import type { Coordinates, MoveStep, Point, Shape } from "../../contract/program";
import { modulo } from "../axis/modulo";
import { centerFor, curve, polar, TURN, type Curve, type Turn } from "./curve";
import type { Frame, Place } from "./frame";

/** Ends nearer than this share of a pulse are one point: it is the noise of sums of decimals. */
const SAME_POINT = 1e-4;
/** Radii may differ as they do in a drawing rounded to two decimals, or by a few pulses, or by this share. */
const SPIRAL = { hairlines: 2 * Math.SQRT2, pulses: 2, share: 0.001 };

const figure = (value: number): number => Number(value.toPrecision(7));

function placeNamed(frame: Frame, label: string, name: string): Place {
  const wanted = name.trim().toLowerCase();
  const place = frame.places.find(
    ({ axis }) => axis.name.toLowerCase() === wanted || String(axis.settings.index) === wanted,
  );
  if (place) return place;
  const sentence = `${label} names ${JSON.stringify(name.slice(0, 60))}, which is none of these axes. Correct the name, or list that axis.`;
  throw frame.error("INVALID_INPUT", sentence);
}

/** Pairs each value with its position in a point. */
export function placed(frame: Frame, label: string, coordinates: Coordinates): [at: number, value: number][] {
  const pairs = Array.isArray(coordinates)
    ? [...coordinates.entries()]
    : Object.entries(coordinates).map(([name, value]): [number, number] => [
        placeNamed(frame, label, name).at,
        value,
      ]);
  if (pairs.some(([at]) => !frame.slots[at])) {
    const sentence = `${label} has ${pairs.length} values, and not every one has an axis. Give one for each axis, in their order.`;
    throw frame.error("INVALID_INPUT", sentence);
  }
  if (new Set(pairs.map(([at]) => at)).size < pairs.length) {
    throw frame.error("INVALID_INPUT", `${label} names an axis twice. Give each one value.`);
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
    throw frame.error("INVALID_INPUT", "center needs two values. Give one for each axis of the arc's plane.");
  }
  const circle = { plane: [u[0], v[0]], center: [u[1], v[1]] } as const;
  const [start, end] = [polar(circle, from), polar(circle, to)];
  const noise = SAME_POINT * frame.finestPulse;
  if (Math.min(start.radius, end.radius) < noise) {
    throw frame.error(
      "INVALID_INPUT",
      "the arc's centre lies on its start or its end. Check center and mode.",
    );
  }
  const allowed = Math.max(
    SPIRAL.hairlines * frame.hairline,
    SPIRAL.pulses * frame.finestPulse,
    SPIRAL.share * start.radius,
  );
  if (Math.abs(start.radius - end.radius) > allowed) {
    const sentence = `the arc starts ${figure(start.radius)} from its centre but ends ${figure(end.radius)} from it. Check target, center and mode.`;
    throw frame.error("INVALID_INPUT", sentence);
  }
  const angle = modulo(sense * (end.angle - start.angle), TURN);
  // Ends on one ray from the centre are those of a circle, rounded or not.
  const closed = Math.min(angle, TURN - angle) * start.radius < noise;
  return { ...circle, sweep: sense * (closed ? TURN : angle) };
}

function byRadius(frame: Frame, radius: number, from: Point, to: Point, sense: number): Turn {
  const [u, v] = frame.places.map(({ at }) => at).sort();
  if (u === undefined || v === undefined)
    throw frame.error("INVALID_INPUT", "an arc needs two axes. List both.");
  const half = Math.hypot((to[u] ?? 0) - (from[u] ?? 0), (to[v] ?? 0) - (from[v] ?? 0)) / 2;
  if (half < SAME_POINT * frame.finestPulse) {
    throw frame.error(
      "INVALID_INPUT",
      "a radius cannot place an arc that ends where it starts. Give a circle's center.",
    );
  }
  if (radius === 0 || half - Math.abs(radius) > frame.finestPulse) {
    const sentence = `a radius of ${figure(Math.abs(radius))} cannot reach a target ${figure(2 * half)} away. Raise it to ${figure(half)} or more.`;
    throw frame.error("INVALID_INPUT", sentence);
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
    throw frame.error("INVALID_INPUT", "an arc needs either a center or a radius. Give one of the two.");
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
