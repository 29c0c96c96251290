// The 13 homing modes and the three searches, run against the machine's switches.
import { HOME_MODES, MOTION } from "../driver/values";
import type { Axis } from "./axis";
import { Job } from "./job";
import type { Script, Wait } from "./job";
import { ray } from "./paths";
import type { Speeds } from "./profile";

/** Modes 9 to 12 run another mode, and then return to its reference. */
const RETURNS_AFTER: Readonly<Record<number, number>> = { 9: 0, 10: 3, 11: 5, 12: 8 };

/** Where a mode counts index pulses: on past its switch (1), back from it (-1), or not at all (0). */
export function indexSideOf(mode: number): number {
  const base = RETURNS_AFTER[mode] ?? mode;
  return [2, 3].includes(base) ? 1 : [4, 5, 7, 8].includes(base) ? -1 : 0;
}

class Homing {
  private readonly axis: Axis;
  private creeping = false;
  /** The odometer at the reference. */
  private reference = 0;

  constructor(
    private readonly job: Job,
    private readonly direction: number,
    private readonly speeds: Speeds,
  ) {
    this.axis = job.lead;
  }

  /** With a `searchStep`, it copes with a start on the switch or beyond it. */
  *home(searchStep?: number): Script {
    const { axis, job } = this;
    const { homeMode, homeErc } = axis.settings;
    const seeksLimit = HOME_MODES[homeMode]?.seeks === "limit";
    if (seeksLimit) yield* this.seekLimit();
    else if (searchStep === undefined) yield* this.seekSwitch();
    else yield* this.search(searchStep);
    const onSwitch = (): boolean => (seeksLimit ? axis.seesLimit(this.direction) : axis.sees("home"));
    yield* this.findReference(RETURNS_AFTER[homeMode] ?? homeMode, onSwitch);
    if (homeMode in RETURNS_AFTER) yield* job.travel(ray(this.reference - axis.odometer), this.speeds);
    if (job.card.quirks.homeZero === "rest") this.zero();
    if (homeErc) job.ercAtEnd.add(axis);
  }

  *escape(): Script {
    if (!this.axis.sees("home")) return;
    yield* this.run(this.direction);
    yield this.until(() => !this.axis.sees("home"));
    this.job.halt();
  }

  *findIndex(count: number): Script {
    yield* this.run(this.direction);
    yield* this.passIndex(count);
    this.job.halt();
  }

  /** Goes on from the moment at which the switch was met. */
  private *findReference(mode: number, onSwitch: () => boolean): Script {
    const { job, direction, axis } = this;
    const creeps = HOME_MODES[mode]?.rests ?? false;
    const indexSide = indexSideOf(mode);
    if (mode === 2) {
      this.creeping = true;
      job.motion?.changeSpeed(this.speeds.start, this.speeds.decel);
    } else if (mode !== 0 && mode !== 3) {
      yield* job.rampDown();
      job.expectedLimit = 0;
      yield* this.run(-direction, creeps);
      yield* this.passOver(onSwitch);
    }
    if (mode === 1) {
      yield* this.run(direction, true);
      yield this.until(onSwitch);
    }
    if (indexSide !== 0) yield* this.passIndex(axis.settings.homeIndexCount);
    this.reference = axis.odometer;
    if (job.card.quirks.homeZero === "edge") this.zero();
    if (creeps) job.halt();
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
    else if (axis.settings.limitStop === "immediate") job.halt();
  }

  private *search(step: number): Script {
    const { axis, job, direction } = this;
    if (!axis.sees("home")) {
      yield* this.seekLimit(true);
      if (axis.sees("home")) return;
      yield* job.rampDown();
      job.expectedLimit = 0;
    }
    yield* this.run(-direction);
    yield* this.passOver(() => axis.sees("home"));
    yield* job.rampDown();
    yield* job.travel(ray(-direction * Math.abs(step)), this.speeds);
    yield* this.seekSwitch();
  }

  /** A ramp may have carried the axis right over a narrow switch, so it is met again before it clears. */
  private *passOver(onSwitch: () => boolean): Script {
    yield this.until(onSwitch);
    yield this.until(() => !onSwitch());
  }

  private *passIndex(count: number): Script {
    this.job.countsIndex = true;
    for (let passed = 0; passed < count; passed++) {
      yield this.until(() => !this.axis.sees("index"));
      yield this.until(() => this.axis.sees("index"));
    }
  }

  private *run(direction: number, creeping = false): Script {
    const { speeds } = this;
    this.creeping = creeping;
    yield* this.job.begin(ray(direction * Infinity), creeping ? { ...speeds, max: speeds.start } : speeds);
  }

  private until(until: () => boolean): Wait {
    const status = (): number => {
      const moving = this.job.motion?.status ?? MOTION.stopped;
      return this.creeping && moving === MOTION.atStartSpeed ? MOTION.creeping : moving;
    };
    return { until, status };
  }

  private zero(): void {
    const { command, feedback, error, card } = this.axis;
    for (const counter of card.quirks.homeZeroesFeedback ? [command, feedback, error] : [command]) {
      counter.set(0);
    }
    this.axis.raise("counterCleared");
  }
}

export function startHoming(
  axis: Axis,
  direction: number,
  speeds: Speeds,
  script: (homing: Homing) => Script,
): void {
  new Job(axis.card, [axis], "homing", (job) => script(new Homing(job, direction, speeds)));
}
