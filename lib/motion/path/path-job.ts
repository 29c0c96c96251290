// What an interpolation and a path share: plan from where the axes stand when their turn comes, then run.
import type { Outcome, Sender, WhenBusy } from "../../contract/outcome";
import type { PathJobRequest } from "../../contract/requests/path";
import type { Axis } from "../axis/axis";
import { requireHomed, requireReady } from "../axis/checks";
import type { Card } from "../core/card";
import type { Job } from "../core/job";
import type { Steps } from "../core/steps";
import type { Frame } from "./frame";
import type { Plan } from "./planner";
import { Runner } from "./runner";

export function requireReadyForPath(frame: Frame, needsHome: boolean): void {
  frame.axes.forEach(requireReady);
  if (needsHome) frame.axes.forEach(requireHomed);
}

export abstract class PathJob implements Job {
  readonly activity = "synchronized";
  readonly axes: readonly Axis[];
  readonly whenBusy: WhenBusy | undefined;
  private runner: Runner | undefined;
  private planningTime = 0;

  constructor(
    protected readonly card: Card,
    protected readonly frame: Frame,
    private readonly settings: PathJobRequest,
    /** It holds these too, and does not move them. */
    further: readonly Axis[] = [],
  ) {
    this.axes = [...new Set([...frame.axes, ...further])];
    this.whenBusy = settings.whenBusy;
  }

  get stopsAbruptly(): boolean {
    return this.runner?.stopsDead ?? false;
  }

  abstract check(): void;
  protected abstract plan(): Steps<Plan>;
  protected abstract follow(runner: Runner, plan: Plan): Steps;

  /** Its duration is that of the motion, which does not depend on how fast the program loaded. */
  async submit(sender: Sender): Promise<Outcome> {
    const outcome = await this.card.run(this, sender);
    return { ...outcome, duration: outcome.duration - this.planningTime };
  }

  *run(): Steps {
    const { card, frame } = this;
    const began = card.clock.now();
    const plan = yield* this.plan();
    this.planningTime = card.clock.now() - began;
    this.runner = new Runner(card.clock, frame, plan, this.settings.profile === "s-curve");
    yield* this.follow(this.runner, plan);
    yield* this.runner.arrive();
  }

  *brake(): Steps {
    if (this.runner) yield* this.runner.brake();
  }

  cleanUp(): void {
    this.runner?.cleanUp();
  }
}
