import type { Axis } from "../axis/axis";
import { requireInCounterRange } from "../axis/checks";
import type { Card } from "../core/card";
import { atOnce, type Job } from "../core/job";
import type { Steps } from "../core/steps";

/** Calls the axes' present position `position`, in its turn in the queue. */
export class NewZero implements Job {
  constructor(
    readonly axes: readonly Axis[],
    private readonly position: number,
  ) {
    for (const axis of axes) requireInCounterRange(axis, position);
  }

  run(): Steps {
    return atOnce(() => {
      for (const axis of this.axes) {
        axis.setPosition(axis.scale.pulses(this.position));
        axis.counters.setTarget(this.position);
      }
    });
  }
}

/** Whether a command that has not ended yet will give the axis another zero, and so other soft limits. */
export function awaitsNewZero({ scheduler }: Card, axis: Axis): boolean {
  return scheduler.tasksOn(axis).some(({ job }) => job instanceof NewZero || job.activity === "homing");
}
