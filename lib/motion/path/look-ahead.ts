// Gives each segment its speed, its ramps and the speed of the corner at its end.
import type { Point } from "../../contract/program";
import type { Dynamics } from "../../contract/requests/axis";
import type { Steps } from "../core/steps";
import { dot, headingAt, offset, type Curve } from "./curve";
import type { Frame } from "./frame";
import { COLUMN, type Segments } from "./segments";
import { accelAt, peakSpeed, reach, type Slope } from "./speeds";

/** The share of an axis's acceleration that turning may use. It leaves half for changing speed. */
export const TURNING_SHARE = Math.sqrt(3) / 2;
/** A move of this many pulses gives one however it is rounded. */
export const LEAST_PULSES = 2;
/** Rows that one scan's time is spent on. */
const ROWS_A_SCAN = 10_000;

/** A line of the program, or a chord of one of its arcs. */
export interface Leg {
  readonly curve: Curve;
  readonly line: number;
  readonly speed: number;
  /** For the corner at its end; 0 is a stop. */
  readonly deviation: number;
  readonly isChord: boolean;
  /** In place of the path's, where chords follow an S-curve. */
  readonly ramps?: Pick<Dynamics, "accel" | "decel">;
}

/** A corner's speed, and each axis's change of speed there times that speed. */
interface Corner {
  readonly speed: number;
  readonly kicks: Point;
}
const STOP: Corner = { speed: 0, kicks: [] };

interface OpenLeg extends Leg {
  readonly heading: Point;
  readonly shares: Point;
  readonly density: number;
}

export class LookAhead {
  /** The newest leg, whose end corner is not known yet. */
  private open: { leg: OpenLeg; entry: Corner } | undefined;

  constructor(
    private readonly frame: Frame,
    private readonly dynamics: Dynamics,
    /** The least time that a blended segment may take, in seconds. */
    private readonly shortest: number,
    private readonly segments: Segments,
  ) {}

  add({ curve, line, speed: asked, deviation, isChord, ramps }: Leg): void {
    const heading = headingAt(curve, 0);
    const shares = heading.map(Math.abs);
    const speed = Math.min(asked, this.frame.most(shares, "maxSpeed"));
    const leg = {
      curve,
      line,
      speed,
      deviation,
      isChord,
      ramps,
      heading,
      shares,
      density: this.frame.density(shares),
    };
    const entry = this.open ? this.corner(this.open.leg, leg) : STOP;
    this.close(entry);
    this.open = { leg, entry };
  }

  /** The path comes to rest here. */
  stop(): void {
    this.close(STOP);
  }

  /** Lowers the corners so that there is always room to stop. Gives the seconds that the motion takes. */
  *finish(): Steps<number> {
    this.stop();
    const { segments } = this;
    const { exit, decel, accel, length, speed, density } = COLUMN;
    for (let row = segments.count - 1; row > 0; row--) {
      const down = { limit: segments.read(row, decel), density: segments.read(row, density) };
      const entry = reach(segments.read(row, exit), down, segments.read(row, length));
      segments.write(row - 1, exit, Math.min(entry, segments.read(row - 1, exit)));
      if (row % ROWS_A_SCAN === 0) yield;
    }
    let seconds = 0;
    for (let row = 0, from = 0; row < segments.count; row++) {
      const way = segments.read(row, length);
      const up = { limit: segments.read(row, accel), density: segments.read(row, density) };
      const down = { limit: segments.read(row, decel), density: up.density };
      const to = Math.min(segments.read(row, exit), reach(from, up, way));
      seconds += this.secondsFor(way, [from, segments.read(row, speed), to], up, down);
      from = to;
      if (row % ROWS_A_SCAN === ROWS_A_SCAN - 1) yield;
    }
    return seconds;
  }

  private secondsFor(
    way: number,
    [from, cruise, to]: [number, number, number],
    up: Slope,
    down: Slope,
  ): number {
    const blends = from + to > 0;
    // To rise above both its corners, a blended segment must be two moves, each with its time and its pulses.
    const hump = !blends ? Infinity : way * up.density < 2 * LEAST_PULSES ? 0 : way / 2 / this.shortest;
    const topWith = (accel: number, decel: number): number =>
      Math.max(from, to, Math.min(cruise, hump, peakSpeed(from, to, accel, decel, way)));
    const planned = topWith(up.limit, down.limit);
    const [accel, decel] = blends ? [accelAt(planned, up), accelAt(planned, down)] : [up.limit, down.limit];
    const top = topWith(accel, decel);
    return way / top + ((top - from) ** 2 / accel + (top - to) ** 2 / decel) / (2 * top);
  }

  /**
   * The card turns a corner at once. Its speed is that of a circle which would pass `deviation` inside the
   * corner, and which takes at most half of either leg, so that chords go no faster than their arc.
   */
  private corner(before: OpenLeg, after: OpenLeg): Corner {
    if (before.deviation === 0) return STOP;
    const cosine = Math.min(1, dot(before.heading, after.heading));
    const [cosHalf, sinHalf] = [Math.sqrt(Math.max(0, 1 + cosine) / 2), Math.sqrt((1 - cosine) / 2)];
    if (cosHalf < 1e-3) return STOP;
    const shorter = Math.min(before.curve.length, after.curve.length);
    const radius = cosHalf * Math.min(before.deviation / (1 - cosHalf), shorter / 2 / sinHalf);
    const turn = offset(before.heading, after.heading).map(Math.abs);
    const turning =
      sinHalf > 0 ? Math.sqrt(TURNING_SHARE * this.frame.accelTowards(turn) * radius) : Infinity;
    const asked = Math.min(before.speed, after.speed);
    const speed = Math.min(asked, turning, shorter / this.shortest);
    // A move of a pulse or two has no room to speed up and slow down again, so it is quicker from rest to rest.
    const afterOnePulse = Math.sqrt(
      this.frame.most(after.shares, "accel") / Math.min(before.density, after.density),
    );
    if (speed < Math.min(asked, afterOnePulse) / 2) return STOP;
    return { speed, kicks: turn.map((change) => change * speed * speed) };
  }

  private close(exit: Corner): void {
    if (!this.open) return;
    const { leg, entry } = this.open;
    this.open = undefined;
    const { curve, line, density, ramps } = leg;
    const { to, length } = curve;
    const blends = entry.speed > 0 || exit.speed > 0;
    const speed = blends ? Math.min(leg.speed, length / this.shortest) : leg.speed;
    // An S-curve's acceleration peaks at twice its mean.
    const most = this.rampLimit(leg, entry, exit) / (!blends && this.dynamics.profile === "s-curve" ? 2 : 1);
    const accel = Math.min(most, ramps?.accel ?? this.dynamics.accel ?? most);
    const decel = Math.min(most, ramps?.decel ?? this.dynamics.decel ?? most);
    this.segments.add({ to, length, line, density, speed, accel, decel, exit: exit.speed });
  }

  /** What is left for changing speed, beside what the corners at its two ends ask of each axis. */
  private rampLimit({ curve, shares }: OpenLeg, entry: Corner, exit: Corner): number {
    let most = Infinity;
    for (const { at, accel } of this.frame.places) {
      const share = shares[at] ?? 0;
      const sideways = ((entry.kicks[at] ?? 0) + (exit.kicks[at] ?? 0)) / 2 / curve.length;
      if (share > 0) most = Math.min(most, (accel - sideways) / share);
    }
    return most;
  }
}
