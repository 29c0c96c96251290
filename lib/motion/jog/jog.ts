// Decides what a jog message is: a start, a renewal, a release, or a late message from a press that has ended.
import { MotionError } from "../../contract/errors";
import type { Sender } from "../../contract/outcome";
import { phrase } from "../../contract/phrase";
import type { JogOutcome, JogRequest } from "../../contract/requests/axis";
import type { Axis } from "../axis/axis";
import { abortReasonOf, doneAtOnce, outcomeOf } from "../core/task";
import type { MotionCard } from "../features";
import { CardJog } from "./card-jog";
import { HeldJog, isHold, leaseEnd } from "./held-jog";
import type { JogJob } from "./jog-job";
import type { Press } from "./presses";

/** The press's jog, unless that jog is ending or has ended. */
function runningJog({ active, released }: Press): JogJob | undefined {
  const isRunning =
    active && !released && active.task.result === undefined && active.job.blockedDirection === 0;
  return isRunning ? active.job : undefined;
}

function ignored(axis: Axis, press?: Press): JogOutcome {
  if (press?.refusal) {
    const { code, text, cause } = press.refusal;
    throw new MotionError(code, phrase("axis.pressAgain", { refusal: text }), cause);
  }
  const reason = press?.reason ?? abortReasonOf(press?.active?.task.result) ?? "stopped";
  return { ...outcomeOf(reason, [axis]), jog: "ignored" };
}

/** A jog may replace a jog of the same owner, or one that is ending. Any other command on the axis refuses it. */
function mayStartJog(card: MotionCard, axis: Axis, owner: string): boolean {
  return card.scheduler.tasksOn(axis).every(({ job }) => {
    const press = card.presses.ofJob.get(job);
    return press !== undefined && (press.owner === owner || !runningJog(press));
  });
}

/** In a hold, an axis may be jogged unless the cycle is watching its position. */
function requireManualJog(card: MotionCard, axis: Axis): void {
  const { machine, captures, comparators } = card;
  machine.requireNotStopped();
  if (!machine.cycle?.held) return machine.requireNoCycle();
  // Until all are at rest, it is not known where the hold leaves the axes.
  const stopping = machine.cycle.held.complete ? undefined : machine.axes.find(({ activity }) => activity);
  if (stopping) throw stopping.error("BUSY", phrase("machine.axisIsMoving"));
  const isArmed = [...captures.waiting.keys(), ...comparators.runs].some((armed) => armed.axis === axis);
  if (isArmed) throw axis.error("BUSY", phrase("machine.axisIsArmed"));
}

/** Whether a hold, a stop or the end of its cycle has overtaken the message. */
function isOvertaken({ machine }: MotionCard, sender: Sender): boolean {
  if (sender.cycle === undefined) return machine.haltedSince(sender);
  return !machine.isInCycle(sender) || machine.state !== "execute" || machine.cycle?.finishing === true;
}

async function start(
  card: MotionCard,
  press: Press,
  request: JogRequest,
  sender: Sender,
): Promise<JogOutcome> {
  const { axis } = press;
  if (isOvertaken(card, sender)) return ignored(axis);
  let started = false;
  try {
    if (sender.cycle === undefined) requireManualJog(card, axis);
    const job = isHold(request) ? new HeldJog(axis, request) : new CardJog(axis, request);
    if (!mayStartJog(card, axis, sender.owner)) {
      throw axis.error("BUSY", phrase("axis.busyForJog"));
    }
    card.presses.ofJob.set(job, press);
    const result = card.run(job, sender);
    const task = card.scheduler.tasksOn(axis).find((each) => each.job === job);
    if (task) press.active = { job, task };
    started = task !== undefined;
    const outcome = await result;
    press.reason = outcome.reason;
    press.blockedDirection = job.blockedDirection;
    return { ...outcome, jog: job.blockedDirection === 0 ? "ended" : "at-limit" };
  } catch (error) {
    if (started) press.reason = "fault";
    else press.refusal = MotionError.from(error, axis.name);
    throw error;
  } finally {
    press.active = undefined;
  }
}

/** Done once the released jog is at rest. No other motion is affected. */
async function release(
  card: MotionCard,
  axis: Axis,
  { press: id }: JogRequest,
  sender: Sender,
): Promise<JogOutcome> {
  const { presses } = card;
  const ownerJogs = presses.ownerJogs(sender.owner, axis);
  if (id === undefined) ownerJogs.releasedAt = Math.max(ownerJogs.releasedAt, sender.ticket);
  // A release can arrive before its own start. The id is then recorded as used, so that the start is ignored.
  const press =
    id === undefined
      ? ownerJogs.latest
      : (presses.find(sender.owner, id) ?? presses.add(sender.owner, id, axis));
  const began = card.clock.now();
  if (press) press.released = true;
  press?.active?.job.release();
  await press?.active?.task.untilFinished();
  return { ...outcomeOf("done", [press?.axis ?? axis], card.clock.now() - began), jog: "released" };
}

/** Whether a message without an id may come from a button that has been down since this press. */
function stillHeld(press: Press, request: JogRequest, now: number): boolean {
  const turnsFromLimit = (press.blockedDirection ?? 0) * request.velocity < 0;
  return isHold(request) && !press.released && now < press.heldUntil && !turnsFromLimit;
}

export function jog(card: MotionCard, request: JogRequest, sender: Sender): JogOutcome | Promise<JogOutcome> {
  const axis = card.axis(request.axis);
  if (request.velocity === 0) return release(card, axis, request, sender);
  const { press: id } = request;
  const { presses } = card;
  const ownerJogs = presses.ownerJogs(sender.owner, axis);
  const heldUntil = isHold(request) ? leaseEnd(axis, request) : -Infinity;
  const known = id === undefined ? ownerJogs.latest : presses.find(sender.owner, id);
  if (sender.ticket < ownerJogs.releasedAt) {
    if (!known) presses.add(sender.owner, id, axis);
    return ignored(axis);
  }
  if (known) {
    const job = runningJog(known);
    const isSamePress = id !== undefined || (!job && stillHeld(known, request, card.clock.now()));
    known.heldUntil = heldUntil;
    if (known.axis === axis && job?.renew(request)) return { ...doneAtOnce([axis]), jog: "renewed" };
    if (isSamePress) return ignored(axis, known);
  }
  const press = presses.add(sender.owner, id, axis);
  press.heldUntil = heldUntil;
  const result = start(card, press, request, sender);
  // A press that was refused leaves the running one in place, for a release to find.
  if (!ownerJogs.latest || !runningJog(ownerJogs.latest)) ownerJogs.latest = press;
  return result;
}
