import { MotionError } from "../../contract/errors";
import type { Outcome, Sender } from "../../contract/outcome";
import { phrase } from "../../contract/phrase";
import { PLACE_NAMES } from "../../contract/program";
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
import type { Caller } from "../core/job";
import { QUEUE_LIMIT } from "../core/queues";
import { until, type Steps } from "../core/steps";
import { doneAtOnce, type Task } from "../core/task";
import { MotionCard } from "../features";
import { Frame } from "./frame";
import { Loading } from "./loading";
import { requireReadyForPath } from "./path-job";
import { ProgramJob } from "./program-job";
import { Survey } from "./survey";

const ABORTED_BY_DEPLOY: Outcome = { outcome: "aborted", reason: "deploy", positions: {}, duration: 0 };

function frameOf(card: MotionCard, { format, axis, places }: PathAxes): Frame {
  const isGcode = format === "gcode";
  if (axis) return new Frame(card.select(axis), isGcode);
  const named = PLACE_NAMES.map((wanted) => card.axes.find(({ name }) => name.toLowerCase() === wanted));
  if (!named.some(Boolean)) {
    throw card.error("INVALID_INPUT", phrase("path.noDefaultAxes"));
  }
  const used = named.map((found, at) => (places?.includes(at) ? found : undefined));
  // A program that moves nothing still takes its turn with the others.
  return new Frame(used.some(Boolean) ? used : named, isGcode);
}

/** A node's programs are one sequence: the move across must not start with the retract that came before it. */
function axesOfPrograms(card: MotionCard, { owner }: Sender): Axis[] {
  const isOwn = ({ job, sender }: Task): boolean => job instanceof ProgramJob && sender.owner === owner;
  return card.axes.filter((axis) => card.scheduler.tasksOn(axis).some(isOwn));
}

export function runPath(
  card: MotionCard,
  request: PathAxes & ProgramRequest,
  caller: Caller<PathNotice>,
): Promise<Outcome> {
  const further = request.axis ? [] : axesOfPrograms(card, caller);
  return new ProgramJob(card, frameOf(card, request), request, caller, further).submit(caller);
}

/** The answer to a `load` notice, a chunk at a time. Gives false once no more is wanted. */
export function loadPath(card: MotionCard, chunk: Chunk): Promise<boolean> {
  return card.inboxes.deliver(chunk);
}

/** Takes steps on the card's scan without holding an axis. Gives undefined if the caller leaves first. */
function alongside<Result>(
  card: MotionCard,
  steps: Steps<Result>,
  caller: Pick<Caller, "onCancel">,
): Promise<Result | undefined> {
  let detach: () => void;
  return new Promise<Result | undefined>((resolve, reject) => {
    const scan = (): void => {
      try {
        const step = steps.next();
        if (step.done) resolve(step.value);
      } catch (error) {
        reject(MotionError.from(error));
      }
    };
    const close = (): void => reject(card.error("CARD_OFFLINE", phrase("path.cardClosed")));
    detach = card.attach({ watching: true, scan, close });
    caller.onCancel(() => resolve(undefined));
  }).finally(() => detach());
}

/** Plans a path from where its axes stand, and moves nothing. */
export async function checkPath(
  card: MotionCard,
  request: PathAxes & PathSettings,
  caller: Caller<LoadNotice>,
): Promise<PathReport | Outcome> {
  const frame = frameOf(card, request);
  const loading = new Loading(card.inboxes, card.settings, frame, (notice) => caller.notify(notice));
  const checks = card.pathChecks;
  if (checks.length >= QUEUE_LIMIT) {
    throw card.error("QUEUE_FULL", phrase("path.tooManyChecks", { max: QUEUE_LIMIT }));
  }
  checks.push(loading);
  let fault: PathReport["fault"] = null;
  const refuse = ({ code, message }: MotionError, line: number): void =>
    void (fault ??= { code, message, line });
  function* check(): Steps<PathReport> {
    yield* until(card.clock, () => checks[0] === loading);
    const survey = new Survey(frame, frame.origin());
    const { time: estimatedTime } = yield* loading.plan(request, { survey, refuse });
    try {
      requireReadyForPath(frame, true);
    } catch (error) {
      refuse(MotionError.from(error), 0);
    }
    const [bounds, outline] = [survey.bounds(), survey.outline()];
    return { ...doneAtOnce(frame.axes), length: survey.length, bounds, estimatedTime, fault, outline };
  }
  const report = await alongside(card, check(), caller).finally(() => {
    checks.splice(checks.indexOf(loading), 1);
    loading.end();
  });
  return report ?? ABORTED_BY_DEPLOY;
}

function programsOn(card: MotionCard, axes: readonly Axis[]): ProgramJob[] {
  return axes.map((axis) => card.scheduler.jobOn(axis)).filter((job) => job instanceof ProgramJob);
}

/** Done when the paths on these axes are at rest, or have been resumed. */
export async function pausePath(
  card: MotionCard,
  request: { axis?: string[] },
  caller: Caller,
): Promise<Outcome> {
  const axes = card.select(request.axis ?? ["all"]);
  const began = card.clock.now();
  card.pauses.pause(axes, caller);
  const jobs = programsOn(card, axes);
  const atRest = (): boolean => jobs.every(({ underWay, paused }) => !underWay || !paused);
  if (!atRest() && !(await alongside(card, until(card.clock, atRest), caller))) return ABORTED_BY_DEPLOY;
  return { ...doneAtOnce(axes), duration: card.clock.now() - began };
}

/** Ends a pause, and the wait at a code. It is not kept for a code that is still to come. */
export function resumePath(card: MotionCard, request: { axis?: string[] }, sender: Sender): Outcome {
  const axes = card.select(request.axis ?? ["all"]);
  const jobs = programsOn(card, axes);
  card.pauses.resume([...axes, ...jobs.flatMap((job) => job.axes)], sender);
  for (const job of jobs) job.waiting = false;
  return doneAtOnce(axes);
}
