// Cuts an arc or a helix into chords. Lines mean the same in every build of the library, and can be chained on
// any set of axes. The card's own arcs differ between builds in their direction and their speed.
import type { Dynamics } from "../../contract/requests/axis";
import { chordCount, shares, type Arc, type Curve } from "./curve";
import type { Frame } from "./frame";
import { TURNING_SHARE, type Leg } from "./look-ahead";

/** Where a chord ends, as a fraction of the curve, and its top speed. */
export interface Station {
  readonly fraction: number;
  readonly speed: number;
  readonly ramps?: Leg["ramps"];
}

/** An S-curve is run as straight ramps, at most this many, of at least this many of the shortest times. */
const S_CURVE = { mostRamps: 16, shortestTimes: 3 };

/** The speed at which turning takes its share of the acceleration. */
export function turningSpeed(frame: Frame, { length }: Curve, { plane, radius, growth, sweep }: Arc): number {
  const accel = Math.min(...frame.places.filter(({ at }) => plane.includes(at)).map((place) => place.accel));
  return Math.sqrt((TURNING_SHARE * accel) / (radius + Math.max(0, growth))) * Math.abs(length / sweep);
}

export interface Fineness {
  /** How far a chord may be from the arc, and how near is as good as on it. */
  readonly tolerance: number;
  readonly negligible: number;
  /** How long a move of the queue lasts in any case, in seconds. A longer chord would gain nothing. */
  readonly pieceTime: number;
}

/** Cuts the way between each two stations into equal chords. */
export function* chords(whole: Curve, stations: readonly Station[], fineness: Fineness): Generator<Station> {
  const top = Math.max(...stations.map(({ speed }) => speed));
  const pieces = Math.min(
    Math.floor(whole.length / top / fineness.pieceTime),
    chordCount(whole, fineness.negligible),
  );
  const perWhole = Math.max(pieces, chordCount(whole, fineness.tolerance));
  let begins = 0;
  for (const { fraction, speed, ramps } of stations) {
    const count = Math.ceil((fraction - begins) * perWhole - 1e-9);
    for (let left = count - 1; left >= 0; left--) {
      yield { fraction: fraction - ((fraction - begins) * left) / count, speed, ramps };
    }
    begins = fraction;
  }
}

/** The ways, speeds and slopes of an S-curve from rest, at even times. Its speed is two parabolas. */
function sRamp(
  top: number,
  accel: number,
  shortest: number,
): { way: number; speed: number; slope: number }[] {
  const seconds = top / accel;
  const count = Math.min(S_CURVE.mostRamps, Math.floor(seconds / shortest / S_CURVE.shortestTimes));
  const ramp = [];
  for (let step = 1, way = 0, before = 0; step <= count; step++) {
    const part = step / count;
    const speed = top * (part < 0.5 ? 2 * part ** 2 : 1 - 2 * (1 - part) ** 2);
    way += (((before + speed) / 2) * seconds) / count;
    ramp.push({ way, speed, slope: ((speed - before) * count) / seconds });
    before = speed;
  }
  return ramp;
}

/** The stations of a curve that runs from rest to rest with S-curves. `shortest` is in seconds. */
export function sCurveStations(
  frame: Frame,
  whole: Curve,
  speed: number,
  dynamics: Dynamics,
  shortest: number,
): Station[] {
  const { length } = whole;
  const most = frame.most(shares(whole), "accel") / 2;
  const [accel, decel] = [Math.min(dynamics.accel ?? most, most), Math.min(dynamics.decel ?? most, most)];
  const top = Math.min(speed, Math.sqrt((2 * length) / (1 / accel + 1 / decel)));
  const [up, down] = [sRamp(top, accel, shortest), sRamp(top, decel, shortest)];
  const rising = up.map(({ way, speed, slope }) => ({
    fraction: way / length,
    speed,
    ramps: { accel: slope },
  }));
  const falling = down.map(({ speed, slope }, place) => ({
    fraction: 1 - (down[place - 1]?.way ?? 0) / length,
    speed,
    ramps: { decel: slope },
  }));
  const [upWay, downWay] = [up.at(-1)?.way ?? 0, down.at(-1)?.way ?? 0];
  const cruise = { fraction: 1 - downWay / length, speed: top };
  // A cruise that is too short to be fed joins the ramp behind it.
  const cruises = down.length === 0 || length - upWay - downWay > top * shortest;
  return [...rising, ...(cruises ? [cruise] : []), ...falling.reverse()];
}
