// The shapes that a move follows. Offsets are in pulses from the move's start, one for each of its axes.
import { refuse } from "./codes";
import { modulo } from "./counter";

/** Distances along it are steps. At each step, the axis that moves farthest gets one pulse. */
export interface Path {
  readonly length: number;
  /** The length that the chip places its last ramp by, where the library gives it one. */
  readonly countedLength?: number;
  /** The whole pulses that an axis has been given at a distance along the path. */
  pulses(axis: number, distance: number): number;
  /** An axis's share of the speed there, signed. */
  slope(axis: number, distance: number): number;
  /** The next distance at which an axis may reverse; Infinity where none does. */
  nextReversal(distance: number): number;
}

export type Point = readonly [number, number];

// Keeps a distance that should be whole from rounding down.
const ROUNDING = 1e-6;
/** The library counts a few steps too many for an arc, so an arc ends a little above its start speed. */
const SPARE_STEPS = 2;
const TURN = 2 * Math.PI;
const QUADRANT = Math.PI / 2;

/** One axis. It goes on beyond its length, since a new target may lengthen the move. */
export function singleAxisPath(offset: number): Path {
  const direction = Math.sign(offset);
  return {
    length: Math.abs(offset),
    pulses: (_, distance) => direction * Math.floor(distance + ROUNDING),
    slope: () => direction,
    nextReversal: () => Infinity,
  };
}

export function line(offsets: readonly number[]): Path {
  const length = Math.max(...offsets.map(Math.abs));
  const slope = (axis: number): number => (offsets[axis] ?? 0) / (length || 1);
  return {
    length,
    pulses: (axis, distance) => Math.round(slope(axis) * Math.floor(distance + ROUNDING)),
    slope,
    nextReversal: () => Infinity,
  };
}

/** Steps round a circle of radius 1, from the angle 0. */
interface Measure {
  stepsTo(angle: number): number;
  angleAt(steps: number): number;
  stepsPerRadian(angle: number): number;
}

const MEASURES = {
  path: { stepsTo: (angle) => angle, angleAt: (steps) => steps, stepsPerRadian: () => 1 },
  "faster-axis": {
    stepsTo(angle) {
      const quadrants = Math.round(angle / QUADRANT);
      return quadrants * Math.SQRT2 + Math.sin(angle - quadrants * QUADRANT);
    },
    angleAt(steps) {
      const quadrants = Math.round(steps / Math.SQRT2);
      return quadrants * QUADRANT + Math.asin(steps - quadrants * Math.SQRT2);
    },
    stepsPerRadian: (angle) => Math.max(Math.abs(Math.sin(angle)), Math.abs(Math.cos(angle))),
  },
} satisfies Record<string, Measure>;

/** What an arc's `max_vel` is the speed of. */
export type ArcSpeed = keyof typeof MEASURES;

/** An end off the circle is reached all the same: the radius blends into the end's. */
export function arc([cx, cy]: Point, [ex, ey]: Point, anticlockwise: boolean, speedOf: ArcSpeed): Path {
  const measure: Measure = MEASURES[speedOf];
  const radius = Math.hypot(cx, cy);
  const growth = Math.hypot(ex - cx, ey - cy) - radius;
  const scale = radius + growth / 2;
  const sense = anticlockwise ? 1 : -1;
  const startAngle = Math.atan2(-cy, -cx);
  const between = Math.atan2(cy * ex - cx * ey, cx * (cx - ex) + cy * (cy - ey));
  const sweep = modulo(sense * between, TURN) || TURN;
  const stepsAfter = (turned: number): number =>
    sense * scale * (measure.stepsTo(startAngle + sense * turned) - measure.stepsTo(startAngle));
  const length = stepsAfter(sweep);
  const angleAt = (distance: number): number =>
    measure.angleAt(measure.stepsTo(startAngle) + (sense * distance) / scale);
  const radiusAt = (distance: number): number => radius + (growth * distance) / length;
  const firstReversal = modulo(-sense * startAngle, QUADRANT);
  // The library takes an end in the start's own quadrant for a short arc.
  const endsInFirstQuadrant =
    firstReversal > ROUNDING && sweep < TURN && sweep > firstReversal + 3 * QUADRANT;
  return {
    length,
    countedLength:
      Math.floor((endsInFirstQuadrant ? stepsAfter(TURN) - length : length) + ROUNDING) + SPARE_STEPS,
    pulses(axis, distance) {
      const angle = angleAt(distance);
      const reach = radiusAt(distance);
      return Math.round(axis === 0 ? cx + reach * Math.cos(angle) : cy + reach * Math.sin(angle));
    },
    slope(axis, distance) {
      const angle = angleAt(distance);
      const around = (sense * radiusAt(distance)) / scale / measure.stepsPerRadian(angle);
      const own = angle - axis * QUADRANT;
      return (growth * Math.cos(own)) / length - around * Math.sin(own);
    },
    nextReversal(distance) {
      const turned = sense * (angleAt(distance + ROUNDING) - startAngle);
      return stepsAfter(firstReversal + (Math.floor((turned - firstReversal) / QUADRANT) + 1) * QUADRANT);
    },
  };
}

/** The centre of the shorter arc between two points, cut off to whole pulses. Half a turn is refused. */
export function centreOf([sx, sy]: Point, [ex, ey]: Point, radius: number, anticlockwise: boolean): Point {
  // The library calculates in single precision, so a whole centre can come out one pulse short.
  const { fround } = Math;
  const chord = fround(Math.hypot(ex - sx, ey - sy));
  if (chord === 0 || chord >= 2 * radius) refuse("GetCenterFailed");
  const height = fround(Math.sqrt(fround(radius ** 2 - (chord / 2) ** 2)));
  const toLeft = (anticlockwise ? height : -height) / chord;
  const whole = (value: number): number => Math.trunc(fround(value)) || 0;
  return [whole((sx + ex) / 2 - toLeft * (ey - sy)), whole((sy + ey) / 2 + toLeft * (ex - sx))];
}
