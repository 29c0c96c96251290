// Runs a whole program: its moves, dwells, codes and pauses.
import type { CodeStep, OffsetChange } from "../../contract/program";
import type { PathNotice, ProgramRequest } from "../../contract/requests/path";
import type { Axis } from "../axis/axis";
import type { Caller } from "../core/job";
import { until, type Steps } from "../core/steps";
import { positionsOf } from "../core/task";
import type { MotionCard } from "../features";
import type { AxisGroup } from "./axis-group";
import { PathJob, requireReadyForPath } from "./path-job";
import type { Plan } from "./planner";
import { ProgramLoader } from "./program-loader";
import type { Runner } from "./runner";

export class ProgramJob extends PathJob {
  /** False while the program is at rest between two moves. */
  moving = false;
  /** The program waits at a code until a resume. */
  waiting = false;
  private readonly loader: ProgramLoader;
  private nextEvent = 0;
  /** The ms that are left of the running dwell; 0 for a code that was sent. Undefined between events. */
  private eventTimeLeft: number | undefined;
  private line = 0;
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
  }

  get paused(): boolean {
    return this.caller.ticket <= this.card.pauses.of(this.axes);
  }

  get waitsForFlow(): boolean {
    return this.waiting || (this.paused && !this.moving);
  }

  check(): void {
    requireReadyForPath(this.group, true);
  }

  override *run(): Steps {
    yield* super.run();
    // Done would start the flow's next program, so a pause at the very end must hold this one.
    if (this.paused) yield* this.waitWhile("paused", () => this.paused);
  }

  override cleanUp(): void {
    this.moving = false;
    this.loader.end();
    super.cleanUp();
  }

  protected plan(): Steps<Plan> {
    return this.loader.plan(this.request);
  }

  protected *follow(runner: Runner, plan: Plan): Steps {
    const { builder } = runner;
    this.line = Math.min(
      builder.segment?.line ?? Infinity,
      plan.events[this.nextEvent]?.step.line ?? Infinity,
    );
    if (this.line === Infinity) this.line = 0;
    this.notifyState("running");
    while (builder.segment || this.nextEvent < plan.events.length) {
      if (this.paused) yield* this.waitWhile("paused", () => this.paused);
      const event = plan.events[this.nextEvent];
      if (!event || event.before > builder.index) yield* this.runToNextStop(runner, plan);
      else {
        this.line = event.step.line;
        yield* event.step.kind === "code" ? this.runCode(event.step) : this.dwell(event.step.duration);
        this.nextEvent++;
        this.eventTimeLeft = undefined;
        // Let the scan run: a program may have a million dwells of 0 ms.
        yield;
      }
    }
    this.fraction = 1;
    this.reportProgress();
  }

  private *runToNextStop(runner: Runner, { distance }: Plan): Steps {
    this.moving = true;
    const { clock, settings } = this.card;
    const interval =
      (this.request.progressInterval ?? 0) * (settings.backend === "simulator" ? settings.timeScale : 1);
    for (const steps = runner.advance(() => this.paused); !steps.next().done; yield) {
      const { progress } = runner;
      if (progress) [this.line, this.fraction] = [progress.line, Math.min(1, progress.distance / distance)];
      // Skip the report if Node-RED is busy. The next report replaces it.
      if (clock.now() - this.reportedAt >= interval && this.caller.backlog === 0) this.reportProgress();
    }
    this.fraction = Math.max(this.fraction, Math.min(1, runner.builder.distance / distance));
    this.moving = false;
  }

  /** Counts only the time for which the job runs, so a hold stops the clock. */
  private *dwell(duration: number): Steps {
    const { clock } = this.card;
    const end = clock.now() + (this.eventTimeLeft ?? duration);
    while ((this.eventTimeLeft = end - clock.now()) > 0) yield;
  }

  private *runCode({ line, m, s, t, p, waiting, offset }: CodeStep): Steps {
    // After a hold, the code is not sent again.
    if (this.eventTimeLeft === undefined) {
      [this.eventTimeLeft, this.waiting] = [0, waiting];
      if (offset) this.reportOffset(line, offset);
      else this.caller.notify({ topic: "code", payload: { line, m, s, t, p, waiting } });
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
