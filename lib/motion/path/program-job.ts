// Runs a whole program: its moves, dwells, codes, outputs and pauses.
import type { Sender } from "../../contract/outcome";
import type { CodeStep, OffsetChange } from "../../contract/program";
import type { PathNotice, PathOutcome, ProgramRequest } from "../../contract/requests/path";
import type { Axis } from "../axis/axis";
import type { Caller, JobControl } from "../core/job";
import { until, type Steps } from "../core/steps";
import { positionsOf } from "../core/task";
import type { MotionCard } from "../features";
import type { AxisGroup } from "./axis-group";
import { hasReached, needsRest, type PathEvent, type Place } from "./path-events";
import { PathJob, requireReadyForPath } from "./path-job";
import { PathOutputs } from "./path-outputs";
import type { Plan } from "./planner";
import { ProgramLoader } from "./program-loader";
import type { Runner } from "./runner";

/** With this many codes that Node-RED has not taken, the path stops and waits. No code is ever dropped. */
const MAX_BACKLOG = 200;
/** Bounds a scan's work. */
const MAX_EVENTS_PER_SCAN = 50;

export class ProgramJob extends PathJob {
  /** False while the program is at rest between two moves. */
  moving = false;
  /** The program waits at a code until a resume. */
  waiting = false;
  private readonly loader: ProgramLoader;
  private readonly outputs: PathOutputs;
  private nextEvent = 0;
  private waitsForNodeRed = false;
  /** The ms that are left of the running dwell; 0 for a code that was sent. Undefined between events. */
  private eventTimeLeft: number | undefined;
  private line = 0;
  /** Undefined until the path starts. Braking does not advance it, since the outputs are off by then. */
  private unfinishedLine: number | undefined;
  private fraction = 0;
  private reportedAt = -Infinity;

  constructor(
    protected override readonly card: MotionCard,
    group: AxisGroup,
    private readonly request: ProgramRequest,
    private readonly caller: Caller<PathNotice>,
    reservedAxes: readonly Axis[],
  ) {
    super(card, group, request, reservedAxes);
    this.loader = new ProgramLoader(card, group, caller);
    this.outputs = new PathOutputs(card, caller);
  }

  get paused(): boolean {
    return this.caller.ticket <= this.card.pauses.of(this.axes);
  }

  get waitsForFlow(): boolean {
    return this.waiting || (this.paused && !this.moving);
  }

  private get mustRest(): boolean {
    return this.paused || this.waitsForNodeRed;
  }

  check(): void {
    requireReadyForPath(this.group, true);
  }

  /** However the job ends early, and also in a hold, its outputs go off. */
  override async submit(sender: Sender): Promise<PathOutcome> {
    let outcome: PathOutcome | undefined;
    try {
      outcome = await super.submit(sender);
      return outcome.reason && this.unfinishedLine ? { ...outcome, line: this.unfinishedLine } : outcome;
    } finally {
      if (outcome?.outcome !== "done") this.outputs.abort();
      if (!outcome && this.unfinishedLine) this.caller.notify({ topic: "failed", line: this.unfinishedLine });
    }
  }

  *run(control: JobControl): Steps {
    for (const steps = this.runToEnd(); ; yield) {
      try {
        if (this.outputs.wereForcedOff()) control.abort("fault");
        else if (steps.next().done) return;
      } catch (error) {
        this.outputs.suspend();
        throw error;
      }
    }
  }

  /** For a pause that finds the path in a dwell, or waiting at a code. */
  suspendOutputsAtRest(): void {
    if (this.paused && !this.moving) this.outputs.suspend();
  }

  interrupted(): void {
    this.outputs.suspend();
  }

  override cleanUp(): void {
    this.moving = false;
    this.loader.end();
    super.cleanUp();
  }

  protected *plan(): Steps<Plan> {
    const plan = yield* this.loader.plan(this.request);
    for (const warning of this.loader.warnings.splice(0)) this.caller.notify({ topic: "warning", warning });
    return plan;
  }

  private *runToEnd(): Steps {
    yield* this.runPath();
    // Done would start the flow's next program, so a pause at the very end must hold this one.
    yield* this.rest();
    this.outputs.restore();
  }

  protected *follow(runner: Runner, plan: Plan): Steps {
    const { builder } = runner;
    this.line = this.firstOpenLine(builder.segment, plan.events);
    this.unfinishedLine ??= this.line;
    this.notifyState("running");
    while (builder.segment || this.nextEvent < plan.events.length) {
      if (this.mustRest) this.outputs.suspend();
      // The outputs come back as they are at this place, which may lie beyond the start of the braking.
      const isUpToDate = this.runEventsUpTo(builder.place, plan.events);
      const event = plan.events[this.nextEvent];
      if (this.mustRest || !isUpToDate) {
        yield* this.rest();
        if (!isUpToDate) yield;
        continue;
      }
      this.outputs.restore();
      this.unfinishedLine = this.firstOpenLine(builder.segment, plan.events) || this.unfinishedLine;
      if (!event || !hasReached(builder.place, event)) {
        if (builder.segment) yield* this.runToNextStop(runner, plan);
      } else {
        const { step } = event;
        this.line = step.line;
        if (step.kind === "code") yield* this.runCode(step);
        else if (step.kind === "dwell") yield* this.dwell(step.duration);
        this.nextEvent++;
        this.eventTimeLeft = undefined;
        // Let the scan run: a program may have a million dwells of 0 ms.
        yield;
      }
    }
    this.fraction = 1;
    this.reportProgress();
  }

  private *runToNextStop(runner: Runner, { distance, events }: Plan): Steps {
    this.moving = true;
    const { clock, settings } = this.card;
    const interval =
      (this.request.progressInterval ?? 0) * (settings.backend === "simulator" ? settings.timeScale : 1);
    for (const steps = runner.advance(() => this.mustRest); !steps.next().done; yield) {
      const { progress } = runner;
      if (progress) [this.line, this.fraction] = [progress.line, Math.min(1, progress.distance / distance)];
      if (progress) this.runEventsUpTo(progress, events);
      if (progress && !this.mustRest) this.unfinishedLine = this.firstOpenLine(progress, events);
      // Skip the report if Node-RED is busy. The next report replaces it.
      if (clock.now() - this.reportedAt >= interval && this.caller.backlog === 0) this.reportProgress();
    }
    this.fraction = Math.max(this.fraction, Math.min(1, runner.builder.distance / distance));
    this.moving = false;
  }

  /** 0 if neither a move nor an event is left. */
  private firstOpenLine(move: { line: number } | undefined, events: readonly PathEvent[]): number {
    const line = Math.min(move?.line ?? Infinity, events[this.nextEvent]?.step.line ?? Infinity);
    return line === Infinity ? 0 : line;
  }

  /** Runs those that need no rest. Returns false if the scan had no room for all of them. */
  private runEventsUpTo(place: Place, events: readonly PathEvent[]): boolean {
    for (let count = 0; count < MAX_EVENTS_PER_SCAN; count++) {
      const event = events[this.nextEvent];
      if (!event || needsRest(event.step) || !hasReached(place, event)) return true;
      const { step } = event;
      if (step.kind === "switch") this.outputs.switch(step);
      else if (step.kind === "code") {
        this.waitsForNodeRed ||= this.caller.backlog >= MAX_BACKLOG;
        if (this.caller.backlog >= 2 * MAX_BACKLOG) return false;
        this.sendCode(step);
      }
      this.nextEvent++;
    }
    return false;
  }

  /** Counts only the time for which the job runs with its outputs, so a hold stops the clock. */
  private *dwell(duration: number): Steps {
    const { clock } = this.card;
    let end = clock.now() + (this.eventTimeLeft ?? duration);
    while ((this.eventTimeLeft = end - clock.now()) > 0) {
      yield;
      if (!this.outputs.isWithholding) continue;
      yield* this.rest();
      this.outputs.restore();
      end = clock.now() + this.eventTimeLeft;
    }
  }

  private *runCode(step: CodeStep): Steps {
    const { waiting } = step;
    // After a hold, the code is not sent again.
    if (this.eventTimeLeft === undefined) {
      [this.eventTimeLeft, this.waiting] = [0, waiting];
      this.sendCode(step);
    }
    if (waiting) yield* this.waitWhile("waiting", () => this.waiting);
    // Wait until Node-RED has received the code, so that it arrives before the axes continue and is never dropped.
    else yield* until(this.card.clock, () => this.caller.backlog === 0);
  }

  private reportOffset(line: number, { name, origin }: OffsetChange): void {
    const named = this.group.members.flatMap(({ axis, coord, factor }) => {
      const value = origin[coord];
      return typeof value === "number" ? [[axis.name, value * factor] as const] : [];
    });
    this.caller.notify({ topic: "offset", line, name, origin: Object.fromEntries(named) });
  }

  private sendCode({ line, m, s, t, p, waiting, offset }: CodeStep): void {
    if (offset) return this.reportOffset(line, offset);
    this.caller.notify({ topic: "code", payload: { line, m, s, t, p, waiting } });
  }

  /** Waits out a pause, or a Node-RED that has fallen behind. */
  private *rest(): Steps {
    while (this.mustRest) {
      this.outputs.suspend();
      if (this.paused) yield* this.waitWhile("paused", () => this.paused);
      yield* until(this.card.clock, () => !this.waitsForNodeRed || this.caller.backlog === 0);
      this.waitsForNodeRed = false;
    }
  }

  private *waitWhile(state: "paused" | "waiting", condition: () => boolean): Steps {
    this.reportProgress();
    this.notifyState(state);
    yield* until(this.card.clock, () => !condition());
    this.notifyState("running");
  }

  private notifyState(state: "running" | "paused" | "waiting"): void {
    this.caller.notify({ topic: "state", state, line: this.line });
  }

  private reportProgress(): void {
    if (!this.request.progressInterval) return;
    this.reportedAt = this.card.clock.now();
    const { line, fraction } = this;
    this.caller.notify({ topic: "progress", payload: { line, fraction, positions: positionsOf(this.axes) } });
  }
}
