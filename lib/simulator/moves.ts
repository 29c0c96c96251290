// Moves to a position, the queue that holds them, velocity runs, and changes on the fly.
import { MOTION, MOVE_QUEUE_DEPTH } from "../driver/values";
import type { Axis } from "./axis";
import { refuse, refuseParameter } from "./codes";
import { Job } from "./job";
import type { Script, Segment } from "./job";
import { ray } from "./paths";
import { rateOf } from "./profile";
import type { Speeds } from "./profile";

const MOST_CONTINUOUS_AXES = 2;

/** The position that an axis's absolute moves are measured from. */
export function referenceOf(axis: Axis): number {
  return axis[axis.settings.absoluteReference].value;
}

function* runSegment(job: Job, segment: Segment): Script {
  const { lead } = job;
  const { speeds } = segment;
  if (!job.motion) yield* job.prepare(segment.path, speeds);
  const origin = (segment.origin = lead.odometer);
  const left = (): number => (segment.offset === undefined ? 0 : origin + segment.offset - lead.odometer);
  job.carryOn(segment.offset === undefined ? segment.path : ray(left()), speeds);
  yield job.untilEnded();
  // A new target that came too late to stop for is reached from the other side.
  while (left() !== 0) yield* job.travel(ray(left()), speeds);
}

function* runQueue(job: Job, leaders: readonly Axis[]): Script {
  const { segments, lead } = job;
  yield { until: () => leaders.every((axis) => !axis.job), status: () => MOTION.waitsForAxis };
  for (let segment = segments[0]; segment; segment = segments[0]) {
    yield* runSegment(job, segment);
    if (segments.length === MOVE_QUEUE_DEPTH) lead.raise("moveQueueRoom");
    segments.shift();
    if (segments.length > 0) {
      lead.raise("nextMove");
      continue;
    }
    job.halt(lead.settings.continuous);
    const settling = job.untilInPosition();
    yield { ...settling, until: () => segments.length > 0 || settling.until() };
  }
}

function takesAnother(job: Job, axes: readonly Axis[]): boolean {
  return (
    job.kind === "move" &&
    !job.stopping &&
    job.lead.settings.continuous &&
    job.segments.length < MOVE_QUEUE_DEPTH &&
    axes.length <= MOST_CONTINUOUS_AXES &&
    axes.length === job.axes.length &&
    axes.every((axis, place) => axis === job.axes[place])
  );
}

/** Starts a move, or queues it behind the running one. `offsets` lead from its start to its end. */
export function startMove(
  axes: readonly [Axis, ...Axis[]],
  offsets: readonly number[],
  segment: Segment,
  leaders: readonly Axis[] = [],
): void {
  const [{ job: running, card }] = axes;
  const queued = running !== undefined && leaders.length === 0 && takesAnother(running, axes);
  const job = queued ? running : new Job(card, axes, "move", (started) => runQueue(started, leaders));
  job.segments.push(segment);
  axes.forEach((axis, place) => {
    axis.target.set((queued ? axis.target.value : referenceOf(axis)) + (offsets[place] ?? 0));
  });
}

export function startVelocity(axis: Axis, direction: number, speeds: Speeds): void {
  const job = new Job(axis.card, [axis], "velocity", (run) => run.travel(ray(direction * Infinity), speeds));
  job.topSpeed = speeds.max;
}

/** Like the chip, this ignores a change that comes once the move is over or is being stopped. */
export function changeSpeed({ job, settings }: Axis, speed: number, seconds: number): void {
  if (!job || job.stopping) return;
  if (job.kind === "homing" || job.kind === "jog") refuse("NotSupported");
  const top = job.segments[0]?.speeds.max ?? job.topSpeed;
  if (top === undefined) return;
  if (speed > Math.max(top, settings.speedRange)) refuseParameter(3);
  if (job.motion) job.motion.changeSpeed(speed, rateOf(job.motion.speed, speed, seconds));
  else job.earlySpeed = speed;
}

export function changeTarget(axis: Axis, position: number): void {
  const { job } = axis;
  if (!job || job.stopping) return;
  if (job.kind !== "move" || job.axes.length > 1) refuse("NotSupported");
  const [segment] = job.segments;
  if (!segment) return;
  const counter = axis.settings.absoluteReference === "feedback" ? axis.feedback : axis.command;
  const left = position - counter.value;
  segment.offset = axis.odometer - (segment.origin ?? axis.odometer) + left;
  axis.target.set(position);
  job.motion?.retarget(left);
}

/** The moves that the card holds for an axis, the running one included. */
export function movesHeld({ job }: Axis): number {
  return job?.segments.length || (job?.motion ? 1 : 0);
}
