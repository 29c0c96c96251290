// The card's own jog modes: two switches, or a handwheel. Each lasts until it is stopped.
import { MOTION } from "../driver/values";
import type { ChipAxis } from "./chip-axis";
import type { Job, Script } from "./job";
import { singleAxisPath } from "./paths";
import type { SpeedPattern } from "./pattern";

/** The positive and the negative switch, as the card reads them. */
export function jogSwitches(axis: ChipAxis): [boolean, boolean] {
  const { tripped } = axis.machine;
  return [
    axis.applyLogic(tripped.has("jogPositive"), "jogLogic"),
    axis.applyLogic(tripped.has("jogNegative"), "jogLogic"),
  ];
}

function pressed(axis: ChipAxis): number {
  const [positive, negative] = jogSwitches(axis);
  return Number(positive) - Number(negative);
}

/** Runs while a switch is held; with a `step`, moves that far for each press. */
export function* followSwitches(job: Job, pattern: SpeedPattern, step?: number): Script {
  const axis = job.leadAxis;
  const status = (): number => MOTION.waitsForJogSwitch;
  for (;;) {
    yield { until: () => pressed(axis) !== 0, status };
    const direction = pressed(axis);
    const released = (): boolean => pressed(axis) !== direction;
    if (step === undefined) {
      yield* job.startFromRest(singleAxisPath(direction * Infinity), pattern);
      yield { until: () => released() || job.untilEnded().until() };
      const wasReleased = released();
      yield* job.rampDown();
      if (wasReleased) continue;
    } else yield* job.travel(singleAxisPath(direction * step), pattern);
    yield { until: released, status };
  }
}

export function* followHandwheel(job: Job, pattern: SpeedPattern, pulsesPerClick: number): Script {
  const axis = job.leadAxis;
  for (;;) {
    yield { until: () => axis.handwheelClicks !== 0, status: () => MOTION.waitsForHandwheel };
    const pulses = axis.handwheelClicks * pulsesPerClick;
    axis.handwheelClicks = 0;
    yield* job.travel(singleAxisPath(pulses), pattern);
  }
}
