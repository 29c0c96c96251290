import type { Axis } from "../axis/axis";
import type { Task } from "./task";

/** Which task has which axis. Each scan reads this, so the work is done when it changes. */
export class Running {
  /** Each once. A change makes a new list, so a loop over it may start and end tasks. */
  tasks: readonly Task[] = [];
  private readonly byIndex: (Task | undefined)[] = [];

  get(axis: Axis): Task | undefined {
    return this.byIndex[axis.settings.index];
  }

  /** It takes its axes from whichever task had them. */
  add(task: Task): void {
    this.give(task.job.axes, task);
    this.tasks = [...this.tasks, task];
  }

  free(axes: readonly Axis[]): void {
    this.give(axes, undefined);
  }

  private give(axes: readonly Axis[], task: Task | undefined): void {
    for (const { settings } of axes) this.byIndex[settings.index] = task;
    this.tasks = this.tasks.filter((other) => this.byIndex.includes(other));
  }
}
