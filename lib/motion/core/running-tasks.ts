import type { Axis } from "../axis/axis";
import type { Task } from "./task";

/** The running task of each axis. Each scan reads this, so the list is built only when it changes. */
export class RunningTasks {
  /** Each task once. A change makes a new list, so a loop over the list may start and end tasks. */
  tasks: readonly Task[] = [];
  private readonly byIndex: (Task | undefined)[] = [];

  get(axis: Axis): Task | undefined {
    return this.byIndex[axis.settings.index];
  }

  /** The task takes its axes from any task that had them. */
  add(task: Task): void {
    this.assign(task.job.axes, task);
    this.tasks = [...this.tasks, task];
  }

  free(axes: readonly Axis[]): void {
    this.assign(axes, undefined);
  }

  private assign(axes: readonly Axis[], task: Task | undefined): void {
    for (const { settings } of axes) this.byIndex[settings.index] = task;
    this.tasks = this.tasks.filter((other) => this.byIndex.includes(other));
  }
}
