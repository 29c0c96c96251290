// Turns a flow's positions into pulses, and refuses those that a comparator could not fire in turn.
import { phrase } from "../../contract/phrase";
import type { Direction, Interval } from "../../contract/requests/compare";
import type { Axis } from "../axis/axis";
import { requireInCounterRange } from "../axis/checks";

/** Positions in pulses, in the order in which the axis meets them. */
export interface Marks {
  readonly heading: number;
  readonly length: number;
  /** The two that are nearest to each other are this far apart. */
  readonly leastGap: number;
  at(place: number): number;
}

export function directionOf(heading: number): Direction {
  return heading > 0 ? "positive" : "negative";
}

function headingOf(direction: Direction | undefined, otherwise: number): number {
  return direction === undefined ? Math.sign(otherwise) || 1 : direction === "positive" ? 1 : -1;
}

/** Whether a counter that shows `count` is on a mark or beyond it. */
export function hasReached(marks: Marks, place: number, count: number): boolean {
  return place < marks.length && (count - marks.at(place)) * marks.heading >= 0;
}

/** A comparator fires when its counter counts onto the position, so it would wait for ever for one behind it. */
export function requireAhead(axis: Axis, marks: Marks, count: number): void {
  if (!hasReached(marks, 0, count)) return;
  const text = (pulses: number): string => axis.scale.text(axis.scale.units(pulses));
  const key = marks.heading > 0 ? "compare.notAheadPositive" : "compare.notAheadNegative";
  throw axis.error("OUT_OF_RANGE", phrase(key, { first: text(marks.at(0)), now: text(count) }));
}

/** Without a direction, the list's order gives it; for a single position, the side of `count` that it is on. */
export function listMarks(
  axis: Axis,
  positions: readonly number[],
  direction: Direction | undefined,
  count: number,
): Marks {
  const { scale } = axis;
  if (positions.length === 0) throw axis.error("INVALID_INPUT", phrase("compare.emptyList"));
  // The scan waits meanwhile, and Int32Array.from takes several times as long.
  const pulses = new Int32Array(positions.length);
  positions.forEach((position, place) => {
    requireInCounterRange(axis, position);
    pulses[place] = scale.pulses(position);
  });
  const at = (place: number): number => pulses[place] ?? 0;
  const heading = headingOf(direction, pulses.length > 1 ? at(1) - at(0) : at(0) - count);
  let leastGap = Infinity;
  for (let place = 1; place < pulses.length; place++) {
    const gap = (at(place) - at(place - 1)) * heading;
    leastGap = Math.min(leastGap, gap);
    if (gap > 0) continue;
    const [previous = "", position = ""] = positions
      .slice(place - 1, place + 1)
      .map((one) => scale.text(one));
    const unsorted = heading > 0 ? "compare.unsortedPositive" : "compare.unsortedNegative";
    const key = gap === 0 ? "compare.samePulse" : unsorted;
    throw axis.error("INVALID_INPUT", phrase(key, { number: place + 1, position, previous }));
  }
  return { heading, length: pulses.length, leastGap, at };
}

/** Keeps a float's noise from deciding whether the error is just under a pulse or just on it. */
const DRIFT_SLACK = 1e-6;

export function intervalMarks(axis: Axis, { start, spacing, count, direction }: Interval): Marks {
  const { scale, settings } = axis;
  const heading = headingOf(direction, spacing);
  if (spacing < 0 && heading > 0) {
    const text = phrase("compare.spacingAgainstDirection", { spacing: scale.text(spacing) });
    throw axis.error("INVALID_INPUT", text);
  }
  const step = Math.abs(scale.pulses(spacing));
  if (step === 0) {
    const text = phrase("compare.spacingTooSmall", {
      spacing: scale.text(spacing),
      min: scale.text(scale.units(1)),
    });
    throw axis.error("OUT_OF_RANGE", text);
  }
  const exact = Math.abs(spacing) * settings.pulsesPerUnit;
  const drift = Math.abs(exact - step) * (count - 1);
  if (drift >= 1 - DRIFT_SLACK) {
    const text = phrase("compare.spacingDrifts", {
      spacing: scale.text(spacing),
      pulses: Number(exact.toPrecision(10)),
      count,
      drift: scale.text(scale.units(drift)),
      nearest: scale.text(scale.units(step)),
    });
    throw axis.error("OUT_OF_RANGE", text);
  }
  const at = (place: number): number => scale.pulses(start) + heading * step * place;
  requireInCounterRange(axis, start);
  requireInCounterRange(axis, scale.units(at(count - 1)));
  return { heading, length: count, leastGap: count > 1 ? step : Infinity, at };
}
