// The chip's queue, and the moves and velocity runs that go into it.
import { AXES_PER_CHIP, MOTION, MOVE_QUEUE_DEPTH } from "../driver/values";
import type { Axis } from "./axis";
import { Job, type Operation, type Script } from "./job";
import { singleAxisPath, type Path } from "./paths";
import type { SpeedPattern } from "./pattern";

/** How long the pulses pause between two lines that the card does not chain. */
const UNCHAINED_GAP_MS = 3;

export type AxisGroup = readonly [Axis, ...Axis[]];

/** The library refuses nothing here. The chip drops a move that it does not allow, or stops with a fault. */
export function enqueue(axes: AxisGroup, operation: Operation): void {
  const [{ card }] = axes;
  const running = axes.find(({ job }) => job)?.job;
  if (!running) new Job(card, axes, operation);
  else if (running.axes.length !== axes.length || axes.some(({ job }) => job !== running)) {
    card.misuses.add("a move on other axes than the one before it in the queue");
    running.fail(running.leadAxis, "interpolationData", "immediate");
  } else if (running.operations.length === MOVE_QUEUE_DEPTH) card.misuses.add("a move into a full queue");
  else running.operations.push(operation);
}

/** A move of one axis, whose target `p_change` can change. It starts once its leading axes have run and stopped. */
export function singleMove(offset: number, pattern: SpeedPattern, leaders: readonly Axis[] = []): Operation {
  let origin: number | undefined;
  const pulsesLeft = ({ leadAxis }: Job): number =>
    (origin ?? leadAxis.odometer) + offset - leadAxis.odometer;
  return {
    kind: "move",
    pattern,
    *run(job) {
      if (leaders.length > 0) {
        const status = (): number => MOTION.waitsForAxis;
        yield { until: () => leaders.some((axis) => axis.job?.motion), status };
        yield { until: () => leaders.every((axis) => !axis.job?.motion), status };
      }
      yield* job.prepare(singleAxisPath(offset));
      origin = job.leadAxis.odometer;
      // An axis that overshoots a new target comes back to it.
      for (let overshot = false; pulsesLeft(job) !== 0; overshot = true) {
        if (overshot) yield* job.startFromRest(singleAxisPath(pulsesLeft(job)), this.pattern);
        else job.startMotion(singleAxisPath(offset), this.pattern);
        yield job.untilEnded();
      }
    },
    retarget(job, newOffset) {
      offset = newOffset;
      if (origin !== undefined) job.motion?.retarget(pulsesLeft(job));
    },
  };
}

export function chipOf(axisIndex: number): number {
  return Math.floor(axisIndex / AXES_PER_CHIP);
}

export function interpolation(kind: "line" | "arc", path: Path, pattern: SpeedPattern): Operation {
  function* run(job: Job): Script {
    const { card, leadAxis } = job;
    const conflicts = (other: Job): boolean =>
      other !== job &&
      other.kind === kind &&
      other.motion !== undefined &&
      chipOf(other.leadAxis.index) === chipOf(leadAxis.index);
    const hasConflict = [...card.jobs].some(conflicts);
    if (hasConflict) card.misuses.add(`two ${kind}s at once on one chip`);
    if (hasConflict || !(path.length > 0)) {
      job.fail(leadAxis, "interpolationData", "immediate");
      yield job.untilEnded();
    }
    // TPM promises lines without a gap only for two axes.
    if (job.axes.length > card.quirks.chainedAxes && job.motion) {
      job.endPulses(true);
      yield job.pause(UNCHAINED_GAP_MS, MOTION.waitsForPartner);
    }
    yield* job.prepare(path);
    job.startMotion(path, pattern);
    yield job.untilEnded();
  }
  return { kind, pattern, run };
}

export function velocityRun(direction: number, pattern: SpeedPattern): Operation {
  return {
    kind: "velocity",
    pattern,
    *run(job) {
      const path = singleAxisPath(direction * Infinity);
      yield* job.prepare(path);
      job.startMotion(path, this.pattern);
      yield job.untilEnded();
    },
  };
}
