import { MotionError } from "../../contract/errors";
import { phrase, type Phrase } from "../../contract/phrase";
import type { Point } from "../../contract/program";
import type { Axis } from "../axis/axis";
import { chipOf } from "../axis/checks";
import { magnitudes, offset, pointOf, type Curve } from "./curve";
import { millimetresOf, unitRefusal } from "./units";

export const MAX_COORDS = 4;

/** An axis as a coordinate of a path. Its values are in the path's units. */
export interface GroupMember {
  /** The index of its coordinate in a point. */
  readonly coord: number;
  readonly axis: Axis;
  /** Axis units per path unit. */
  readonly factor: number;
  /** Why the path may not move this axis. */
  readonly refusal: Phrase | undefined;
  readonly pulsesPerUnit: number;
  readonly speed: number;
  readonly maxSpeed: number;
  readonly startSpeed: number;
  readonly accel: number;
  readonly stopDecel: number;
}

type Limit = "speed" | "maxSpeed" | "startSpeed" | "accel" | "stopDecel";

/** The highest speed or acceleration along a path at which no axis exceeds its own limit. */
export function pathLimit(shares: Point, limits: Point): number {
  let lowest = Infinity;
  for (let coord = 0; coord < shares.length; coord++) {
    const share = shares[coord] ?? 0;
    if (share > 0) lowest = Math.min(lowest, (limits[coord] ?? 0) / share);
  }
  return lowest;
}

/** A bit mask of the coordinates that differ between two rounded points. */
export function changedMask(from: Point, to: Point): number {
  let mask = 0;
  for (let coord = 0; coord < to.length; coord++) if (to[coord] !== from[coord]) mask |= 1 << coord;
  return mask;
}

/** The axes that move together along a path. */
export class AxisGroup {
  /** In the order of the card's indexes, which is the order of a call's arguments. */
  readonly members: readonly GroupMember[];
  /** In the order of a point's coordinates. */
  readonly axes: readonly Axis[];
  /** The length of the smallest pulse. */
  readonly finestPulse: number;
  /** A hundredth of a millimetre, or of a unit that is not a length. */
  readonly hundredthMm: number;
  /** By coordinate. One without an axis has no limits. */
  readonly limits: Readonly<Record<Limit, Point>>;

  /** In G-code, X, Y and Z are millimetres whatever their axes' units, and A takes no part in the feed. */
  constructor(
    readonly axesByCoord: readonly (Axis | undefined)[],
    readonly isGcode = false,
  ) {
    const members = axesByCoord.flatMap((axis, coord) => {
      if (!axis) return [];
      const takesMillimetres = isGcode && coord < 3;
      const factor = takesMillimetres ? 1 / (millimetresOf(axis) ?? 1) : 1;
      const { pulsesPerUnit, speed, maxSpeed, startSpeed, accel, stopDecel } = axis.settings;
      return {
        coord,
        axis,
        factor,
        refusal: takesMillimetres ? unitRefusal(axis) : undefined,
        pulsesPerUnit: pulsesPerUnit * factor,
        speed: speed / factor,
        maxSpeed: maxSpeed / factor,
        startSpeed: startSpeed / factor,
        accel: accel / factor,
        stopDecel: stopDecel / factor,
      };
    });
    this.axes = members.map(({ axis }) => axis);
    this.members = members.toSorted((a, b) => a.axis.settings.index - b.axis.settings.index);
    this.finestPulse = Math.min(...members.map(({ pulsesPerUnit }) => 1 / pulsesPerUnit));
    this.hundredthMm = Math.min(
      ...members.map(({ axis, factor }) => 0.01 / (millimetresOf(axis) ?? 1) / factor),
    );
    const limitsOf = (limit: Limit): Point =>
      pointOf((coord) => members.find((member) => member.coord === coord)?.[limit] ?? Infinity);
    this.limits = {
      speed: limitsOf("speed"),
      maxSpeed: limitsOf("maxSpeed"),
      startSpeed: limitsOf("startSpeed"),
      accel: limitsOf("accel"),
      stopDecel: limitsOf("stopDecel"),
    };
    if (axesByCoord.length > MAX_COORDS) {
      throw this.error("INVALID_INPUT", phrase("path.tooManyAxes", { max: MAX_COORDS }));
    }
    if (new Set(this.axes.map(chipOf)).size > 1) {
      throw this.error("NOT_SUPPORTED", phrase("path.axesOfBothChips"));
    }
  }

  error(code: MotionError["code"], text: Phrase): MotionError {
    return new MotionError(code, text).about(this.axes.map(({ name }) => name).join(", "));
  }

  membersIn(mask: number): GroupMember[] {
    return this.members.filter(({ coord }) => mask & (1 << coord));
  }

  /** The axes' current position, not rounded to pulses. */
  origin(): Point {
    const origin = [0, 0, 0, 0];
    for (const { axis, coord, factor } of this.members) origin[coord] = axis.counters.origin() / factor;
    return origin;
  }

  /** Rounds an absolute point, so that rounding never adds up. */
  pulses(point: Point): Point {
    const pulses = [0, 0, 0, 0];
    for (const { axis, coord, factor } of this.members)
      pulses[coord] = axis.scale.pulses((point[coord] ?? 0) * factor);
    return pulses;
  }

  /** A point in each axis's own unit, by name, with floating-point noise rounded off. */
  positions(point: Point): Record<string, number> {
    return Object.fromEntries(
      this.members.map(({ axis, coord, factor }) => [
        axis.name,
        Math.round((point[coord] ?? 0) * factor * 1e9) / 1e9 + 0,
      ]),
    );
  }

  /** The speed along a line from which its axes can start at once. */
  startSpeed({ from, to, length }: Omit<Curve, "arc">): number {
    return pathLimit(magnitudes(offset(from, to)), this.limits.startSpeed) * length;
  }

  /** The acceleration that the axes have together in a direction. With equal axes, it is the same in every direction. */
  accelTowards(direction: Point): number {
    let length = 0;
    let load = 0;
    for (const { coord, accel } of this.members) {
      const part = direction[coord] ?? 0;
      length += part * part;
      load += (part / accel) ** 2;
    }
    return load > 0 ? Math.sqrt(length / load) : Infinity;
  }

  /** Pulses per unit of path length, on the axis that gets the most pulses. */
  pulsesPerLength(shares: Point): number {
    let most = 0;
    for (const { coord, pulsesPerUnit } of this.members)
      most = Math.max(most, (shares[coord] ?? 0) * pulsesPerUnit);
    return most;
  }
}
