import type { Sender } from "../../contract/outcome";
import type { Axis } from "../axis/axis";
import type { Job } from "./job";
import { Queues } from "./queues";
import type { Task } from "./task";

/** A held cycle's tasks. They wait apart from the card's queues, so that a jog can use their axes. */
export class HeldTasks extends Queues {
  constructor(
    private readonly queues: Queues,
    private readonly isInCycle: (sender: Sender) => boolean,
  ) {
    super();
  }

  canResume(task: Task): boolean {
    return this.waitsInHold(task) && !task.job.endsAtHold && !task.abortReason;
  }

  takeQueued(): void {
    this.queues.moveTo(this, (task) => this.waitsInHold(task));
  }

  /** Keeps the cycle's tasks, and aborts all other motion. A running task joins the held ones when it is at rest. */
  hold(running: readonly Task[], axes: readonly Axis[]): void {
    this.takeQueued();
    for (const task of running) {
      if (!task.job.activity) continue;
      if (this.canResume(task)) task.suspend();
      else task.stop("stopped", "quick");
    }
    for (const axis of axes) {
      const first = this.queues.of(axis).find(({ job }) => job.activity);
      if (first) this.queues.drop(first, "stopped");
    }
  }

  /** The jobs that have had their turn, and go on first at the resume. */
  interruptedJobs(axes: readonly Axis[]): Job[] {
    return axes
      .flatMap((axis) => this.of(axis).slice(0, 1))
      .flatMap(({ job, wasChecked }) => (wasChecked ? job : []));
  }

  resume(): void {
    this.moveTo(this.queues);
  }

  private waitsInHold({ sender, job }: Task): boolean {
    return this.isInCycle(sender) && !job.isSafetyStep;
  }
}
