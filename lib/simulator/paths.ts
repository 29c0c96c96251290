// The shapes that a move follows. Offsets are in pulses from the move's start, one for each of its axes.
import { refuse } from "./codes";
import { modulo } from "./counter";

export interface Path {
  readonly length: number;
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
const TURN = 2 * Math.PI;
const QUADRANT = Math.PI / 2;
// How far an arc's end may be off its circle: the larger of these.
const OFF_CIRCLE = { pulses: 20, ofRadius: 0.05 };

/** One axis. It goes on beyond its length, since a new target may lengthen the move. */
export function ray(offset: number): Path {
  const direction = Math.sign(offset);
  return {
    length: Math.abs(offset),
    pulses: (_, distance) => direction * Math.floor(distance + ROUNDING),
    slope: () => direction,
    nextReversal: () => Infinity,
  };
}

export function line(offsets: readonly number[]): Path {
  const length = Math.hypot(...offsets);
  const slope = (axis: number): number => (offsets[axis] ?? 0) / (length || 1);
  return {
    length,
    pulses: (axis, distance) => Math.round(slope(axis) * distance),
    slope,
    nextReversal: () => Infinity,
  };
}

/** An arc, or with a `rise` on a third axis a helix. Its radius blends into that of its end. */
export function arc([cx, cy]: Point, [ex, ey]: Point, anticlockwise: boolean, rise = 0): Path {
  const radius = Math.hypot(cx, cy);
  const growth = Math.hypot(ex - cx, ey - cy) - radius;
  if (radius === 0 || Math.abs(growth) > Math.max(OFF_CIRCLE.pulses, OFF_CIRCLE.ofRadius * radius)) {
    refuse("Err3PointsInput");
  }
  const sense = anticlockwise ? 1 : -1;
  const startAngle = Math.atan2(-cy, -cx);
  const between = Math.atan2(cy * ex - cx * ey, cx * (cx - ex) + cy * (cy - ey));
  const sweep = ex === 0 && ey === 0 ? TURN : modulo(sense * between, TURN);
  const length = Math.hypot((radius + growth / 2) * sweep, growth, rise);
  const angleAt = (distance: number): number => startAngle + (sense * sweep * distance) / length;
  const radiusAt = (distance: number): number => radius + (growth * distance) / length;
  const firstReversal = modulo(-sense * startAngle, QUADRANT);
  return {
    length,
    pulses(axis, distance) {
      if (axis === 2) return Math.round((rise * distance) / length);
      const angle = angleAt(distance);
      const reach = radiusAt(distance);
      return Math.round(axis === 0 ? cx + reach * Math.cos(angle) : cy + reach * Math.sin(angle));
    },
    slope(axis, distance) {
      if (axis === 2) return rise / length;
      const angle = angleAt(distance) - axis * QUADRANT;
      return (growth * Math.cos(angle) - sense * sweep * radiusAt(distance) * Math.sin(angle)) / length;
    },
    nextReversal(distance) {
      const passed = Math.floor(((sweep * (distance + ROUNDING)) / length - firstReversal) / QUADRANT);
      return ((firstReversal + (passed + 1) * QUADRANT) * length) / sweep;
    },
  };
}

/** The centre of the shorter arc between two points; with a negative radius, of the longer one. */
export function centreOf([sx, sy]: Point, [ex, ey]: Point, radius: number, anticlockwise: boolean): Point {
  const chord = Math.hypot(ex - sx, ey - sy);
  if (chord === 0 || chord > 2 * Math.abs(radius)) refuse("GetCenterFailed");
  const side = (anticlockwise ? 1 : -1) * Math.sign(radius);
  const toLeft = (side * Math.sqrt(radius ** 2 - chord ** 2 / 4)) / chord;
  const whole = (value: number): number => Math.round(value) || 0;
  return [whole((sx + ex) / 2 - toLeft * (ey - sy)), whole((sy + ey) / 2 + toLeft * (ex - sx))];
}
