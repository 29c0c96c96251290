// The inputs and comparators that stop a running job.
import type { STOP_CAUSE } from "../driver/values";
import type { ChipAxis } from "./chip-axis";
import type { Motion } from "./motion";

export type StopCause = keyof typeof STOP_CAUSE;
export type StopMode = "immediate" | "ramp";

interface StoppableJob {
  readonly kind: string | undefined;
  readonly motion?: Motion;
  readonly expectedLimit: number;
  readonly ercAtEnd: Set<ChipAxis>;
  brake(how: StopMode): void;
  fail(axis: ChipAxis, cause: StopCause, how: StopMode): boolean;
}

export function failWithErc(job: StoppableJob, axis: ChipAxis, cause: StopCause, how: StopMode): void {
  if (job.fail(axis, cause, how) && axis.settings.autoErc) job.ercAtEnd.add(axis);
}

export function checkStopConditions(job: StoppableJob, axis: ChipAxis): void {
  const { settings } = axis;
  if (axis.card.emergency) failWithErc(job, axis, "emergency", "immediate");
  if (axis.seesAlarm) failWithErc(job, axis, "alarm", settings.alarmStop);
  const comparatorStop = axis.generalComparator.takeStop();
  if (comparatorStop) job.fail(axis, "generalComparator", comparatorStop);
  // This stop comes only at the start speed. If the input goes off before that, the move goes on.
  if (axis.slowedDown && settings.slowDownMode === "stop" && job.motion?.canStop) {
    job.fail(axis, "slowDown", "ramp");
  }

  const heading = job.motion?.heading(axis) ?? 0;
  if (heading !== 0 && heading !== job.expectedLimit && axis.seesLimit(heading)) {
    // In the jog modes a limit is no fault, and the mode goes on.
    if (job.kind === "jog") job.brake(settings.limitStop);
    else failWithErc(job, axis, heading > 0 ? "positiveLimit" : "negativeLimit", settings.limitStop);
  }
  const action = settings.softLimitAction;
  const wasAtSoftLimit = axis.atSoftLimit;
  axis.atSoftLimit =
    action !== "off" && heading !== 0 && (axis.command.value - axis.softLimit(heading)) * heading > 0;
  if (!axis.atSoftLimit) return;
  const limit = heading > 0 ? "positiveSoftLimit" : "negativeSoftLimit";
  if (!wasAtSoftLimit) axis.raise(limit);
  // The chip has no soft limit that only reports.
  job.fail(axis, limit, action === "ramp" ? "ramp" : "immediate");
}
