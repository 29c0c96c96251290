// Refuses a move of a path that an axis could not make.
import { phrase } from "../../contract/phrase";
import type { Point } from "../../contract/program";
import type { Dynamics } from "../../contract/requests/axis";
import { COUNTER } from "../../driver/values";
import { requireRamps, requireReachable, requireSpeed } from "../axis/checks";
import type { AxisGroup } from "./axis-group";
import { outerPoints, pointOf, type Curve } from "./curve";

/** Rounding can put a speed that is exactly the maximum slightly above it. */
export const SPEED_ROUNDING = 1 + 1e-9;

export class PathChecks {
  /** The positions that have passed. Those between them need no check of their own. */
  private readonly lowest = pointOf(() => Infinity);
  private readonly highest = pointOf(() => -Infinity);

  constructor(
    private readonly group: AxisGroup,
    private readonly dynamics: Dynamics,
    /** The soft limits apply even before homing. */
    private readonly assumesHomed: boolean,
  ) {}

  requireWithinLimits(path: Curve): void {
    const { lowest, highest } = this;
    const points = outerPoints(path);
    for (const { axis, coord, factor, pulsesPerUnit, refusal } of this.group.members) {
      const distance = Math.abs((path.to[coord] ?? 0) - (path.from[coord] ?? 0));
      if (distance === 0 && !path.arc?.plane.includes(coord)) continue;
      if (refusal) throw axis.error("NOT_SUPPORTED", refusal);
      for (const point of points) {
        const value = point[coord] ?? 0;
        if (value >= (lowest[coord] ?? 0) && value <= (highest[coord] ?? 0)) continue;
        requireReachable(axis, value * factor, this.assumesHomed ? axis.travelLimits : undefined);
        lowest[coord] = Math.min(lowest[coord] ?? 0, value);
        highest[coord] = Math.max(highest[coord] ?? 0, value);
      }
      if (distance * pulsesPerUnit >= COUNTER.max) {
        const values = {
          distance: axis.scale.text(distance * factor),
          max: axis.scale.pulsesText(COUNTER.max),
        };
        throw axis.error("OUT_OF_RANGE", phrase("path.moveTooLong", values));
      }
    }
  }

  requireSpeeds(shares: Point, speed: number): void {
    const { group, dynamics } = this;
    const hasRamps = (dynamics.accel ?? dynamics.decel) !== undefined;
    for (const { axis, coord, factor, maxSpeed } of group.members) {
      const share = shares[coord] ?? 0;
      if (share === 0) continue;
      if (speed * share > maxSpeed * SPEED_ROUNDING) requireSpeed(axis, speed * share * factor);
      axis.speedCaps.check(axis.scale.pulses(speed * share * factor));
      if (hasRamps) requireRamps(axis, dynamics, share * factor);
    }
    if (speed * group.pulsesPerLength(shares) < 0.5) {
      throw group.error("OUT_OF_RANGE", phrase("path.speedTooLow", { speed }));
    }
  }
}
