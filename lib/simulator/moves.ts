// The chip's queue, and the moves and velocity runs that go into it.
import { AXES_PER_GROUP, MOTION, MOVE_QUEUE_DEPTH } from "../driver/values";
import type { Axis } from "./axis";
import { Job, type Order, type Script } from "./job";
import { ray, type Path } from "./paths";
import type { Pattern } from "./pattern";

/** How long the pulses pause between two lines that the card does not chain. */
const UNCHAINED_GAP_MS = 3;

export type Group = readonly [Axis, ...Axis[]];

/** The library refuses nothing here. What the chip does not allow is lost, or stops with a cause. */
export function enqueue(axes: Group, order: Order): void {
  const [{ card }] = axes;
  const running = axes.find(({ job }) => job)?.job;
  if (!running) new Job(card, axes, order);
  else if (running.axes.length !== axes.length || axes.some(({ job }) => job !== running)) {
    card.misuses.add("a move on other axes than the one before it in the queue");
    running.fail(running.lead, "interpolationData", "immediate");
  } else if (running.orders.length === MOVE_QUEUE_DEPTH) card.misuses.add("a move into a full queue");
  else running.orders.push(order);
}

/** The moves that the card holds for an axis, the running one included. */
export function movesHeld({ job }: Axis): number {
  return job?.orders.length ?? 0;
}

/** One axis, to an end that `p_change` can move. It starts once its leading axes have run and stopped. */
export function singleMove(offset: number, pattern: Pattern, leaders: readonly Axis[] = []): Order {
  let origin: number | undefined;
  const left = ({ lead }: Job): number => (origin ?? lead.odometer) + offset - lead.odometer;
  return {
    kind: "move",
    pattern,
    *run(job) {
      if (leaders.length > 0) {
        const status = (): number => MOTION.waitsForAxis;
        yield { until: () => leaders.some((axis) => axis.job?.motion), status };
        yield { until: () => leaders.every((axis) => !axis.job?.motion), status };
      }
      yield* job.prepare(ray(offset));
      origin = job.lead.odometer;
      // A new target that came too late to stop for is reached from the other side.
      for (let turns = false; left(job) !== 0; turns = true) {
        if (turns) yield* job.begin(ray(left(job)), this.pattern);
        else job.carryOn(ray(offset), this.pattern);
        yield job.untilEnded();
      }
    },
    retarget(job, newOffset) {
      offset = newOffset;
      if (origin !== undefined) job.motion?.retarget(left(job));
    },
  };
}

export function chipOf(axisIndex: number): number {
  return Math.floor(axisIndex / AXES_PER_GROUP);
}

export function interpolation(kind: "line" | "arc", path: Path, pattern: Pattern): Order {
  function* run(job: Job): Script {
    const { card, lead } = job;
    const isRival = (other: Job): boolean =>
      other !== job &&
      other.kind === kind &&
      other.motion !== undefined &&
      chipOf(other.lead.index) === chipOf(lead.index);
    const hasRival = [...card.jobs].some(isRival);
    if (hasRival) card.misuses.add(`two ${kind}s at once on one chip`);
    if (hasRival || !(path.length > 0)) {
      job.fail(lead, "interpolationData", "immediate");
      yield job.untilEnded();
    }
    // The most axes that TPM promises a chain for are two.
    if (job.axes.length > card.quirks.chainedAxes && job.motion) {
      job.halt(true);
      yield job.pause(UNCHAINED_GAP_MS, MOTION.waitsForPartner);
    }
    yield* job.prepare(path);
    job.carryOn(path, pattern);
    yield job.untilEnded();
  }
  return { kind, pattern, run };
}

export function velocityRun(direction: number, pattern: Pattern): Order {
  return {
    kind: "velocity",
    pattern,
    *run(job) {
      const path = ray(direction * Infinity);
      yield* job.prepare(path);
      job.carryOn(path, this.pattern);
      yield job.untilEnded();
    },
  };
}
