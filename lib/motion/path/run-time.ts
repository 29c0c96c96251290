// How long the card takes for a plan's segments.
import { minStartRate } from "../axis/profile";
import type { Steps } from "../core/steps";
import type { TimeSlices } from "../core/time-slices";
import type { AxisGroup } from "./axis-group";
import { MIN_PULSES } from "./look-ahead";
import { COLUMN, type Segments } from "./segments";
import { peakSpeed, rampBetween, speedAfterRamp, type AccelLimit } from "./speeds";

/** The scans that pass between a motion's last pulse and the start of the next, on average. */
const SCANS_PER_STOP = 0.5;

/** In seconds. */
interface Timing {
  /** The least time that a blended move may take. */
  readonly minTime: number;
  readonly scanPeriod: number;
}

function segmentSeconds(
  group: AxisGroup,
  segments: Segments,
  row: number,
  entry: number,
  exit: number,
  minTime: number,
): number {
  const length = segments.read(row, COLUMN.length);
  const speed = segments.read(row, COLUMN.speed);
  if (Math.min(entry, exit) > speed * (1 - 1e-3)) return length / speed;
  const pulsesPerLength = segments.read(row, COLUMN.pulsesPerLength);
  const up = { limit: segments.read(row, COLUMN.accel), pulsesPerLength };
  const down = { limit: segments.read(row, COLUMN.decel), pulsesPerLength };
  const blends = entry + exit > 0;
  // The card starts and ends at a start speed, and not at 0.
  const leastStart = minStartRate(Math.min(up.limit, down.limit) * pulsesPerLength) / pulsesPerLength;
  const start =
    entry > 0 && exit > 0 ? 0 : Math.min(speed, Math.max(leastStart, group.startSpeed(segments.get(row))));
  const from = entry || Math.min(start, exit || start);
  const to = exit || Math.min(start, entry || start);
  // To go faster than both of its corners, a blended segment must be long enough for two moves.
  const peakLimit = !blends ? Infinity : length * pulsesPerLength < 2 * MIN_PULSES ? 0 : length / 2 / minTime;
  const topWith = (accel: number, decel: number): number =>
    Math.max(from, to, Math.min(speed, peakLimit, peakSpeed(from, to, accel, decel, length)));
  const planned = topWith(up.limit, down.limit);
  if (!blends)
    return (
      length / planned + ((planned - from) ** 2 / up.limit + (planned - to) ** 2 / down.limit) / (2 * planned)
    );
  const meanAccel = (low: number, limit: AccelLimit): number =>
    planned > low * 1.001
      ? (planned ** 2 - low ** 2) / (2 * rampBetween(low, planned, limit).length)
      : limit.limit;
  const top = topWith(meanAccel(from, up), meanAccel(to, down));
  const rise = rampBetween(from, top, up);
  const fall = rampBetween(to, top, down);
  return rise.seconds + fall.seconds + (length - rise.length - fall.length) / top;
}

export class RunTime {
  seconds = 0;
  /** The rows that are counted so far, and the speed at their end. */
  rows = 0;
  private speed = 0;

  constructor(
    private readonly group: AxisGroup,
    private readonly segments: Segments,
    private readonly timing: Timing,
  ) {}

  /** The look-ahead must have planned their braking. */
  *countUpTo(end: number, slices: TimeSlices): Steps {
    while (this.rows < end) {
      this.count(this.rows++);
      if (slices.isOver()) yield;
    }
  }

  private count(row: number): void {
    const { group, segments, timing, speed: entry } = this;
    let exit = segments.read(row, COLUMN.exit);
    if (exit > entry) {
      const up = {
        limit: segments.read(row, COLUMN.accel),
        pulsesPerLength: segments.read(row, COLUMN.pulsesPerLength),
      };
      exit = Math.min(exit, speedAfterRamp(entry, up, segments.read(row, COLUMN.length)));
    }
    this.seconds += segmentSeconds(group, segments, row, entry, exit, timing.minTime);
    if (exit === 0) this.seconds += SCANS_PER_STOP * timing.scanPeriod;
    this.speed = exit;
  }
}
