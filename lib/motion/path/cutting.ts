// Cuts a curve into the shapes that the card can draw.
import { AXES_PER_GROUP, COUNTER } from "../../driver/values";
import { centerFor, chordCount, curve, outerPoints, pointAt, polar, TURN } from "./curve";
import type { Arc, Curve } from "./curve";
import { maskOf } from "./frame";
import type { Frame } from "./frame";
import type { Point } from "./program";

/** On a smaller circle, in pulses, rounding leaves too little of the angles to go by. */
const SMALLEST_RADIUS = 8;
/** How far rounding moves the card's circle when an arc is sent in pieces, in pulses. */
const ROUNDING_REACH = 2;

/** A mask of the places that get pulses between two rounded points. */
export function changedMask(from: Point, to: Point): number {
  return to.reduce((mask, value, at) => (value === from[at] ? mask : mask | (1 << at)), 0);
}

/** An arc's centre, in pulses. */
export function roundedCenter(frame: Frame, { plane: [u, v], center }: Arc): [number, number] {
  const point = [0, 0, 0, 0];
  [point[u], point[v]] = center;
  const pulses = frame.pulses(point);
  return [pulses[u] ?? 0, pulses[v] ?? 0];
}

/** A circle that touches a soft limit may pass it once it is rounded. Its chords stay inside. */
function grazesLimit(frame: Frame, whole: Curve, arc: Arc, inPieces: boolean): boolean {
  const rounded = { plane: arc.plane, center: roundedCenter(frame, arc), sweep: arc.sweep };
  const bulges = outerPoints(curve(frame.pulses(whole.from), frame.pulses(whole.to), rounded)).slice(0, -1);
  return frame.placesIn(maskOf(arc.plane)).some(({ axis, at }) => {
    const margin = inPieces ? ROUNDING_REACH : 0;
    const [min, max] = [axis.scale.pulses(axis.softLimits.min), axis.scale.pulses(axis.softLimits.max)];
    return bulges.some(
      (point) => Math.round(point[at] ?? 0) + margin > max || Math.round(point[at] ?? 0) - margin < min,
    );
  });
}

/** The card draws circles in pulses, and a helix only round the third axis of a group. */
export function cardDraws(frame: Frame, whole: Curve, blending: boolean): boolean {
  const { arc } = whole;
  if (!arc) return true;
  const plane = maskOf(arc.plane);
  const [u, v] = frame.placesIn(plane);
  if (!u || !v || Math.abs(u.pulsesPerUnit / v.pulsesPerUnit - 1) > 1e-12) return false;
  const radius = arc.radius * u.pulsesPerUnit;
  if (radius < SMALLEST_RADIUS || radius > COUNTER.max / 2) return false;
  const rising = frame.placesIn(changedMask(frame.pulses(whole.from), frame.pulses(whole.to)) & ~plane);
  const inOrder = [u, v, ...rising].every(
    ({ axis }, place) => axis.settings.index % AXES_PER_GROUP === place,
  );
  if (rising.length > 1 || (rising.length === 1 && !inOrder)) return false;
  return !grazesLimit(frame, whole, arc, blending);
}

export function* chords(whole: Curve, tolerance: number): Generator<Curve> {
  const count = chordCount(whole, tolerance);
  let { from } = whole;
  for (let chord = 1; chord <= count; chord++) {
    const to = pointAt(whole, chord / count);
    yield curve(from, to);
    from = to;
  }
}

/** Arcs of a turn at most. A rounded file's spiral becomes true arcs of half a turn at most, end to end. */
export function* arcs(frame: Frame, whole: Curve, arc: Arc): Generator<Curve> {
  const spiral = Math.abs(arc.growth) > frame.finestPulse;
  const count = Math.max(1, Math.ceil(Math.abs(arc.sweep) / (spiral ? TURN / 2 : TURN) - 1e-9));
  const [{ plane }, sweep] = [arc, arc.sweep / count];
  let { from } = whole;
  for (let part = 1; part <= count; part++) {
    const to = pointAt(whole, part / count);
    const turn = { plane, center: spiral ? centerFor(from, to, plane, sweep) : arc.center, sweep };
    // A spiral that is nearly all growth is as good as straight, and its centre may lie beyond any counter.
    yield curve(from, to, polar(turn, from).radius < 2 * arc.radius ? turn : undefined);
    from = to;
  }
}
