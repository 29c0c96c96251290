import { MotionError } from "../../contract/errors";
import type { Outcome, Sender } from "../../contract/outcome";
import { phrase } from "../../contract/phrase";
import { COORD_NAMES } from "../../contract/program";
import type {
  Chunk,
  LoadNotice,
  PathAxes,
  PathNotice,
  PathReport,
  PathSettings,
  ProgramRequest,
} from "../../contract/requests/path";
import type { Axis } from "../axis/axis";
import { runInBackground } from "../core/background";
import type { Caller } from "../core/job";
import { QUEUE_LIMIT } from "../core/queues";
import { until, type Steps } from "../core/steps";
import { ABORTED_BY_DEPLOY, doneAtOnce, outcomeOf, type Task } from "../core/task";
import { TimeSlices } from "../core/time-slices";
import type { MotionCard } from "../features";
import { AxisGroup } from "./axis-group";
import { requireReadyForPath } from "./path-job";
import { PathPreview } from "./preview";
import { ProgramJob } from "./program-job";
import { ProgramLoader } from "./program-loader";

function groupOf(card: MotionCard, { format, axis, coords }: PathAxes): AxisGroup {
  const isGcode = format === "gcode";
  if (axis) return new AxisGroup(card.select(axis), isGcode);
  const named = COORD_NAMES.map((wanted) => card.axes.find(({ name }) => name.toLowerCase() === wanted));
  if (!named.some(Boolean)) {
    throw card.error("INVALID_INPUT", phrase("path.noDefaultAxes"));
  }
  const used = named.map((found, coord) => (coords?.includes(coord) ? found : undefined));
  // A program that moves no axis still queues behind the other programs.
  return new AxisGroup(used.some(Boolean) ? used : named, isGcode);
}

/** A node's programs run in order, even on different axes: a traverse must wait for the retract before it. */
function axesOfPrograms(card: MotionCard, { owner }: Sender): Axis[] {
  const isOwn = ({ job, sender }: Task): boolean => job instanceof ProgramJob && sender.owner === owner;
  return card.axes.filter((axis) => card.scheduler.tasksOn(axis).some(isOwn));
}

export function runPath(
  card: MotionCard,
  request: PathAxes & ProgramRequest,
  caller: Caller<PathNotice>,
): Promise<Outcome> {
  const reservedAxes = request.axis ? [] : axesOfPrograms(card, caller);
  return new ProgramJob(card, groupOf(card, request), request, caller, reservedAxes).submit(caller);
}

/** The answer to a `load` notice, one chunk at a time. Returns false once no more chunks are wanted. */
export function loadPath(card: MotionCard, chunk: Chunk): Promise<boolean> {
  card.hurry();
  return card.chunkQueues.deliver(chunk);
}

/** Plans a path from the axes' current position, and moves nothing. */
export async function checkPath(
  card: MotionCard,
  request: PathAxes & PathSettings,
  caller: Caller<LoadNotice>,
): Promise<PathReport | Outcome> {
  const group = groupOf(card, request);
  const loader = new ProgramLoader(card, group, caller);
  const checks = card.pathChecks;
  if (checks.length >= QUEUE_LIMIT) {
    throw card.error("QUEUE_FULL", phrase("path.tooManyChecks", { max: QUEUE_LIMIT }));
  }
  checks.push(loader);
  let fault: PathReport["fault"] = null;
  const refuse = ({ code, message }: MotionError, line: number): void =>
    void (fault ??= { code, message, line });
  function* check(): Steps<PathReport> {
    yield* until(card.clock, () => checks[0] === loader);
    const preview = new PathPreview(group, group.origin());
    const { time: estimatedTime } = yield* loader.plan(request, { preview, refuse });
    const outline = yield* preview.outline(new TimeSlices(card, Infinity));
    try {
      requireReadyForPath(group, true);
    } catch (error) {
      refuse(MotionError.from(error), 0);
    }
    const bounds = preview.bounds();
    return {
      ...doneAtOnce(group.axes),
      length: preview.length,
      bounds,
      estimatedTime,
      fault,
      outline,
      warnings: loader.warnings,
    };
  }
  const report = await runInBackground(card, check(), caller).finally(() => {
    checks.splice(checks.indexOf(loader), 1);
    loader.end();
  });
  return report ?? ABORTED_BY_DEPLOY;
}

function programsOn(card: MotionCard, axes: readonly Axis[]): ProgramJob[] {
  const { scheduler } = card;
  const tasks = axes.flatMap((axis) => [scheduler.tasksOn(axis)[0], scheduler.held.of(axis)[0]]);
  return tasks.map((task) => task?.job).filter((job) => job instanceof ProgramJob);
}

/** Done when the paths on these axes are at rest, or have been resumed. */
export async function pausePath(
  card: MotionCard,
  request: { axis?: string[] },
  caller: Caller,
): Promise<Outcome> {
  const axes = card.select(request.axis ?? ["all"]);
  const began = card.clock.now();
  card.pauses.note(axes, caller.ticket);
  const jobs = programsOn(card, axes);
  for (const job of jobs) job.suspendOutputsAtRest();
  const atRest = (): boolean => jobs.every(({ moving, paused }) => !moving || !paused);
  if (!atRest() && !(await runInBackground(card, until(card.clock, atRest), caller)))
    return ABORTED_BY_DEPLOY;
  return outcomeOf("done", axes, card.clock.now() - began);
}

/** Ends a pause, or the wait at a code. A resume is not remembered for a code that comes later. */
export function resumePath(card: MotionCard, request: { axis?: string[] }, sender: Sender): Outcome {
  const axes = card.select(request.axis ?? ["all"]);
  const jobs = programsOn(card, axes);
  card.pauses.clearUpTo([...axes, ...jobs.flatMap((job) => job.axes)], sender.ticket);
  for (const job of jobs) job.waiting = false;
  return doneAtOnce(axes);
}
