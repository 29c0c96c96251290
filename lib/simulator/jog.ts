// The card's own jog modes: two switches, or a handwheel. Each lasts until it is stopped.
import { MOTION } from "../driver/values";
import type { ChipAxis } from "./chip-axis";
import type { Job, Script } from "./job";
import { ray } from "./paths";
import type { Pattern } from "./pattern";

/** The positive and the negative switch, as the card reads them. */
export function jogSwitches(axis: ChipAxis): [boolean, boolean] {
  const { tripped } = axis.machine;
  return [
    axis.read(tripped.has("jogPositive"), "jogLogic"),
    axis.read(tripped.has("jogNegative"), "jogLogic"),
  ];
}

function pressed(axis: ChipAxis): number {
  const [positive, negative] = jogSwitches(axis);
  return Number(positive) - Number(negative);
}

/** Runs while a switch is held; with a `step`, moves that far for each press. */
export function* followSwitches(job: Job, pattern: Pattern, step?: number): Script {
  const axis = job.lead;
  const status = (): number => MOTION.waitsForJogSwitch;
  for (;;) {
    yield { until: () => pressed(axis) !== 0, status };
    const direction = pressed(axis);
    const released = (): boolean => pressed(axis) !== direction;
    if (step === undefined) {
      yield* job.begin(ray(direction * Infinity), pattern);
      yield { until: () => released() || job.untilEnded().until() };
      const wasReleased = released();
      yield* job.rampDown();
      if (wasReleased) continue;
    } else yield* job.travel(ray(direction * step), pattern);
    yield { until: released, status };
  }
}

export function* followHandwheel(job: Job, pattern: Pattern, pulsesPerClick: number): Script {
  const axis = job.lead;
  for (;;) {
    yield { until: () => axis.clicks !== 0, status: () => MOTION.waitsForHandwheel };
    const pulses = axis.clicks * pulsesPerClick;
    axis.clicks = 0;
    yield* job.travel(ray(pulses), pattern);
  }
}
