// Tells what a jog message is: a start, a renewal, a release, or the echo of a press that is over.
import { MotionError } from "../../contract/errors";
import type { AbortReason, Sender } from "../../contract/outcome";
import { phrase } from "../../contract/phrase";
import type { JogOutcome, JogRequest } from "../../contract/requests/axis";
import type { Axis } from "../axis/axis";
import { doneAtOnce, type TaskResult } from "../core/task";
import { MotionCard } from "../features";
import { CardJog } from "./card-jog";
import { HeldJog, isHold, leaseEnd } from "./held-jog";
import type { JogJob } from "./jog-job";
import type { Press } from "./presses";

function reasonOf(ending: TaskResult | undefined): AbortReason | undefined {
  return ending instanceof MotionError ? "fault" : ending === "done" ? undefined : ending;
}

/** Its jog, while nothing has begun to end that. */
function liveJog({ active, released }: Press): JogJob | undefined {
  const live = active && !released && active.task.result === undefined && active.job.blockedDirection === 0;
  return live ? active.job : undefined;
}

function ignored(axis: Axis, press?: Press): JogOutcome {
  if (press?.refusal) {
    const { code, text, cause } = press.refusal;
    throw new MotionError(code, phrase("axis.pressAgain", { refusal: text }), cause);
  }
  const reason = press?.reason ?? reasonOf(press?.active?.task.result) ?? "stopped";
  return { ...doneAtOnce([axis]), outcome: "aborted", reason, jog: "ignored" };
}

/** A jog may follow its owner's own, or one that is ending. It waits for nothing else, and cuts nothing else short. */
function onlyJogsGiveWay(card: MotionCard, axis: Axis, owner: string): boolean {
  const { ofJob } = card.presses;
  return card.scheduler.tasksOn(axis).every(({ job }) => {
    const held = ofJob.get(job);
    return held !== undefined && (held.owner === owner || !liveJog(held.press));
  });
}

async function start(
  card: MotionCard,
  press: Press,
  request: JogRequest,
  sender: Sender,
): Promise<JogOutcome> {
  const { axis } = press;
  let started = false;
  try {
    const job = isHold(request) ? new HeldJog(axis, request) : new CardJog(axis, request);
    if (!onlyJogsGiveWay(card, axis, sender.owner)) {
      throw axis.error("BUSY", phrase("axis.busyForJog"));
    }
    card.presses.ofJob.set(job, { owner: sender.owner, press });
    const ending = card.run(job, sender);
    const task = card.scheduler.tasksOn(axis).find((each) => each.job === job);
    if (task) press.active = { job, task };
    started = task !== undefined;
    const outcome = await ending;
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

/** Done once the jog that it ends is at rest. It touches no other motion. */
async function release(
  card: MotionCard,
  axis: Axis,
  { press: id }: JogRequest,
  sender: Sender,
): Promise<JogOutcome> {
  const presses = card.presses;
  const holder = presses.holder(sender.owner, axis);
  if (id === undefined) holder.releasedAt = Math.max(holder.releasedAt, sender.ticket);
  // A release that overtook its own start uses the id up.
  const press =
    id === undefined
      ? holder.latest
      : (presses.find(sender.owner, id) ?? presses.add(sender.owner, id, axis));
  const began = card.clock.now();
  if (press) press.released = true;
  press?.active?.job.release();
  await press?.active?.task.untilFinished();
  return { ...doneAtOnce([press?.axis ?? axis]), duration: card.clock.now() - began, jog: "released" };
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
  const presses = card.presses;
  const holder = presses.holder(sender.owner, axis);
  const heldUntil = isHold(request) ? leaseEnd(axis, request) : -Infinity;
  const known = id === undefined ? holder.latest : presses.find(sender.owner, id);
  if (sender.ticket < holder.releasedAt) {
    if (!known) presses.add(sender.owner, id, axis);
    return ignored(axis);
  }
  if (known) {
    const job = liveJog(known);
    const belongs = id !== undefined || (!job && stillHeld(known, request, card.clock.now()));
    known.heldUntil = heldUntil;
    if (known.axis === axis && job?.renew(request)) return { ...doneAtOnce([axis]), jog: "renewed" };
    if (belongs) return ignored(axis, known);
  }
  const press = presses.add(sender.owner, id, axis);
  press.heldUntil = heldUntil;
  const ending = start(card, press, request, sender);
  // A press that was refused leaves the running one in place, for a release to find.
  if (!holder.latest || !liveJog(holder.latest)) holder.latest = press;
  return ending;
}
