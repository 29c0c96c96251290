// Goes to a point as one command that is made of ordinary moves, on any cards of the machine.
import type { AbortReason, Outcome, Sender, WhenBusy } from "../../contract/outcome";
import { phrase } from "../../contract/phrase";
import type { MoveRequest, PointRequest } from "../../contract/requests/axis";
import type { Axis } from "../axis/axis";
import { requireHomed, requireInCounterRange, requireReachable, requireReady } from "../axis/checks";
import type { Route } from "../axis/route";
import type { Card } from "../core/card";
import { atOnce, type Job, type JobControl } from "../core/job";
import { QUEUE_LIMIT } from "../core/queues";
import type { Steps } from "../core/steps";
import { abortReasonOf, doneAtOnce, outcomeOf, type Task } from "../core/task";
import { Move } from "./move";
import { awaitsNewZero } from "./new-zero";

/** The departure, the way up, the way down, and the end of each of three stages. */
const MOST_TASKS_ON_AN_AXIS = 6;

interface Leg {
  readonly axis: Axis;
  readonly position: number;
  readonly isDescent?: boolean;
}

function axesOf(legs: readonly Leg[]): Axis[] {
  return [...new Set(legs.map(({ axis }) => axis))];
}

function requirePossible({ axis, position }: Leg): void {
  requireReady(axis);
  requireHomed(axis);
  requireReachable(axis, position);
}

/** Comes first on each card. When all its axes are free, it checks every target, so that no leg starts in vain. */
class Departure implements Job {
  readonly activity = "discrete";
  readonly axes: readonly Axis[];

  constructor(
    private readonly legs: readonly Leg[],
    readonly whenBusy: WhenBusy | undefined,
  ) {
    this.axes = axesOf(legs);
  }

  /** The interlocks judge each leg at its turn, since the lift may first have to clear the way. */
  route(): Route {
    return [];
  }

  *run(): Steps {
    // Nothing may start or fail before all legs are in their queues.
    yield;
    this.legs.forEach(requirePossible);
  }
}

/** The lift's way down. It ends early once another axis is taken away, as the point is then no longer below. */
class Descent extends Move {
  constructor(
    axis: Axis,
    request: MoveRequest,
    private readonly whyAborted: () => AbortReason | undefined,
  ) {
    super(axis, request, []);
  }

  override *run(control?: JobControl): Steps {
    for (const isIdle of super.run()) {
      yield isIdle && (() => !this.whyAborted() && isIdle());
      const reason = this.whyAborted();
      if (reason) return control?.abort(reason);
    }
  }
}

/** Keeps later commands off the axes that are idle in a stage. Whatever drops it drops the later stages too. */
function endOfStage(axes: readonly Axis[]): Job {
  return { axes, activity: "discrete", route: () => [], run: () => atOnce(() => undefined) };
}

/** The legs of one stage move together. */
function stagesOf(card: Card, request: PointRequest): Leg[][] {
  const legsTo = (name: string, position: number): Leg[] =>
    card.selectInMachine([name]).map((axis) => ({ axis, position }));
  const legs = request.axis.flatMap((name, place) => legsTo(name, request.position[place] ?? NaN));
  const [lift] = card.selectInMachine(request.lift === undefined ? [] : [request.lift]);
  if (!lift) return [legs];
  const { safePosition } = lift.settings;
  if (safePosition === undefined)
    throw lift.error("INVALID_INPUT", phrase("recipe.noSafePosition", { card: lift.card.settings.name }));
  const stages = [
    [{ axis: lift, position: safePosition }],
    legs.filter(({ axis }) => axis !== lift),
    legs.filter(({ axis }) => axis === lift).map((leg) => ({ ...leg, isDescent: true })),
  ];
  return stages.filter((stage) => stage.length > 0);
}

/** Refuses now what can be known now, and before a running command is replaced. */
function requireAcceptable(card: Card, leg: Leg, whenBusy: WhenBusy | undefined): void {
  const { axis, position } = leg;
  const { scheduler } = card;
  if (whenBusy === "replace" || scheduler.tasksOn(axis).length === 0) return requirePossible(leg);
  if (whenBusy === "refuse") throw axis.error("BUSY", phrase("axis.busy"));
  if (scheduler.queued(axis) + MOST_TASKS_ON_AN_AXIS > QUEUE_LIMIT)
    throw axis.error("QUEUE_FULL", phrase("axis.queueFull", { count: QUEUE_LIMIT }));
  if (awaitsNewZero(card, axis)) requireInCounterRange(axis, position);
  else requireReachable(axis, position);
}

/** Waits for every task. The first error is the result, or else the first abort. */
async function outcomeOfAll(stages: readonly Task[][], axes: readonly Axis[]): Promise<Outcome> {
  await Promise.allSettled(stages.flat().map(({ outcome }) => outcome));
  let duration = 0;
  let reason: Outcome["reason"];
  // The next command may be moving the axes by now.
  const positions: Outcome["positions"] = {};
  for (const stage of stages) {
    const outcomes = await Promise.all(stage.map(({ outcome }) => outcome));
    duration += Math.max(...outcomes.map((outcome) => outcome.duration));
    reason ??= outcomes.find((outcome) => outcome.reason)?.reason;
    for (const outcome of outcomes) Object.assign(positions, outcome.positions);
  }
  return reason ? outcomeOf(reason, axes, duration) : { outcome: "done", positions, duration };
}

export function goToPoint(card: Card, request: PointRequest, sender: Sender): Outcome | Promise<Outcome> {
  const { speed, accel, decel, profile, whenBusy } = request;
  const stages = stagesOf(card, request);
  const legs = stages.flat();
  const axes = axesOf(legs);
  const cards = [...new Set(axes.map((axis) => card.cardOf(axis)))];
  if (cards.some(({ scheduler }) => scheduler.stoppedSince(axes, sender))) return outcomeOf("stopped", axes);
  for (const leg of legs) requireAcceptable(card.cardOf(leg.axis), leg, whenBusy);

  const onEachCard = (jobFor: (own: Leg[]) => Job): [Card, Job][] =>
    cards.map((member) => [member, jobFor(legs.filter(({ axis }) => member.axes.includes(axis)))]);
  const tasks: Task[][] = [];
  // The command's last tasks wait on all of its axes, so whatever takes an axis drops one of them.
  const whyAborted = (): AbortReason | undefined =>
    tasks
      .at(-1)
      ?.map(({ result }) => abortReasonOf(result))
      .find(Boolean);
  const move = ({ axis, position, isDescent }: Leg): [Card, Job] => {
    const leg = { axis: axis.name, position, speed, accel, decel, profile };
    return [card.cardOf(axis), isDescent ? new Descent(axis, leg, whyAborted) : new Move(axis, leg, [])];
  };
  const jobs = [
    onEachCard((own) => new Departure(own, whenBusy)),
    ...stages.flatMap((stage) => [stage.map(move), onEachCard((own) => endOfStage(axesOf(own)))]),
  ];
  // A task is dropped unless all that it waits for are done. So the lift comes down only above the point.
  const submit = ([member, job]: [Card, Job]): Task => {
    const task = member.submit(job, sender, tasks.flat());
    // If a later card is lost and throws, nobody waits for this task.
    task.outcome.catch(() => undefined);
    return task;
  };
  for (const stage of jobs) tasks.push(stage.map(submit));
  // Another command may have held the cycle meanwhile.
  if (card.machine.cycle?.held) for (const member of cards) member.attempt(() => member.scheduler.hold());
  return outcomeOfAll(tasks, axes);
}

/** Where the axes stand, to teach a point. */
export function positionsAtRest(card: Card, request: { axis: string[] }): Outcome {
  // At rest, scans are slow, so the last reading may be old.
  card.scan();
  const axes = card.select(request.axis);
  for (const axis of axes) {
    // A path is planned in full before it starts, so it would go on with the old values.
    if (card.scheduler.jobOn(axis)?.waitsForFlow) throw axis.error("BUSY", phrase("recipe.pathWaits"));
    if (axis.moving || card.scheduler.tasksOn(axis).length > 0)
      throw axis.error("BUSY", phrase("recipe.notAtRest"));
    requireHomed(axis);
  }
  return doneAtOnce(axes);
}
