// Gives each segment its speed, its ramps and the speed of the corner at its end.
import type { Dynamics } from "../axis/ramps";
import type { Steps } from "../steps";
import { dot, headingAt, shares } from "./curve";
import type { Curve } from "./curve";
import { maskOf } from "./frame";
import type { Frame } from "./frame";
import { COLUMN } from "./segments";
import type { Segments } from "./segments";

/** The share of an axis's acceleration that turning may use. It leaves half for changing speed. */
const TURNING_SHARE = Math.sqrt(3) / 2;
/** A move of this many pulses gives one however it is rounded. */
export const LEAST_PULSES = 2;
/** Rows that one scan's time is spent on. */
const ROWS_A_SCAN = 20_000;

/** A shape that the card can draw, as the program asks for it. */
export interface Leg {
  readonly curve: Curve;
  readonly line: number;
  readonly blendMask: number;
  readonly speed: number;
  /** For the corner at its end; 0 is a stop. */
  readonly deviation: number;
}

/** The speed after a ramp over a distance. */
export function reach(speed: number, accel: number, distance: number): number {
  return Math.sqrt(speed * speed + 2 * accel * distance);
}

/** Where the ramps from `entry` and to `exit` meet. */
export function peakSpeed(entry: number, exit: number, accel: number, decel: number, length: number): number {
  return Math.sqrt((2 * length + entry ** 2 / accel + exit ** 2 / decel) / (1 / accel + 1 / decel));
}

/** A corner's speed, and its change of speed across the path times that speed. */
const STOP = { speed: 0, kick: 0 };
type Corner = typeof STOP;

export class LookAhead {
  /** The newest leg, whose end corner is not known yet. */
  private open: { leg: Leg; entry: Corner } | undefined;

  constructor(
    private readonly frame: Frame,
    private readonly dynamics: Dynamics,
    /** The least time that a blended segment may take, in seconds. */
    private readonly shortest: number,
    private readonly segments: Segments,
  ) {}

  add(asked: Leg): void {
    const leg = { ...asked, speed: this.topSpeed(asked) };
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
    const { exit, decel, accel, length, speed, blendMask } = COLUMN;
    for (let row = segments.count - 1; row > 0; row--) {
      const entry = reach(segments.read(row, exit), segments.read(row, decel), segments.read(row, length));
      segments.write(row - 1, exit, Math.min(entry, segments.read(row - 1, exit)));
      if (row % ROWS_A_SCAN === 0) yield;
    }
    let seconds = 0;
    for (let row = 0, from = 0; row < segments.count; row++) {
      const [up, down, way] = [
        segments.read(row, accel),
        segments.read(row, decel),
        segments.read(row, length),
      ];
      const to = Math.min(segments.read(row, exit), reach(from, up, way));
      const hump =
        from + to > 0 ? Math.max(from, to, this.humpSpeed(way, segments.read(row, blendMask))) : Infinity;
      const top = Math.min(segments.read(row, speed), peakSpeed(from, to, up, down, way), hump);
      seconds += way / top + ((top - from) ** 2 / up + (top - to) ** 2 / down) / (2 * top);
      from = to;
      if (row % ROWS_A_SCAN === ROWS_A_SCAN - 1) yield;
    }
    return seconds;
  }

  /** To rise above both its corners, a blended segment must be two moves, each with its time and its pulses. */
  private humpSpeed(length: number, mask: number): number {
    return length * this.least(mask, "pulsesPerUnit") < 2 * LEAST_PULSES ? 0 : length / 2 / this.shortest;
  }

  /** What holds in every direction of a plane. */
  private least(mask: number, figure: "accel" | "pulsesPerUnit"): number {
    let least = Infinity;
    for (const place of this.frame.places) if (mask & (1 << place.at)) least = Math.min(least, place[figure]);
    return least;
  }

  private arcAccel({ arc }: Curve): number {
    return arc ? this.least(maskOf(arc.plane), "accel") : Infinity;
  }

  /** Acceleration towards an arc's centre, for each unit of speed squared. */
  private curvature({ arc, length }: Curve): number {
    return arc ? (arc.radius + Math.max(0, arc.growth)) * (arc.sweep / length) ** 2 : 0;
  }

  private topSpeed({ curve, speed }: Leg): number {
    const turning = Math.sqrt((TURNING_SHARE * this.arcAccel(curve)) / this.curvature(curve));
    return Math.min(speed, turning, this.frame.most(shares(curve), "maxSpeed"));
  }

  /**
   * The card turns a corner at once. Its speed is that of a circle which would pass `deviation` inside the
   * corner, and which takes at most half of either leg, so that chords go no faster than their arc.
   */
  private corner(before: Leg, after: Leg): Corner {
    if (before.deviation === 0 || before.blendMask === 0 || before.blendMask !== after.blendMask) return STOP;
    const cosine = Math.min(1, dot(headingAt(before.curve, 1), headingAt(after.curve, 0)));
    const [cosHalf, sinHalf] = [Math.sqrt(Math.max(0, 1 + cosine) / 2), Math.sqrt((1 - cosine) / 2)];
    if (cosHalf < 1e-3) return STOP;
    const shorter = Math.min(before.curve.length, after.curve.length);
    const radius = cosHalf * Math.min(before.deviation / (1 - cosHalf), shorter / 2 / sinHalf);
    const accel = this.least(before.blendMask, "accel");
    const asked = Math.min(before.speed, after.speed);
    const speed = Math.min(asked, Math.sqrt(TURNING_SHARE * accel * radius), shorter / this.shortest);
    // A move of a pulse or two has no room to speed up and slow down again, so it is quicker from rest to rest.
    const coarsest = 1 / this.least(before.blendMask, "pulsesPerUnit");
    if (speed < Math.min(asked, Math.sqrt(accel * coarsest)) / 2) return STOP;
    return { speed, kick: 2 * sinHalf * speed * speed };
  }

  private close(exit: Corner): void {
    if (!this.open) return;
    const { leg, entry } = this.open;
    this.open = undefined;
    const { curve, line, blendMask } = leg;
    const blends = entry.speed > 0 || exit.speed > 0;
    const speed = blends ? Math.min(leg.speed, curve.length / this.shortest) : leg.speed;
    // An S-curve's acceleration peaks at twice its mean.
    const peak = !blends && this.dynamics.profile === "s-curve" ? 2 : 1;
    const most = this.rampLimit(leg, speed, (entry.kick + exit.kick) / 2 / curve.length) / peak;
    const { accel = most, decel = most } = this.dynamics;
    this.segments.add({
      curve,
      line,
      blendMask,
      speed,
      accel: Math.min(accel, most),
      decel: Math.min(decel, most),
      exit: exit.speed,
    });
  }

  /** What is left for changing speed, beside an arc's pull and the corners' `sideways` acceleration. */
  private rampLimit({ curve, blendMask }: Leg, speed: number, sideways: number): number {
    const parts = shares(curve);
    let most = this.frame.most(parts, "accel");
    if (curve.arc) {
      const whole = this.arcAccel(curve);
      const turning = Math.min(TURNING_SHARE * whole, speed * speed * this.curvature(curve) + sideways);
      const inPlane = (Math.abs(curve.arc.sweep) * curve.arc.radius) / curve.length;
      return Math.min(most, Math.sqrt(whole * whole - turning * turning) / inPlane);
    }
    for (const { at, accel } of this.frame.places) {
      const share = parts[at] ?? 0;
      if (share > 0 && blendMask & (1 << at)) {
        most = Math.min(most, (accel - sideways * Math.sqrt(Math.max(0, 1 - share * share))) / share);
      }
    }
    return most;
  }
}
