// Cuts an arc or a helix into chords. Lines mean the same in every build of the library, and can be chained on
// any set of axes. The card's own arcs differ between builds in their direction and their speed.
import type { Dynamics } from "../../contract/requests/axis";
import { pathLimit, type AxisGroup } from "./axis-group";
import { chordCount, speedShares, type Arc, type Curve } from "./curve";
import { TURNING_SHARE, type InputSegment } from "./look-ahead";

/** Where a chord ends, as a fraction of the curve, and its top speed. */
export interface Waypoint {
  readonly fraction: number;
  readonly speed: number;
  readonly ramps?: InputSegment["ramps"];
}

/** An S-curve is run as a series of linear ramps. These limit their number and their shortest duration. */
const S_CURVE = { maxRamps: 16, minTimesPerRamp: 3 };

/** The speed at which the centripetal acceleration reaches `TURNING_SHARE` of the axes' limit. */
export function turningSpeed(
  group: AxisGroup,
  { length }: Curve,
  { plane, radius, radiusChange, sweep }: Arc,
): number {
  const accel = Math.min(group.limits.accel[plane[0]] ?? 0, group.limits.accel[plane[1]] ?? 0);
  return Math.sqrt((TURNING_SHARE * accel) / (radius + Math.max(0, radiusChange))) * Math.abs(length / sweep);
}

export interface ChordLimits {
  /** How far a chord may be from the arc, and the error below which finer chords gain nothing. */
  readonly tolerance: number;
  readonly negligible: number;
  /** The usual duration of a queued move, in seconds. A chord that takes longer would be split anyway. */
  readonly subsegmentTime: number;
}

/** Cuts the curve between each two waypoints into equal chords. */
export function* chords(
  curve: Curve,
  waypoints: readonly Waypoint[],
  limits: ChordLimits,
): Generator<Waypoint> {
  const top = waypoints.reduce((most, { speed }) => Math.max(most, speed), 0);
  const finestUseful = Math.min(
    Math.floor(curve.length / top / limits.subsegmentTime),
    chordCount(curve, limits.negligible),
  );
  const total = Math.max(finestUseful, chordCount(curve, limits.tolerance));
  let previous = 0;
  for (const { fraction, speed, ramps } of waypoints) {
    const count = Math.ceil((fraction - previous) * total - 1e-9);
    for (let left = count - 1; left >= 0; left--) {
      yield { fraction: fraction - ((fraction - previous) * left) / count, speed, ramps };
    }
    previous = fraction;
  }
}

/** The distances, speeds and slopes of an S-curve from rest, at equal time steps. Its speed is two parabolas. */
function sRamp(
  top: number,
  accel: number,
  minTime: number,
): { distance: number; speed: number; slope: number }[] {
  const seconds = top / accel;
  const count = Math.min(S_CURVE.maxRamps, Math.floor(seconds / minTime / S_CURVE.minTimesPerRamp));
  const ramp = [];
  for (let step = 1, distance = 0, before = 0; step <= count; step++) {
    const part = step / count;
    const speed = top * (part < 0.5 ? 2 * part ** 2 : 1 - 2 * (1 - part) ** 2);
    distance += (((before + speed) / 2) * seconds) / count;
    ramp.push({ distance, speed, slope: ((speed - before) * count) / seconds });
    before = speed;
  }
  return ramp;
}

/** The waypoints of a curve that runs from rest to rest with S-curves. `minTime` is in seconds. */
export function sCurveWaypoints(
  group: AxisGroup,
  curve: Curve,
  speed: number,
  dynamics: Dynamics,
  minTime: number,
): Waypoint[] {
  const { length } = curve;
  const maxAccel = pathLimit(speedShares(curve), group.limits.accel) / 2;
  const accel = Math.min(dynamics.accel ?? maxAccel, maxAccel);
  const decel = Math.min(dynamics.decel ?? maxAccel, maxAccel);
  const top = Math.min(speed, Math.sqrt((2 * length) / (1 / accel + 1 / decel)));
  const [up, down] = [sRamp(top, accel, minTime), sRamp(top, decel, minTime)];
  const rising = up.map(({ distance, speed, slope }) => ({
    fraction: distance / length,
    speed,
    ramps: { accel: slope },
  }));
  const falling = down.map(({ speed, slope }, index) => ({
    fraction: 1 - (down[index - 1]?.distance ?? 0) / length,
    speed,
    ramps: { decel: slope },
  }));
  const [upDistance, downDistance] = [up.at(-1)?.distance ?? 0, down.at(-1)?.distance ?? 0];
  const cruise = { fraction: 1 - downDistance / length, speed: top };
  // A cruise that is too short to queue becomes part of the ramp down.
  const cruises = down.length === 0 || length - upDistance - downDistance > top * minTime;
  return [...rising, ...(cruises ? [cruise] : []), ...falling.reverse()];
}
