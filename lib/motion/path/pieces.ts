// Divides a segment into the moves of the card's queue. A move has one start speed, which it also ends at, so
// a blended one either gains speed or loses it. What is in the queue cannot be changed, so moves are short.
import { peakSpeed, reach } from "./look-ahead";
import type { Segment } from "./segments";

/** A piece lasts about this many times the shortest time that can be fed. */
const PIECE_TIMES = 6;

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
  /** A shorter piece may give no pulse. */
  readonly least: number;
}

/** From rest to rest in one move. */
export function wholePiece({ speed, accel, decel }: Segment, length: number, startSpeed: number): Piece {
  const low = Math.min(startSpeed, speed);
  return { length, entry: low, top: Math.min(speed, peakSpeed(low, low, accel, decel, length)), exit: low };
}

/** No piece is more than half a turn, where a rounded end could change the way round. */
function longest({ curve: { arc, length } }: Segment): number {
  return arc ? (length * Math.PI) / Math.abs(arc.sweep) : Infinity;
}

/** `shortest` is the least time that a piece may take, in seconds. */
export function nextPiece(
  segment: Segment,
  { left, speed: entry, least }: Standing,
  shortest: number,
): Piece {
  const { speed, accel, decel } = segment;
  const time = PIECE_TIMES * shortest;
  const speedAfter = (length: number): number =>
    Math.min(speed, reach(entry, accel, length), reach(segment.exit, decel, left - length));
  const usual = Math.max(least, time * Math.min(speed, entry + (accel * time) / 2));
  const count = Math.max(1, Math.round(left / usual), Math.ceil(left / longest(segment)));
  // Between two slow corners it pays to speed up and slow down again, which takes two moves.
  const hump = Math.min(speedAfter(left / 2), left / 2 / shortest) > 1.1 * Math.max(entry, speedAfter(left));
  const length = left / (count === 1 && hump && left >= 2 * least ? 2 : count);
  const exit = Math.min(speedAfter(length), length < left ? Math.max(entry, length / shortest) : Infinity);
  return entry + exit > 0
    ? { length, entry, top: Math.max(entry, exit), exit }
    : wholePiece(segment, length, 0);
}

export function brakingPiece(segment: Segment, { left, speed: entry, least }: Standing): Piece {
  const { decel } = segment;
  const needed = Math.max(least, (entry * entry) / (2 * decel));
  const length = Math.min(left, needed, longest(segment));
  // The last piece needs a pulse or two to stop in, and speed enough to get through them.
  const goesOn = Math.max(reach(0, decel, needed - length), reach(0, decel, least));
  const exit = length === needed ? 0 : Math.min(entry, goesOn, reach(segment.exit, decel, left - length));
  return { length, entry, top: entry, exit };
}
