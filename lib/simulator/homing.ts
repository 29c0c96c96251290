// The 13 homing modes and the three searches, run against the machine's switches.
import { HOME_MODES, MOTION } from "../driver/values";
import type { ChipAxis } from "./chip-axis";
import type { Job, Script, Wait } from "./job";
import { singleAxisPath } from "./paths";
import { steadyAt, type SpeedPattern } from "./pattern";

/** Where a mode counts index pulses: on past its switch (1), back from it (-1), or not at all (0). */
export function indexSideOf(mode: number): number {
  const base = HOME_MODES[mode]?.returnsAfter ?? mode;
  return [2, 3].includes(base) ? 1 : [4, 5, 7, 8].includes(base) ? -1 : 0;
}

export class Homing {
  private readonly axis: ChipAxis;
  private creeping = false;

  constructor(
    private readonly job: Job,
    private readonly direction: number,
    private readonly pattern: SpeedPattern,
  ) {
    this.axis = job.leadAxis;
  }

  /** With a `searchStep`, homing also works from a start on the switch or beyond it. */
  *home(searchStep?: number): Script {
    const { axis, job } = this;
    const { homeMode, homeErc } = axis.settings;
    const { seeks, returnsAfter } = HOME_MODES[homeMode] ?? {};
    const seeksLimit = seeks === "limit";
    if (searchStep !== undefined && axis.sees("home")) yield* this.stepOff(searchStep);
    if (seeksLimit) yield* this.seekLimit();
    else if (searchStep === undefined) yield* this.seekSwitch();
    else yield* this.search(searchStep);
    const onSwitch = (): boolean => (seeksLimit ? axis.seesLimit(this.direction) : axis.sees("home"));
    yield* this.findReference(returnsAfter ?? homeMode, onSwitch);
    if (returnsAfter !== undefined) yield* job.travel(singleAxisPath(-axis.feedback.value), this.pattern);
    if (job.card.quirks.homeZero === "rest") this.zero();
    if (homeErc) job.ercAtEnd.add(axis);
  }

  *escape(): Script {
    if (!this.axis.sees("home")) return;
    const { job, direction, axis } = this;
    const steady = steadyAt(this.pattern.start, this.pattern);
    yield* job.startFromRest(singleAxisPath(direction * Infinity), steady);
    yield { until: () => !axis.sees("home"), status: () => MOTION.atStartSpeed };
    yield* job.travel(singleAxisPath(direction), steady);
  }

  *findIndex(): Script {
    yield* this.run(this.direction);
    yield* this.passIndex();
    yield* this.job.rampDown();
  }

  /** Goes on from the moment at which the switch was met. */
  private *findReference(mode: number, onSwitch: () => boolean): Script {
    const { job, direction } = this;
    const creeps = HOME_MODES[mode]?.creeps !== undefined;
    const indexSide = indexSideOf(mode);
    if (mode === 2) job.motion?.slowDown(true, "homing");
    else if (mode !== 0 && mode !== 3) {
      yield* job.rampDown();
      job.expectedLimit = 0;
      yield* this.run(-direction, creeps);
      yield* this.passOver(onSwitch);
    }
    if (mode === 1) {
      yield* this.run(direction, true);
      yield this.until(onSwitch);
    }
    if (indexSide !== 0) yield* this.passIndex();
    if (job.card.quirks.homeZero === "edge") this.zero();
    if (creeps) job.endPulses();
    else yield* job.rampDown();
  }

  /** The chip waits for the switch to come on, so from a start on the switch it runs past. */
  private *seekSwitch(): Script {
    yield* this.run(this.direction);
    yield this.until(() => !this.axis.sees("home"));
    yield this.until(() => this.axis.sees("home"));
  }

  private *seekLimit(orSwitch = false): Script {
    const { axis, job, direction } = this;
    job.expectedLimit = direction;
    yield* this.run(direction);
    const found = (): boolean => orSwitch && axis.sees("home");
    yield this.until(() => found() || axis.seesLimit(direction));
    if (found()) job.expectedLimit = 0;
    else if (axis.settings.limitStop === "immediate") job.endPulses();
  }

  /** An axis that meets the limit first goes back to the switch, and begins again. */
  private *search(step: number): Script {
    const { axis, job, direction } = this;
    yield* this.seekLimit(true);
    if (axis.sees("home")) return;
    yield* job.rampDown();
    job.expectedLimit = 0;
    yield* this.run(-direction);
    yield this.until(() => axis.sees("home"));
    yield* job.rampDown();
    yield* this.stepOff(step);
    yield* this.seekSwitch();
  }

  /** Moves back by a step, as often as it takes to leave the switch. */
  private *stepOff(step: number): Script {
    const { axis, job, direction, pattern } = this;
    if (step === 0) job.card.misuses.add("a search with a step of 0");
    do yield* job.travel(singleAxisPath(-direction * (Math.abs(step) || 1)), pattern);
    while (axis.sees("home"));
  }

  /** A ramp may have carried the axis right over a narrow switch, so it is met again before it clears. */
  private *passOver(onSwitch: () => boolean): Script {
    yield this.until(onSwitch);
    yield this.until(() => !onSwitch());
  }

  private *passIndex(): Script {
    this.job.countsIndex = true;
    for (let passed = 0; passed < this.axis.settings.homeIndexCount; passed++) {
      yield this.until(() => !this.axis.sees("index"));
      yield this.until(() => this.axis.sees("index"));
    }
  }

  private *run(direction: number, creeping = false): Script {
    const { pattern, axis } = this;
    this.creeping = creeping;
    yield* this.job.startFromRest(
      singleAxisPath(direction * Infinity),
      creeping ? steadyAt(axis.settings.creepSteps * pattern.step, pattern) : pattern,
    );
  }

  private until(until: () => boolean): Wait {
    const status = (): number =>
      this.creeping ? MOTION.creeping : (this.job.motion?.status ?? MOTION.stopped);
    return { until, status };
  }

  private zero(): void {
    for (const counter of this.axis.counters) counter.set(0);
    this.axis.raise("counterCleared");
  }
}
