// Cuts an arc or a helix into chords. Lines mean the same in every build of the library, and can be chained on
// any set of axes. The card's own arcs differ between builds in their direction and their speed.
import type { Dynamics } from "../axis/ramps";
import { chordCount, shares } from "./curve";
import type { Arc, Curve } from "./curve";
import type { Frame } from "./frame";
import { TURNING_SHARE } from "./look-ahead";

/** Where a chord ends, as a fraction of the curve, and its top speed. */
export interface Station {
  readonly fraction: number;
  readonly speed: number;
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
  for (const { fraction, speed } of stations) {
    const count = Math.ceil((fraction - begins) * perWhole - 1e-9);
    for (let left = count - 1; left >= 0; left--) {
      yield { fraction: fraction - ((fraction - begins) * left) / count, speed };
    }
    begins = fraction;
  }
}

/** The ways and speeds of an S-curve from rest, at even times. Its speed is two parabolas. */
function sRamp(top: number, accel: number, shortest: number): { way: number; speed: number }[] {
  const seconds = top / accel;
  const count = Math.min(S_CURVE.mostRamps, Math.floor(seconds / shortest / S_CURVE.shortestTimes));
  const ramp = [];
  for (let step = 1, way = 0, before = 0; step <= count; step++) {
    const part = step / count;
    const speed = top * (part < 0.5 ? 2 * part ** 2 : 1 - 2 * (1 - part) ** 2);
    way += (((before + speed) / 2) * seconds) / count;
    before = speed;
    ramp.push({ way, speed });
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
  const up = sRamp(top, accel, shortest).map(({ way, speed }) => ({ fraction: way / length, speed }));
  const down = sRamp(top, decel, shortest).map(({ way, speed }) => ({ begins: 1 - way / length, speed }));
  const falling = down
    .map(({ speed }, place) => ({ fraction: down[place - 1]?.begins ?? 1, speed }))
    .reverse();
  const cruiseEnds = down.at(-1)?.begins ?? 1;
  // A cruise that is too short to be fed joins the ramp behind it.
  const cruises = falling.length === 0 || (cruiseEnds - (up.at(-1)?.fraction ?? 0)) * length > top * shortest;
  return [...up, ...(cruises ? [{ fraction: cruiseEnds, speed: top }] : []), ...falling];
}
