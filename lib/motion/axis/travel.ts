// One axis's move from rest to a target.
import { phrase } from "../../contract/phrase";
import { COUNTER } from "../../driver/values";
import type { Steps } from "../core/steps";
import { confirmArrival } from "./arrival";
import type { Axis } from "./axis";
import { Leg } from "./one-way-move";
import type { Ramps } from "./profile";

/** `target` is in units. On a ring it may lie beyond one turn, which gives the way and the number of turns. */
export function distanceTo(axis: Axis, target: number): number {
  const distance = axis.scale.pulses(target) - axis.counters.command();
  if (Math.abs(distance) <= COUNTER.max) return distance;
  const { scale } = axis;
  const longest = scale.pulsesText(COUNTER.max);
  throw axis.error("OUT_OF_RANGE", phrase("axis.moveTooLong", { target: scale.text(target), longest }));
}

/** The target for an absolute position. On a ring, it is the one that the axis's direction setting leads to. */
export function absoluteTarget(axis: Axis, position: number): number {
  const { scale, settings } = axis;
  if (scale.turnLength === undefined) return position;
  const [from, to] = [axis.counters.command(), scale.pulses(position)];
  const ways = {
    shortest: scale.between(from, to),
    positive: scale.wrap(to - from),
    negative: -scale.wrap(from - to),
  };
  return position + scale.units(from + ways[settings.ringDirection] - to);
}

/** `wanted` is asked in each scan, so the speed can change on the way. */
export function* travel(axis: Axis, target: number, wanted: () => Ramps): Steps {
  const { scale, counters, settings } = axis;
  let distance = distanceTo(axis, target);
  if (settings.absoluteReference === "feedback") {
    // On a ring, the two counters may lie on either side of zero.
    const before = counters.command();
    counters.syncToEncoder();
    distance -= scale.between(before, counters.command());
  }
  for (let left = Math.abs(distance); left > 0;) {
    const leg = new Leg(axis, Math.sign(distance), left, wanted);
    yield* leg.steps;
    left = leg.cutShort ? leg.left() : 0;
  }
  counters.setTarget(target);
  yield* confirmArrival(axis, scale.wrap(scale.pulses(target)));
}
