import { MotionError } from "../../contract/errors";
import { phrase, type Phrase } from "../../contract/phrase";
import type { Point } from "../../contract/program";
import { AXES_PER_CHIP } from "../../driver/values";
import type { Axis } from "../axis/axis";

export const MOST_PLACES = 4;

const MM_PER_UNIT = new Map(
  Object.entries({ mm: 1, cm: 10, m: 1000, um: 0.001, µm: 0.001, μm: 0.001, in: 25.4, inch: 25.4 }),
);

/** The millimetres in an axis's unit; 1 for a unit that is no length. */
function millimetres({ settings }: Axis): number {
  return MM_PER_UNIT.get(settings.unit.trim().toLowerCase()) ?? 1;
}

/** An axis as a coordinate of a path. Its figures are in the path's units. */
export interface Place {
  /** Its position in a point. */
  readonly at: number;
  readonly axis: Axis;
  /** The axis's units in one of the path's. */
  readonly factor: number;
  readonly pulsesPerUnit: number;
  readonly speed: number;
  readonly maxSpeed: number;
  readonly startSpeed: number;
  readonly accel: number;
}

/** A mask of the places that get pulses between two rounded points. */
export function changedMask(from: Point, to: Point): number {
  return to.reduce((mask, value, at) => (value === from[at] ? mask : mask | (1 << at)), 0);
}

/** The axes that a path's points are coordinates of. */
export class Frame {
  /** In the order of the card's indexes, which is the order of a call's arguments. */
  readonly places: readonly Place[];
  /** In the order of a point. */
  readonly axes: readonly Axis[];
  /** The length of the smallest pulse. */
  readonly finestPulse: number;
  /** A hundredth of a millimetre, or of a unit that is no length. */
  readonly hairline: number;

  /** In G-code, X, Y and Z are millimetres whatever their axes' units, and A takes no part in the feed. */
  constructor(
    readonly slots: readonly (Axis | undefined)[],
    readonly isGcode = false,
  ) {
    const places = slots.flatMap((axis, at) => {
      if (!axis) return [];
      const factor = isGcode && at < 3 ? 1 / millimetres(axis) : 1;
      const { pulsesPerUnit, speed, maxSpeed, startSpeed, accel } = axis.settings;
      return {
        at,
        axis,
        factor,
        pulsesPerUnit: pulsesPerUnit * factor,
        speed: speed / factor,
        maxSpeed: maxSpeed / factor,
        startSpeed: startSpeed / factor,
        accel: accel / factor,
      };
    });
    this.axes = places.map(({ axis }) => axis);
    this.places = places.toSorted((a, b) => a.axis.settings.index - b.axis.settings.index);
    this.finestPulse = Math.min(...places.map(({ pulsesPerUnit }) => 1 / pulsesPerUnit));
    this.hairline = Math.min(...places.map(({ axis, factor }) => 0.01 / millimetres(axis) / factor));
    if (slots.length > MOST_PLACES) {
      throw this.error("INVALID_INPUT", phrase("path.tooManyAxes", { max: MOST_PLACES }));
    }
    if (new Set(this.axes.map(({ settings }) => Math.floor(settings.index / AXES_PER_CHIP))).size > 1) {
      throw this.error("NOT_SUPPORTED", phrase("path.axesOfBothChips"));
    }
  }

  error(code: MotionError["code"], text: Phrase): MotionError {
    return new MotionError(code, text).about(this.axes.map(({ name }) => name).join(", "));
  }

  placesIn(mask: number): Place[] {
    return this.places.filter(({ at }) => mask & (1 << at));
  }

  /** Where the axes stand, unrounded. */
  origin(): Point {
    return this.point(({ axis, factor }) => axis.counters.origin() / factor);
  }

  /** Rounds an absolute point, so that rounding never adds up. */
  pulses(point: Point): Point {
    return this.point(({ axis, at, factor }) => axis.scale.pulses((point[at] ?? 0) * factor));
  }

  /** A point in each axis's own unit, by name, without the noise of sines. */
  positions(point: Point): Record<string, number> {
    return Object.fromEntries(
      this.places.map(({ axis, at, factor }) => [
        axis.name,
        Math.round((point[at] ?? 0) * factor * 1e9) / 1e9 + 0,
      ]),
    );
  }

  /** The most that a path may have of something, so that no axis's share passes its own. */
  most(shares: Point, limit: "speed" | "maxSpeed" | "startSpeed" | "accel"): number {
    let most = Infinity;
    for (const place of this.places) {
      const share = shares[place.at] ?? 0;
      if (share > 0) most = Math.min(most, place[limit] / share);
    }
    return most;
  }

  /** The acceleration that the axes have together in a direction. With equal axes, it is the same in every direction. */
  accelTowards(direction: Point): number {
    let [length, load] = [0, 0];
    for (const { at, accel } of this.places) {
      const part = direction[at] ?? 0;
      length += part * part;
      load += (part / accel) ** 2;
    }
    return load > 0 ? Math.sqrt(length / load) : Infinity;
  }

  /** The pulses in a unit of a path, on the axis that gets most. */
  density(shares: Point): number {
    return this.places.reduce(
      (most, { at, pulsesPerUnit }) => Math.max(most, (shares[at] ?? 0) * pulsesPerUnit),
      0,
    );
  }

  private point(valueOf: (place: Place) => number): Point {
    const point = [0, 0, 0, 0];
    for (const place of this.places) point[place.at] = valueOf(place);
    return point;
  }
}
