// One axis's move from rest to a target.
import { COUNTER } from "../../driver/values";
import type { Steps } from "../steps";
import { confirmArrival, untilAtRest } from "./arrival";
import type { Axis } from "./axis";
import { travelTime } from "./ramps";
import type { Ramps } from "./ramps";

/** `target` is in units. On a ring it may lie beyond one turn, which gives the way and the number of turns. */
export function distanceTo(axis: Axis, target: number): number {
  const distance = axis.scale.pulses(target) - axis.counters.command();
  if (Math.abs(distance) <= COUNTER.max) return distance;
  const { scale } = axis;
  const longest = scale.text(scale.units(COUNTER.max));
  throw axis.error(
    "OUT_OF_RANGE",
    `${scale.text(target)} is further away than the card's longest move of ${longest}. Go there in two moves.`,
  );
}

/** The target for an absolute position. On a ring, it is the one that the axis's direction setting leads to. */
export function absoluteTarget(axis: Axis, position: number): number {
  const { scale, settings } = axis;
  if (scale.ring === undefined) return position;
  const [from, to] = [axis.counters.command(), scale.pulses(position)];
  const ways = {
    shortest: scale.between(from, to),
    positive: scale.wrap(to - from),
    negative: -scale.wrap(from - to),
  };
  return position + scale.units(from + ways[settings.ringDirection] - to);
}

export function* travel(axis: Axis, target: number, ramps: Ramps): Steps {
  const { port, scale, counters, settings } = axis;
  let distance = distanceTo(axis, target);
  if (settings.absoluteReference === "feedback") {
    // On a ring, the two counters may lie on either side of zero.
    const before = counters.command();
    counters.adoptEncoder();
    distance -= scale.between(before, counters.command());
  }
  const count = scale.wrap(scale.pulses(target));
  if (distance !== 0) {
    const { letter, startRate, rate, decel, accelSeconds, decelSeconds } = ramps;
    // Only from the command counter, and off a ring, is an absolute move sure to end on its count.
    const absolute = settings.absoluteReference === "command" && scale.ring === undefined;
    const endsAt = scale.wrap(distance) === 0 ? undefined : count;
    axis.fixSpeedRange(true);
    const dueAt = axis.clock.now() + travelTime(Math.abs(distance), ramps);
    axis.launch({ heading: Math.sign(distance), startRate, rate, decel, endsAt, dueAt }, () =>
      port[`start_${letter}${absolute ? "a" : "r"}_move`](
        absolute ? count : distance,
        startRate,
        rate,
        accelSeconds,
        decelSeconds,
      ),
    );
    yield* untilAtRest(axis);
  }
  counters.aimAt(target);
  yield* confirmArrival(axis, count);
}
