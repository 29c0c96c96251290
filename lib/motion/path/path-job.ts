// The base of interpolations and paths: when the job starts, it plans from the current position, then runs.
import type { Outcome, Sender, WhenBusy } from "../../contract/outcome";
import type { PathJobRequest } from "../../contract/requests/path";
import type { Axis } from "../axis/axis";
import { requireHomed, requireReady } from "../axis/checks";
import type { Route } from "../axis/route";
import type { Card } from "../core/card";
import type { Job, JobControl } from "../core/job";
import type { Steps } from "../core/steps";
import type { AxisGroup } from "./axis-group";
import type { Plan } from "./planner";
import { Runner } from "./runner";

export function requireReadyForPath(group: AxisGroup, needsHome: boolean): void {
  group.axes.forEach(requireReady);
  if (needsHome) group.axes.forEach(requireHomed);
}

export abstract class PathJob implements Job {
  readonly activity = "synchronized";
  readonly axes: readonly Axis[];
  readonly whenBusy: WhenBusy | undefined;
  private runner: Runner | undefined;
  private planningTime = 0;

  constructor(
    protected readonly card: Card,
    protected readonly group: AxisGroup,
    private readonly settings: PathJobRequest,
    /** The job also reserves these axes, but does not move them. */
    reservedAxes: readonly Axis[] = [],
  ) {
    this.axes = [...new Set([...group.axes, ...reservedAxes])];
    this.whenBusy = settings.whenBusy;
  }

  get stopsAbruptly(): boolean {
    return this.runner?.stopsAbruptly ?? false;
  }

  abstract check(): void;
  abstract run(control: JobControl): Steps;
  protected abstract plan(): Steps<Plan>;
  /** After a hold, this is called again with the same runner. */
  protected abstract follow(runner: Runner, plan: Plan): Steps;

  /** The outcome's duration covers only the motion, not the loading and planning. */
  async submit(sender: Sender): Promise<Outcome> {
    const outcome = await this.card.run(this, sender);
    return { ...outcome, duration: outcome.duration - this.planningTime };
  }

  route(): Route {
    return this.runner?.route() ?? [];
  }

  protected *runPath(): Steps {
    if (this.runner) yield* this.runner.rejoin();
    const runner = (this.runner ??= yield* this.prepare());
    yield* this.follow(runner, runner.plan);
    yield* runner.arrive();
  }

  private *prepare(): Steps<Runner> {
    const { card, group } = this;
    const began = card.clock.now();
    const plan = yield* this.plan();
    this.planningTime = card.clock.now() - began;
    return new Runner(card.clock, group, plan, this.settings.profile === "s-curve");
  }

  useStopDecel(): void {
    if (this.runner) this.runner.builder.stopsQuickly = true;
  }

  *brake(): Steps {
    if (this.runner) yield* this.runner.brake();
  }

  cleanUp(): void {
    this.runner?.cleanUp();
  }
}
