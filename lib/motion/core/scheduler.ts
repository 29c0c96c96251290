// Decides which job runs on which axis, and ends each job exactly once.
import { MotionError } from "../../contract/errors";
import type { AbortReason, Sender } from "../../contract/outcome";
import { phrase } from "../../contract/phrase";
import type { Clock } from "../../driver/clock";
import type { Axis } from "../axis/axis";
import { requireNoFault } from "../axis/checks";
import { CardFault, Fault, faultInScan } from "../axis/faults";
import { sendStop, type Braking } from "../axis/stopping";
import { HeldTasks } from "./held-tasks";
import { atOnce, type Job } from "./job";
import { LatestTickets } from "./latest-tickets";
import { Queues } from "./queues";
import { Refusals } from "./refusals";
import { RunningTasks } from "./running-tasks";
import { abortReasonOf, Task, type TaskResult } from "./task";

/** Any error of a job that has started a motion is a fault of the axis. */
function faultOf(axis: Axis, { code, text, cause }: MotionError): Fault {
  // A Fault puts the axis's name before the text again.
  const prefixes = text.prefixes?.filter(
    ({ key, values }) => key !== "prefix.name" || values.name !== axis.name,
  );
  return new Fault(axis, code, { ...text, prefixes }, "ramp", cause);
}

/** The sender of what the driver process does by itself. */
const DRIVER_PROCESS: Sender = { owner: "", ticket: Infinity };

export interface SchedulerHooks {
  /** There is work for the scan. */
  wake(): void;
  faulted(fault: Fault): void;
  /** The axis may be on another card of the machine. */
  schedulerOf(axis: Axis): Scheduler;
  /** Whether the sender's cycle is running or held. */
  isInCycle(sender: Sender): boolean;
  /** A command of that cycle was refused, or has failed. */
  cycleFailed(error: MotionError): void;
  /** The error for the first interlock that the task's route breaks. */
  brokenInterlock(task: Task): MotionError | undefined;
  interlockTripped(error: MotionError): void;
}

/** The methods throw only when the card cannot be read or stopped. A refusal ends the task instead. */
export class Scheduler {
  readonly refusals = new Refusals();
  readonly held: HeldTasks;
  /** Node-RED's latest ticket, for a stop that the driver process begins by itself. */
  lastTicket = 0;
  private readonly queues = new Queues();
  private readonly running = new RunningTasks();
  private readonly stops = new LatestTickets<Axis>();

  constructor(
    private readonly axes: readonly Axis[],
    private readonly clock: Clock,
    private readonly hooks: SchedulerHooks,
  ) {
    this.held = new HeldTasks(this.queues, (sender) => hooks.isInCycle(sender));
  }

  get busy(): boolean {
    return this.running.tasks.length > 0 || !this.queues.isEmpty;
  }

  /** The job that is running on the axis, unless it is being stopped. */
  jobOn(axis: Axis): Job | undefined {
    const task = this.running.get(axis);
    return task?.stopping ? undefined : task?.job;
  }

  /** The running task, even one that is being stopped, and then those that wait. */
  tasksOn(axis: Axis): Task[] {
    return [this.running.get(axis) ?? [], this.queues.of(axis)].flat();
  }

  awaitsDisable(axis: Axis): boolean {
    return this.tasksOn(axis).some(({ job }) => job.isSafetyStep);
  }

  queued(axis: Axis): number {
    return this.queues.of(axis).length + this.held.of(axis).length;
  }

  /** Whether a stop of one of these axes came after the sender's message. */
  stoppedSince(axes: readonly Axis[], { ticket }: Sender): boolean {
    return ticket <= this.stops.of(axes);
  }

  noteTicket(ticket: number): void {
    if (Number.isFinite(ticket)) this.lastTicket = Math.max(this.lastTicket, ticket);
  }

  /** `waitsFor` are tasks that must be done first, besides those that the job's `after` stands for. */
  submit(job: Job, sender: Sender, waitsFor: readonly Task[] = []): Task {
    const task = new Task(job, sender, this.clock);
    const { axes, whenBusy } = job;
    const leaders = (job.after ?? []).map((axis) => ({ axis, scheduler: this.hooks.schedulerOf(axis) }));
    const isStopped =
      this.stoppedSince(axes, sender) ||
      leaders.some(({ axis, scheduler }) => scheduler.stoppedSince([axis], sender));
    if (isStopped && !job.isSafetyStep) {
      task.end("stopped");
      return task;
    }
    const busy = axes.find((axis) => this.lastTaskOn(axis));
    const replaces = busy && whenBusy === "replace";
    try {
      if (busy && whenBusy === "refuse") throw busy.error("BUSY", phrase("axis.busy"));
      for (const { axis, scheduler } of leaders) if (!scheduler.lastTaskOn(axis)) requireNoFault(axis);
      const refused = leaders.find(({ axis, scheduler }) => scheduler.refusals.has(axis))?.axis;
      if (refused && this.hooks.isInCycle(sender))
        throw refused.error("BUSY", phrase("machine.leaderRefused"));
      if (refused) {
        // This task's own followers must not go on without it.
        this.refusals.add(axes, sender.ticket);
        task.end("fault");
        return task;
      }
      if (replaces) this.check(task);
      else this.queues.add(task);
    } catch (error) {
      this.refuse(task, task.errorOf(error));
      return task;
    }
    if (job.activity) this.refusals.clear(axes, sender.ticket);
    task.waitsFor = waitsFor.concat(
      leaders.flatMap(({ axis, scheduler }) => scheduler.lastTaskOn(axis) ?? []),
    );
    if (replaces) this.replace(task);
    this.startReady();
    this.hooks.wake();
    return task;
  }

  /** Resolves when the axes are at rest. `ticket` is that of the stop's own message, if it had one. */
  stop(
    axes: readonly Axis[],
    mode: Braking,
    reason: AbortReason = "stopped",
    ticket = this.lastTicket,
  ): Promise<unknown> {
    // Stop the card first. Emptying the queues can wait.
    const tasks = new Set(axes.flatMap((axis) => this.stopAxis(axis, axes, mode, reason) ?? []));
    this.stops.note(axes, ticket);
    for (const axis of [...axes, ...[...tasks].flatMap(({ job }) => job.axes)]) {
      this.queues.clear(axis, reason);
      this.held.clear(axis, reason);
    }
    this.hooks.wake();
    return Promise.all([...tasks].map((task) => task.untilFinished()));
  }

  hold(): void {
    this.held.hold(this.running.tasks, this.axes);
  }

  /** Stops the motion that would never end by itself. */
  stopEndless(): void {
    for (const task of this.running.tasks) {
      const isEndless = task.job.activity === "continuous" || task.job.waitsForFlow;
      if (isEndless && !task.stopping) this.interrupt(task, "stopped", "ramp");
    }
  }

  /** Ends all the running and queued commands of a node. */
  cancel(owner: string): void {
    for (const task of this.running.tasks) {
      if (task.sender.owner === owner && task.job.activity) this.interrupt(task, "deploy", "quick");
    }
    for (const axis of this.axes) {
      const first = this.queues
        .of(axis)
        .find(({ sender, job }) => sender.owner === owner && !job.isSafetyStep);
      if (first) this.queues.drop(first, "deploy");
    }
    this.startReady();
  }

  /** An axis that is in error-stop already keeps its first fault. */
  enterErrorStop(fault: Fault): void {
    if (fault.axis.fault) return;
    fault.axis.setFault(fault);
    this.hooks.faulted(fault);
  }

  /** Puts the axis in error-stop, and stops all the axes of its running task. */
  raiseFault(fault: Fault, result: MotionError = fault): void {
    const { axis } = fault;
    this.enterErrorStop(fault);
    // The machine holds at the end of this scan, and the cycle keeps its queues.
    this.held.takeQueued();
    this.interrupt(this.running.get(axis) ?? this.addStopTask(axis), result, fault.stop);
    this.hooks.wake();
  }

  /** One scan's work, after the axes were polled. */
  step(): void {
    for (const axis of this.axes) {
      const task = this.running.get(axis);
      // A path that brakes for one fault must still learn that the card has stopped for another.
      if (!axis.enabled || (axis.fault && !(task?.braking && task.hasStartedMotion(axis)))) continue;
      const fault = faultInScan(axis, task?.hasStartedMotion(axis) ?? false);
      if (fault && (!axis.fault || fault instanceof CardFault)) this.raiseFault(fault);
    }
    if (!this.busy) return;
    for (const task of this.running.tasks) if (!task.finished) this.advance(task);
    this.startReady();
  }

  /** Throws if the running task of the axis would break an interlock. */
  requireInterlocks(axis: Axis): void {
    const task = this.running.get(axis);
    const broken = task && !task.stopping && this.hooks.brokenInterlock(task);
    if (broken) throw broken;
  }

  /** Runs at the end of each scan. */
  enforceInterlocks(): void {
    for (const task of this.running.tasks) {
      const broken = !task.finished && !task.stopsQuickly && this.hooks.brokenInterlock(task);
      if (!broken) continue;
      if (!task.stopping) this.trip(task, broken);
      // A gentle stop that is under way must brake harder.
      else if (task.abortReason) task.stop(task.abortReason, "quick");
    }
  }

  /** The card is gone: every task fails. */
  failAll(error: MotionError): void {
    const tasks = [...this.running.tasks, ...this.queues.takeAll(), ...this.held.takeAll()];
    this.running.free(this.axes);
    for (const task of tasks) task.end(error);
  }

  private check(task: Task): void {
    task.job.check?.();
    task.wasChecked = true;
    const broken = this.hooks.brokenInterlock(task);
    if (broken) throw broken;
  }

  /** A ramped stop with no fault. In a cycle, the hold keeps the task for the resume. */
  private trip(task: Task, error: MotionError): void {
    if (this.hooks.isInCycle(task.sender)) this.hooks.cycleFailed(error);
    if (!task.stopping) this.interrupt(task, error, "quick");
    this.hooks.interlockTripped(error);
  }

  private lastTaskOn(axis: Axis): Task | undefined {
    return this.queues.of(axis).at(-1) ?? this.running.get(axis);
  }

  private stopAxis(axis: Axis, all: readonly Axis[], mode: Braking, reason: AbortReason): Task | undefined {
    const task = this.running.get(axis);
    // An enable or a reset that went on would undo an emergency stop.
    if (task && (task.job.activity || task.stopping || mode === "emergency")) {
      // Stopping a task stops all of its axes, so do that only once.
      if (all.find((other) => task.job.axes.includes(other)) === axis) task.stop(reason, mode);
      return task;
    }
    // We know of no motion, but send the stop anyway.
    sendStop(axis, mode);
    axis.poll();
    if (task || !axis.moving) return undefined;
    const stopTask = this.addStopTask(axis);
    stopTask.stop(reason, mode);
    return stopTask;
  }

  /** Gives an axis without a task an empty one, so that no queued command starts while the axis stops. */
  private addStopTask(axis: Axis): Task {
    const job: Job = {
      axes: [axis],
      activity: axis.moving ? "stopping" : undefined,
      run: () => atOnce(() => undefined),
    };
    const task = new Task(job, DRIVER_PROCESS, this.clock);
    task.outcome.catch(() => undefined);
    this.startTask(task, false);
    return task;
  }

  private interrupt(task: Task, result: AbortReason | MotionError, mode: Braking): void {
    task.stop(result, mode);
    for (const axis of task.job.axes) this.queues.clear(axis, abortReasonOf(result) ?? "fault");
  }

  private replace(task: Task): void {
    const { axes } = task.job;
    for (const axis of axes) this.queues.clear(axis, "replaced");
    for (const previous of new Set(axes.flatMap((axis) => this.running.get(axis) ?? []))) {
      if (!previous.job.activity || previous.stopping) continue;
      const nothingBetween = task.waitsFor.length === 0 && axes.every((axis) => this.queued(axis) === 0);
      if (nothingBetween && task.job.takeOverFrom?.(previous.job)) {
        previous.end("replaced");
        this.startTask(task, true);
        return this.advance(task);
      }
      this.interrupt(previous, "replaced", "ramp");
    }
    this.queues.add(task);
  }

  startReady(): void {
    for (let changed = true; changed;) {
      changed = false;
      for (const axis of this.axes) {
        const task = this.running.get(axis) ? undefined : this.queues.of(axis)[0];
        if (task && this.tryStart(task)) changed = true;
      }
    }
  }

  /** Returns true if the task left the queue. */
  private tryStart(task: Task): boolean {
    const reason = task.waitsFor.map(({ result }) => abortReasonOf(result)).find(Boolean);
    if (reason) {
      this.queues.drop(task, reason);
      return true;
    }
    const { axes } = task.job;
    if (
      !this.queues.isFirst(task) ||
      axes.some((axis) => this.running.get(axis)) ||
      task.waitsFor.some(({ finished }) => !finished)
    ) {
      return false;
    }
    this.queues.takeFirst(task);
    task.waitsFor = [];
    try {
      this.check(task);
    } catch (error) {
      this.finish(task, task.errorOf(error));
      return true;
    }
    this.startTask(task, false);
    this.advance(task);
    return true;
  }

  private startTask(task: Task, takesOver: boolean): void {
    this.running.add(task);
    const abort = (reason: AbortReason): void => {
      if (!task.finished) this.interrupt(task, reason, "quick");
    };
    task.start({ reportDone: () => task.report("done"), abort }, takesOver);
  }

  private advance(task: Task): void {
    const wasStopping = task.stopping;
    try {
      if (task.step()) this.release(task, task.result ?? "done");
    } catch (thrown) {
      if (wasStopping && !(thrown instanceof Fault)) throw thrown;
      this.fail(task, task.errorOf(thrown));
    }
  }

  private fail(task: Task, error: MotionError): void {
    if (error instanceof Fault) return this.raiseFault(error);
    const startedAxes = task.job.axes.filter((axis) => task.hasStartedMotion(axis));
    if (startedAxes.length === 0) return this.release(task, error);
    if (error.code === "INTERLOCK") return this.trip(task, error);
    for (const axis of startedAxes) this.raiseFault(faultOf(axis, error), error);
  }

  private release(task: Task, result: TaskResult): void {
    this.running.free(task.job.axes);
    for (const axis of task.job.axes) axis.setActivity(undefined);
    try {
      task.job.cleanUp?.();
    } catch (error) {
      if (!(result instanceof MotionError)) return this.finish(task, task.errorOf(error));
    }
    this.finish(task, result);
  }

  /** Ends a task that has had its turn. In a cycle, one that was held or has failed waits for the resume. */
  private finish(task: Task, result: TaskResult): void {
    const { suspended, abortReason, sender } = task;
    const error = result instanceof MotionError ? result : undefined;
    if ((suspended || error) && this.held.canResume(task)) {
      task.rewind();
      this.held.addFirst(task);
      if (error && !suspended) this.hooks.cycleFailed(error);
    } else if (abortReason && (suspended || this.hooks.isInCycle(sender))) task.end(abortReason);
    else if (error) this.refuse(task, error);
    else task.end(result);
  }

  private refuse(task: Task, error: MotionError): void {
    const { job, sender } = task;
    task.end(error);
    if (this.hooks.isInCycle(sender)) this.hooks.cycleFailed(error);
    // A jog that meets a limit says nothing of what the flow expects.
    else if (job.activity && job.endsAtHold !== true) this.refusals.add(job.axes, sender.ticket);
  }
}
