// Turns a flow's positions into pulses, and refuses those that a comparator could not fire in order.
import { phrase } from "../../contract/phrase";
import type { Direction, Interval } from "../../contract/requests/compare";
import type { Axis } from "../axis/axis";
import { requireInCounterRange } from "../axis/checks";
import { absoluteTarget } from "../axis/travel";
import { PositionList } from "./position-list";

/** Positions in pulses, in the order in which the axis meets them. */
export interface ComparePoints {
  readonly sign: number;
  readonly length: number;
  /** The smallest distance between two neighbouring points. */
  readonly minGap: number;
  at(index: number): number;
}

export function directionOf(sign: number): Direction {
  return sign > 0 ? "positive" : "negative";
}

function signOf(direction: Direction | undefined, fallback: number): number {
  return direction === undefined ? Math.sign(fallback) || 1 : direction === "positive" ? 1 : -1;
}

/** Whether a counter that shows `count` is on a point or beyond it. */
export function hasReached(points: ComparePoints, index: number, count: number): boolean {
  return index < points.length && (count - points.at(index)) * points.sign >= 0;
}

/** A comparator fires when its counter reaches the position, so a position behind the axis would never fire. */
export function requireAhead(axis: Axis, points: ComparePoints, count: number): void {
  if (!hasReached(points, 0, count)) return;
  const [first, now] = [axis.scale.pulsesText(points.at(0)), axis.scale.pulsesText(count)];
  const key = points.sign > 0 ? "compare.notAheadPositive" : "compare.notAheadNegative";
  throw axis.error("OUT_OF_RANGE", phrase(key, { first, now }));
}

/** The default direction is the list's order or, for a single position, that of a move from `count` to it. */
export function listPoints(
  axis: Axis,
  positions: readonly number[] | PositionList,
  direction: Direction | undefined,
  count: number,
): ComparePoints {
  const { scale } = axis;
  const list =
    positions instanceof PositionList ? positions : new PositionList(axis, positions.length).add(positions);
  const { pulses, minGap } = list;
  list.requireInRange();
  const at = (index: number): number => pulses[index] ?? 0;
  const wayToFirst = (): number => {
    const isInTurn = scale.wrap(at(0)) === at(0);
    return (isInTurn ? scale.pulses(absoluteTarget(axis, scale.units(at(0)), count)) : at(0)) - count;
  };
  const sign = signOf(direction, pulses.length > 1 ? at(1) - at(0) : wayToFirst());
  list.requireSorted(sign);
  return { sign, length: pulses.length, minGap, at };
}

/** Keeps floating-point noise from making a drift of exactly one pulse look smaller. */
const DRIFT_EPSILON = 1e-6;

export function intervalPoints(axis: Axis, { start, spacing, count, direction }: Interval): ComparePoints {
  const { scale, settings } = axis;
  const sign = signOf(direction, spacing);
  if (spacing < 0 && sign > 0) {
    const text = phrase("compare.spacingAgainstDirection", { spacing: scale.text(spacing) });
    throw axis.error("INVALID_INPUT", text);
  }
  const step = Math.abs(scale.pulses(spacing));
  if (step === 0) {
    const text = phrase("compare.spacingTooSmall", {
      spacing: scale.text(spacing),
      min: scale.pulsesText(1),
    });
    throw axis.error("OUT_OF_RANGE", text);
  }
  const exact = Math.abs(spacing) * settings.pulsesPerUnit;
  const drift = Math.abs(exact - step) * (count - 1);
  if (drift >= 1 - DRIFT_EPSILON) {
    const text = phrase("compare.spacingDrifts", {
      spacing: scale.text(spacing),
      pulses: Number(exact.toPrecision(10)),
      count,
      drift: scale.pulsesText(drift),
      nearest: scale.pulsesText(step),
    });
    throw axis.error("OUT_OF_RANGE", text);
  }
  const at = (index: number): number => scale.pulses(start) + sign * step * index;
  requireInCounterRange(axis, start);
  requireInCounterRange(axis, scale.units(at(count - 1)));
  return { sign, length: count, minGap: count > 1 ? step : Infinity, at };
}
