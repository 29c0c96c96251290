// Divides a segment into the moves of the card's queue. A move has one start speed, which it also ends at, so
// a blended one either gains speed or loses it. What is in the queue cannot be changed, so moves are short.
import { LEAST_PULSES } from "./look-ahead";
import type { Segment } from "./segments";
import { accelAt, reach } from "./speeds";

/** A piece lasts about this many times the shortest time that can be fed. */
export const PIECE_TIMES = 6;

/** A stretch of a segment, and its speeds along the path. */
export interface Piece {
  readonly length: number;
  readonly entry: number;
  readonly top: number;
  readonly exit: number;
}

/** Where the feeding stands in a segment. */
export interface Standing {
  /** The distance that is left of it. */
  readonly left: number;
  readonly speed: number;
}

/** `shortest` is the least time that a piece may take, in seconds. It slows to `ceiling` as fast as it may. */
export function nextPiece(
  segment: Segment,
  { left, speed: entry }: Standing,
  shortest: number,
  ceiling: number,
): Piece {
  const { accel, decel, density } = segment;
  const [up, down] = [
    { limit: accel, density },
    { limit: decel, density },
  ];
  const speed = Math.min(segment.speed, ceiling);
  if (entry > ceiling) return brakingPiece(segment, { left, speed: entry }, ceiling);
  const time = PIECE_TIMES * shortest;
  const least = LEAST_PULSES / density;
  const speedAfter = (length: number): number =>
    Math.min(speed, reach(entry, up, length), reach(segment.exit, down, left - length));
  const usual = Math.max(least, time * Math.min(speed, entry + (accel * time) / 2));
  const count = Math.max(1, Math.round(left / usual));
  // Between two slow corners it pays to speed up and slow down again, which takes two moves.
  const hump = Math.min(speedAfter(left / 2), left / 2 / shortest) > 1.1 * Math.max(entry, speedAfter(left));
  const length = left / (count === 1 && hump && left >= 2 * least ? 2 : count);
  const exit = Math.min(speedAfter(length), length < left ? Math.max(entry, length / shortest) : Infinity);
  // From rest to rest, the card finds the top itself.
  return { length, entry, top: Math.max(entry, exit) || speed, exit };
}

function brakingPiece(segment: Segment, { left, speed: entry }: Standing, floor: number): Piece {
  const down = { limit: segment.decel, density: segment.density };
  const decel = accelAt(entry, down);
  const least = LEAST_PULSES / segment.density;
  const needed = Math.max(least, (entry * entry - floor * floor) / (2 * decel));
  const length = Math.min(left, needed);
  // The last piece needs a pulse or two to stop in, and speed enough to get through them.
  const goesOn = Math.sqrt(floor * floor + 2 * decel * Math.max(needed - length, least));
  const exit = Math.min(entry, length === needed ? floor : goesOn, reach(segment.exit, down, left - length));
  return { length, entry, top: entry, exit };
}
