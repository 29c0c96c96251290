import { ChipAxis } from "./chip-axis";
import type { Job, JobCard } from "./job";
import type { Machine } from "./machine";
import { UNSET_STEP, type PatternOptions, type SpeedPattern } from "./pattern";

/** An axis as the library's functions see it: the chip's axis, its job, and what the library remembers about it. */
export class Axis extends ChipAxis {
  /** Where the last move was to end, and the move before it. A stop does not correct them. */
  target = 0;
  targetBeforeMove = 0;
  /** The speed step of the range that `fix_speed_range` has fixed. */
  fixedStep?: number;
  /** The speed step in the chip's register. */
  private chipStep = UNSET_STEP;
  /** The speed step that the library last wrote for a start. */
  private startStep = UNSET_STEP;

  constructor(
    override readonly card: JobCard,
    index: number,
    machine: Machine,
  ) {
    super(card, index, machine);
  }

  get job(): Job | undefined {
    if (this.busy) for (const job of this.card.jobs) if (job.axes.includes(this)) return job;
    return undefined;
  }

  override endJob(): void {
    super.endJob();
    if (this.card.quirks.reloadsAtStop) this.chipStep = this.startStep;
  }

  /** For a start that writes its speed step to the chip. */
  writeStepOf(pattern: SpeedPattern): SpeedPattern {
    this.chipStep = this.startStep = pattern.step;
    return pattern;
  }

  /** For a start that keeps the chip's speed step while the range is fixed. */
  patternAtChipStep(sCurve: boolean, make: (options: PatternOptions) => SpeedPattern): SpeedPattern {
    if (this.fixedStep === undefined) return this.writeStepOf(make({ sCurve, fixedStep: undefined }));
    if (this.chipStep === UNSET_STEP) this.card.misuses.add("a start with no speed step");
    return make({ sCurve, fixedStep: this.chipStep });
  }

  fixStep(step: number): void {
    this.fixedStep = this.chipStep = step;
  }

  override reset(): void {
    super.reset();
    this.target = 0;
    this.fixedStep = undefined;
    this.chipStep = this.startStep = UNSET_STEP;
  }
}
