// One axis's move from rest to a target.
import { phrase } from "../../contract/phrase";
import { COUNTER } from "../../driver/values";
import type { Steps } from "../core/steps";
import { confirmArrival, requireSoundEncoder } from "./arrival";
import type { Axis } from "./axis";
import { requirePositionKept } from "./checks";
import { OneWayMove } from "./one-way-move";
import type { Ramps } from "./profile";
import { overridden, slowRamps } from "./ramps";

/** `target` is in units. On a rotary axis it may lie beyond one turn, which gives the direction and the turns. */
export function distanceTo(axis: Axis, target: number): number {
  const distance = axis.scale.pulses(target) - axis.counters.command();
  if (Math.abs(distance) <= COUNTER.max) return distance;
  const { scale } = axis;
  const longest = scale.pulsesText(COUNTER.max);
  throw axis.error("OUT_OF_RANGE", phrase("axis.moveTooLong", { target: scale.text(target), longest }));
}

/**
 * The target for an absolute position. On a rotary axis it depends on the setting `ringDirection`, and on the count
 * `from`, which may lie beyond one turn.
 */
export function absoluteTarget(axis: Axis, position: number, from?: number): number {
  const { scale, settings } = axis;
  if (scale.turnLength === undefined) return position;
  from ??= axis.counters.command();
  const to = scale.pulses(position);
  const distances = {
    shortest: scale.between(from, to),
    positive: scale.wrap(to - from),
    negative: -scale.wrap(from - to),
  };
  return scale.shift(position, from + distances[settings.ringDirection] - to);
}

/** `wantedRamps` is called in each scan, so the speed can change during the move. */
export function* travel(axis: Axis, target: number, wantedRamps: () => Ramps): Steps {
  const { scale, counters, settings } = axis;
  let distance = distanceTo(axis, target);
  if (settings.absoluteReference === "feedback") {
    requireSoundEncoder(axis);
    // On a rotary axis, the two counters may lie on either side of zero.
    const before = counters.command();
    counters.syncToEncoder();
    distance -= scale.between(before, counters.command());
  }
  for (let remainingPulses = Math.abs(distance); remainingPulses > 0;) {
    const move = new OneWayMove(axis, Math.sign(distance), remainingPulses, wantedRamps);
    yield* move.steps;
    remainingPulses = move.stoppedEarly ? move.remainingPulses() : 0;
  }
  counters.setTarget(target);
  yield* confirmArrival(axis, scale.wrap(scale.pulses(target)));
}

/** Goes slowly back to a position that counts a rotary axis's turns, as `Counters.unwrapped` does. */
export function* travelBack(axis: Axis, unwrappedTarget: number): Steps {
  requirePositionKept(axis);
  const ramps = slowRamps(axis);
  const target = axis.scale.shift(unwrappedTarget, -axis.counters.wrappedPulses());
  yield* travel(axis, target, () => overridden(axis, ramps));
}
