import type { AbortReason } from "../../contract/outcome";
import { phrase } from "../../contract/phrase";
import type { Axis } from "../axis/axis";
import type { Task } from "./task";

/** Commands that may wait on one axis. */
export const QUEUE_LIMIT = 1024;

/** The waiting tasks, in order for each axis. A task on several axes is in each of their queues. */
export class Queues {
  private readonly byAxis = new Map<Axis, Task[]>();

  of(axis: Axis): readonly Task[] {
    return this.list(axis);
  }

  add(task: Task): void {
    const full = task.job.axes.find((axis) => this.list(axis).length >= QUEUE_LIMIT);
    if (full) {
      throw full.error("QUEUE_FULL", phrase("axis.queueFull", { count: QUEUE_LIMIT }));
    }
    for (const axis of task.job.axes) this.list(axis).push(task);
  }

  /** For a task that was running, and so came before all that wait. */
  addFirst(task: Task): void {
    for (const axis of task.job.axes) this.list(axis).unshift(task);
  }

  /** Moves tasks to the end of other queues, in their order. */
  moveTo(other: Queues, isMoved: (task: Task) => boolean = () => true): void {
    for (const [axis, tasks] of this.byAxis) {
      for (const task of tasks.splice(0)) (isMoved(task) ? other.list(axis) : tasks).push(task);
    }
  }

  get isEmpty(): boolean {
    for (const tasks of this.byAxis.values()) if (tasks.length > 0) return false;
    return true;
  }

  isFirst(task: Task): boolean {
    return task.job.axes.every((axis) => this.list(axis)[0] === task);
  }

  takeFirst(task: Task): void {
    for (const axis of task.job.axes) this.list(axis).shift();
  }

  clear(axis: Axis, reason: AbortReason): void {
    this.dropFrom(axis, 0, reason);
  }

  /** Also drops the tasks behind this one, as they must not run without it. */
  drop(task: Task, reason: AbortReason): void {
    for (const axis of task.job.axes) {
      const index = this.list(axis).indexOf(task);
      if (index >= 0) this.dropFrom(axis, index, reason);
    }
  }

  /** Empties every queue. The caller must end the tasks. */
  takeAll(): Set<Task> {
    return new Set([...this.byAxis.values()].flatMap((tasks) => tasks.splice(0)));
  }

  private dropFrom(axis: Axis, index: number, reason: AbortReason): void {
    const list = this.list(axis);
    const removed = list.splice(index);
    list.push(...removed.filter(({ job }) => job.isSafetyStep));
    for (const task of removed) {
      if (task.job.isSafetyStep || task.finished) continue;
      task.end(reason);
      if (task.job.axes.length > 1) this.drop(task, reason);
    }
  }

  private list(axis: Axis): Task[] {
    let list = this.byAxis.get(axis);
    if (!list) this.byAxis.set(axis, (list = []));
    return list;
  }
}
