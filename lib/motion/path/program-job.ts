// Runs a whole program: its stretches, its dwells and codes between them, and its pauses.
import type { CodeStep } from "../../contract/program";
import type { PathNotice, ProgramRequest } from "../../contract/requests/path";
import type { Axis } from "../axis/axis";
import type { Caller } from "../core/job";
import { until, wait, type Steps } from "../core/steps";
import { doneAtOnce } from "../core/task";
import { MotionCard } from "../features";
import type { Frame } from "./frame";
import { Loading } from "./loading";
import { PathJob, requireReadyForPath } from "./path-job";
import { Pauses } from "./pauses";
import type { Plan } from "./planner";
import type { Runner } from "./runner";

export class ProgramJob extends PathJob {
  /** The axes are on their way, rather than at rest between two stretches. */
  underWay = false;
  /** It stands at a code until a resume. */
  waiting = false;
  private readonly loading: Loading;
  private readonly pauses: Pauses;
  private line = 0;
  private fraction = 0;
  private reportedAt = -Infinity;

  constructor(
    card: MotionCard,
    frame: Frame,
    private readonly request: ProgramRequest,
    private readonly caller: Caller<PathNotice>,
    further: readonly Axis[],
  ) {
    super(card, frame, request, further);
    this.loading = new Loading(card.inboxes, card.settings, frame, (notice) => caller.notify(notice));
    this.pauses = card.pauses;
  }

  get paused(): boolean {
    return this.pauses.holds(this.axes, this.caller);
  }

  check(): void {
    requireReadyForPath(this.frame, true);
  }

  override cleanUp(): void {
    this.underWay = false;
    this.loading.end();
    super.cleanUp();
  }

  protected plan(): Steps<Plan> {
    return this.loading.plan(this.request, {
      refuse(error) {
        throw error;
      },
    });
  }

  protected *follow(runner: Runner, plan: Plan): Steps {
    const { cursor } = runner;
    this.line = Math.min(cursor.segment?.line ?? Infinity, plan.events[0]?.step.line ?? Infinity);
    if (this.line === Infinity) this.line = 0;
    this.tell("running");
    for (let next = 0; cursor.segment || next < plan.events.length;) {
      if (this.paused) yield* this.hold("paused", () => this.paused);
      const event = plan.events[next];
      if (!event || event.before > cursor.index) yield* this.stretch(runner, plan);
      else {
        next++;
        this.line = event.step.line;
        yield* event.step.kind === "code"
          ? this.code(event.step)
          : wait(this.card.clock, event.step.duration);
        // A program may be a million dwells of no time.
        yield;
      }
    }
    this.fraction = 1;
    this.report();
  }

  private *stretch(runner: Runner, { distance }: Plan): Steps {
    this.underWay = true;
    const { clock, settings } = this.card;
    const interval =
      (this.request.progressInterval ?? 0) * (settings.backend === "simulator" ? settings.timeScale : 1);
    for (const steps = runner.advance(() => this.paused); !steps.next().done; yield) {
      const { progress } = runner;
      if (progress) [this.line, this.fraction] = [progress.line, Math.min(1, progress.distance / distance)];
      // A report that Node-RED has no time for is left out: the next one says more.
      if (clock.now() - this.reportedAt >= interval && this.caller.backlog === 0) this.report();
    }
    this.fraction = Math.max(this.fraction, Math.min(1, runner.cursor.distance / distance));
    this.underWay = false;
  }

  private *code({ line, m, s, t, waiting }: CodeStep): Steps {
    this.waiting = waiting;
    this.caller.notify({ topic: "code", payload: { line, m, s, t, waiting } });
    if (waiting) yield* this.hold("waiting", () => this.waiting);
    // The flow has its code before the axes go on, and no code is ever left out.
    else yield* until(this.card.clock, () => this.caller.backlog === 0);
  }

  private *hold(state: "paused" | "waiting", holds: () => boolean): Steps {
    this.report();
    this.tell(state);
    yield* until(this.card.clock, () => !holds());
    this.tell("running");
  }

  private tell(state: "running" | "paused" | "waiting"): void {
    this.caller.notify({ topic: "state", state, line: this.line });
  }

  private report(): void {
    if (!this.request.progressInterval) return;
    this.reportedAt = this.card.clock.now();
    const { line, fraction } = this;
    this.caller.notify({
      topic: "progress",
      payload: { line, fraction, positions: doneAtOnce(this.axes).positions },
    });
  }
}
