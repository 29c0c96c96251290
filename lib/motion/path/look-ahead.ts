// Gives each segment its speed, its ramps and the speed of the corner at its end.
import type { Point } from "../../contract/program";
import type { Dynamics } from "../../contract/requests/axis";
import type { Steps } from "../core/steps";
import type { TimeSlices } from "../core/time-slices";
import { pathLimit, type AxisGroup } from "./axis-group";
import { dot, magnitudes, offset, pointOf, tangentAt, type Curve } from "./curve";
import { COLUMN, type Segments } from "./segments";
import { speedAfterRamp } from "./speeds";

/** The share of an axis's acceleration that turning may use. It leaves half for changing speed. */
export const TURNING_SHARE = Math.sqrt(3) / 2;
/** A move of this length still has a pulse after rounding. */
export const MIN_PULSES = 2;

/** A line of the program, or a chord of one of its arcs, before look-ahead. */
export interface InputSegment {
  readonly curve: Curve;
  readonly line: number;
  readonly speed: number;
  /** For the corner at its end; 0 is a stop. */
  readonly deviation: number;
  readonly isChord: boolean;
  /** Replaces the path's ramps, where chords follow an S-curve. */
  readonly ramps?: Pick<Dynamics, "accel" | "decel">;
}

/** A corner's speed. `turnLoads` is each axis's speed change in the corner, multiplied by that speed. */
interface Corner {
  readonly speed: number;
  readonly turnLoads: Point;
}
const STOP: Corner = { speed: 0, turnLoads: pointOf(() => 0) };

interface PendingSegment extends InputSegment {
  readonly tangent: Point;
  readonly speedShares: Point;
  readonly pulsesPerLength: number;
}

export class LookAhead {
  /** The newest segment, whose end corner is not known yet. */
  private pending: { segment: PendingSegment; entry: Corner } | undefined;

  constructor(
    private readonly group: AxisGroup,
    private readonly dynamics: Dynamics,
    /** The least time that a blended segment may take, in seconds. */
    private readonly minTime: number,
    private readonly segments: Segments,
  ) {}

  add({ curve, line, speed: requested, deviation, isChord, ramps }: InputSegment): void {
    const tangent = tangentAt(curve, 0);
    const speedShares = magnitudes(tangent);
    const speed = Math.min(requested, pathLimit(speedShares, this.group.limits.maxSpeed));
    const segment = {
      curve,
      line,
      speed,
      deviation,
      isChord,
      ramps,
      tangent,
      speedShares,
      pulsesPerLength: this.group.pulsesPerLength(speedShares),
    };
    const entry = this.pending ? this.corner(this.pending.segment, segment) : STOP;
    this.emitPending(entry);
    this.pending = { segment, entry };
  }

  /** The path comes to rest here. */
  stop(): void {
    this.emitPending(STOP);
  }

  /** Lowers the corner speeds from this row on, so that there is always room to slow down for the later ones. */
  *planBraking(first: number, slices: TimeSlices): Steps {
    const { segments } = this;
    const { exit, decel, length, pulsesPerLength } = COLUMN;
    for (let row = segments.count - 1; row > first; row--) {
      const entry = segments.read(row - 1, exit);
      if (entry > segments.read(row, exit)) {
        const down = {
          limit: segments.read(row, decel),
          pulsesPerLength: segments.read(row, pulsesPerLength),
        };
        const most = speedAfterRamp(segments.read(row, exit), down, segments.read(row, length));
        segments.write(row - 1, exit, Math.min(entry, most));
      }
      if (slices.isOver()) yield;
    }
  }

  /**
   * The card changes direction instantly. The corner speed is that of a circle which passes `deviation` inside
   * the corner. The circle uses at most half of either segment, so that chords go no faster than their arc.
   */
  private corner(before: PendingSegment, after: PendingSegment): Corner {
    if (before.deviation === 0) return STOP;
    const cosine = Math.min(1, dot(before.tangent, after.tangent));
    const cosHalf = Math.sqrt(Math.max(0, 1 + cosine) / 2);
    const sinHalf = Math.sqrt((1 - cosine) / 2);
    if (cosHalf < 1e-3) return STOP;
    const shorter = Math.min(before.curve.length, after.curve.length);
    const radius = cosHalf * Math.min(before.deviation / (1 - cosHalf), shorter / 2 / sinHalf);
    const turn = offset(before.tangent, after.tangent);
    const turning =
      sinHalf > 0 ? Math.sqrt(TURNING_SHARE * this.group.accelTowards(turn) * radius) : Infinity;
    const requested = Math.min(before.speed, after.speed);
    const speed = Math.min(requested, turning, shorter / this.minTime);
    // A move of a pulse or two has no room to speed up and slow down again, so it is quicker from rest to rest.
    const afterOnePulse = Math.sqrt(
      pathLimit(after.speedShares, this.group.limits.accel) /
        Math.min(before.pulsesPerLength, after.pulsesPerLength),
    );
    if (speed < Math.min(requested, afterOnePulse) / 2) return STOP;
    return { speed, turnLoads: pointOf((coord) => Math.abs(turn[coord] ?? 0) * speed * speed) };
  }

  private emitPending(exit: Corner): void {
    if (!this.pending) return;
    const { segment, entry } = this.pending;
    this.pending = undefined;
    const { curve, line, pulsesPerLength, ramps } = segment;
    const { to, length } = curve;
    const blends = entry.speed > 0 || exit.speed > 0;
    const speed = blends ? Math.min(segment.speed, length / this.minTime) : segment.speed;
    // An S-curve's acceleration peaks at twice its mean.
    const maxAccel =
      this.rampLimit(segment, entry, exit, this.group.limits.accel) /
      (!blends && this.dynamics.profile === "s-curve" ? 2 : 1);
    const accel = Math.min(maxAccel, ramps?.accel ?? this.dynamics.accel ?? maxAccel);
    const decel = Math.min(maxAccel, ramps?.decel ?? this.dynamics.decel ?? maxAccel);
    const stopDecel = Math.max(decel, this.rampLimit(segment, entry, exit, this.group.limits.stopDecel));
    this.segments.add({
      to,
      length,
      line,
      pulsesPerLength,
      speed,
      accel,
      decel,
      stopDecel,
      exit: exit.speed,
    });
  }

  /** The acceleration that is left for changing speed, after what the two corners need from each axis. */
  private rampLimit(
    { curve, speedShares }: PendingSegment,
    entry: Corner,
    exit: Corner,
    limits: Point,
  ): number {
    let maxAccel = Infinity;
    for (let coord = 0; coord < limits.length; coord++) {
      const share = speedShares[coord] ?? 0;
      const sideways = ((entry.turnLoads[coord] ?? 0) + (exit.turnLoads[coord] ?? 0)) / 2 / curve.length;
      if (share > 0) maxAccel = Math.min(maxAccel, ((limits[coord] ?? 0) - sideways) / share);
    }
    return maxAccel;
  }
}
