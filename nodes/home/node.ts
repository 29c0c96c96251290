import { allOf, cardOf, joinOutcomes, keysByCard, type Members } from "../../lib/client/routing";
import type { Outcome } from "../../lib/contract/outcome";
import type { HomeRequest } from "../../lib/contract/requests/axis";
import { commandNode } from "../shared/define";
import type { MessageTask } from "../shared/message-task";
import { namedAxes } from "../shared/values";
import { spec } from "./spec";

/** Cuts the list wherever the next axis is on another card. */
function groupsInOrder(cards: Members, keys: readonly string[]): string[][] {
  const groups: string[][] = [];
  for (const key of new Set(keys)) {
    const last = groups.at(-1);
    if (last?.[0] !== undefined && cardOf(cards, last[0]) === cardOf(cards, key)) last.push(key);
    else groups.push([key]);
  }
  return groups;
}

async function inOrder(request: HomeRequest, task: MessageTask): Promise<Outcome> {
  const { link } = task.instance;
  let outcome = joinOutcomes([]);
  for (const axis of groupsInOrder(link.members, request.axis)) {
    const part = await task.ask("home", { ...request, axis });
    outcome = { ...joinOutcomes([outcome, part]), duration: outcome.duration + part.duration };
    if (outcome.reason || link.stoppedSince(request.axis, task)) break;
  }
  return outcome;
}

/** A part that was refused has answered before the status does. Its axes may be at work for someone else. */
async function stopOthers(running: ReadonlySet<string[]>, task: MessageTask): Promise<void> {
  await task.ask("status", { axis: [...running].flat() }, { urgent: true }).catch(() => undefined);
  if (running.size > 0) await task.ask("stop", { axis: [...running].flat(), mode: "ramp" }, { urgent: true });
}

/** As on one card, an axis that is stopped or fails ends the homing of the others. */
async function together(request: HomeRequest, task: MessageTask): Promise<Outcome> {
  const running = new Set(keysByCard(task.instance.link.members, request.axis).values());
  const homeOneCard = async (axis: string[]): Promise<Outcome> => {
    let outcome: Outcome | undefined;
    try {
      return (outcome = await task.ask("home", { ...request, axis }));
    } finally {
      running.delete(axis);
      const endsOthers = !outcome || outcome.reason === "stopped" || outcome.reason === "fault";
      if (endsOthers && running.size > 0) await stopOthers(running, task);
    }
  };
  return joinOutcomes(await allOf([...running].map(homeOneCard)));
}

async function home(request: HomeRequest, task: MessageTask): Promise<Outcome> {
  const { link } = task.instance;
  const cards = new Set(request.axis.map((key) => cardOf(link.members, key)));
  if (cards.size === 1 || cards.has(undefined)) return task.ask("home", request);
  const outcome = await (request.order === "together" ? together : inOrder)(request, task);
  const isOvertaken = !outcome.reason && link.stoppedSince(request.axis, task);
  return isOvertaken ? { ...outcome, outcome: "aborted", reason: "stopped" } : outcome;
}

export default commandNode(spec, home, { movedAxes: namedAxes });
