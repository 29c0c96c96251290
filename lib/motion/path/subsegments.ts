// Divides a segment into moves for the card's queue. The card has one setting for a move's start and end speed, so
// a blended move either speeds up or slows down. A queued move cannot be changed, so moves are kept short.
import { MIN_PULSES } from "./look-ahead";
import type { Segment } from "./segments";
import { accelAt, speedAfterRamp } from "./speeds";

/** In `minTime`s: how long a subsegment usually lasts, and how long at most. */
export const SUBSEGMENT_TIME_FACTOR = 3;
export const LONGEST_TIME_FACTOR = 4.4;

/** A ramp down of up to this many usual subsegments is one move. */
const LONG_RAMP = 2;

/** A part of a segment, and its speeds along the path. */
export interface Subsegment {
  readonly length: number;
  readonly entry: number;
  readonly top: number;
  readonly exit: number;
}

export interface FeedState {
  /** The remaining length of the segment. */
  readonly remaining: number;
  readonly speed: number;
}

/** `minTime` is a subsegment's shortest duration, in seconds. Above `speedCap`, it brakes as hard as allowed. */
export function nextSubsegment(
  segment: Segment,
  { remaining, speed: entry }: FeedState,
  minTime: number,
  speedCap: number,
): Subsegment {
  const { accel, decel, pulsesPerLength } = segment;
  const up = { limit: accel, pulsesPerLength };
  const down = { limit: decel, pulsesPerLength };
  const speed = Math.min(segment.speed, speedCap);
  if (entry > speedCap) return brakingSubsegment(segment, { remaining, speed: entry }, minTime, speedCap);
  const time = SUBSEGMENT_TIME_FACTOR * minTime;
  const minLength = MIN_PULSES / pulsesPerLength;
  const speedAfter = (length: number): number =>
    Math.min(
      speed,
      speedAfterRamp(entry, up, length),
      speedAfterRamp(segment.exit, down, remaining - length),
    );
  const usualLength = Math.max(minLength, time * Math.min(speed, entry + (accel * time) / 2));
  let count = Math.max(1, Math.round(remaining / usualLength));
  // Between two slow corners it pays to speed up and slow down again, which takes two moves.
  const hasPeak =
    Math.min(speedAfter(remaining / 2), remaining / 2 / minTime) >
    1.1 * Math.max(entry, speedAfter(remaining));
  if (count === 1 && hasPeak && remaining >= 2 * minLength) count = 2;
  const partOf = (length: number): Subsegment => {
    const exit = Math.min(
      speedAfter(length),
      length < remaining ? Math.max(entry, length / minTime) : Infinity,
    );
    // From rest to rest, the card works out the peak speed itself.
    return { length, entry, top: Math.max(entry, exit) || speed, exit };
  };
  const usual = partOf(remaining / count);
  const shorter = usual.length / 2;
  const isTooLong = secondsOf(usual, segment) > LONGEST_TIME_FACTOR * minTime;
  return isTooLong && shorter >= Math.max(minLength, minTime * usual.top) ? partOf(shorter) : usual;
}

/** For a subsegment of a chain, which has one ramp at most. */
export function secondsOf({ length, entry, top, exit }: Subsegment, segment: Segment): number {
  const limit = exit > entry ? segment.accel : segment.decel;
  const slope = accelAt(top, { limit, pulsesPerLength: segment.pulsesPerLength });
  return length / top + (exit - entry) ** 2 / (2 * slope * top);
}

function brakingSubsegment(
  segment: Segment,
  { remaining, speed: entry }: FeedState,
  minTime: number,
  targetSpeed: number,
): Subsegment {
  const down = { limit: segment.decel, pulsesPerLength: segment.pulsesPerLength };
  const decel = accelAt(entry, down);
  const minLength = MIN_PULSES / segment.pulsesPerLength;
  const needed = Math.max(minLength, (entry * entry - targetSpeed * targetSpeed) / (2 * decel));
  // A long ramp is cut up, so that a quick stop can still take over. A move that others follow must not be short.
  const usual = Math.max(minLength, SUBSEGMENT_TIME_FACTOR * minTime * entry);
  const shortest = targetSpeed > 0 ? minTime * entry : 0;
  const wanted = needed > LONG_RAMP * usual ? usual : Math.max(needed, shortest);
  const length = remaining - wanted < shortest ? remaining : wanted;
  // The last subsegment needs a pulse or two to stop in, and enough speed to get through them.
  const carrySpeed = Math.sqrt(targetSpeed * targetSpeed + 2 * decel * Math.max(needed - length, minLength));
  const exit = Math.min(
    entry,
    length >= needed ? targetSpeed : carrySpeed,
    speedAfterRamp(segment.exit, down, remaining - length),
  );
  return { length, entry, top: entry, exit };
}
