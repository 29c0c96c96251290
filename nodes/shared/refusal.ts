// What happens to a message that its node refuses: a stop still stops, and the machine learns of a command.
import { stopClosingCards } from "../../lib/client/closing-cards";
import { allAxes, cardOf } from "../../lib/client/routing";
import { MotionError } from "../../lib/contract/errors";
import type { RequestOf } from "../../lib/contract/operations";
import { phrase } from "../../lib/contract/phrase";
import type { StopMode } from "../../lib/contract/requests/axis";
import type { MessageTask, Reply } from "./message-task";

/** Each gets the values that could be read. */
export interface RefusalTraits<Values> {
  /** False for a read and for a stop. A command's refusal holds its cycle, and does not go to Catch nodes. */
  isCommand?(values: Values): boolean;
  /** The axes that would have moved. Their followers must not go on without them. */
  movedAxes?(values: Values, task: MessageTask): readonly string[] | undefined;
  /** Does what a stop can still do. Returns undefined if the message is no stop. */
  stopAnyway?(values: Values, task: MessageTask): Promise<unknown> | undefined;
}

/** The given axes. If one of them is missing or unknown, any axis of the machine may have been meant. */
export function axesToStop({ instance }: MessageTask, keys: string | string[] | undefined): string[] {
  const { members } = instance.link;
  const given = [keys ?? []].flat();
  return given.length > 0 && given.every((key) => cardOf(members, key)) ? given : allAxes(members);
}

/** A card with wrong settings has no link. But it may still be closing, and other cards of its machine may run. */
export function askToStop<Name extends "stop" | "machine">(
  task: MessageTask,
  operation: Name,
  request: RequestOf<Name>,
): Promise<unknown> {
  const { instance } = task;
  if (instance.linkError) stopClosingCards(request.mode);
  const link = instance.card?.linkInMachine ?? instance.link;
  task.reachedCard = true;
  return link.ask(operation, request, task, { urgent: true });
}

export async function stopAxes(
  task: MessageTask,
  keys?: string | string[],
  mode: StopMode = "ramp",
): Promise<void> {
  const { linkError, card } = task.instance;
  const link = card?.linkInMachine;
  const axis = linkError ? (link ? allAxes(link.members) : []) : axesToStop(task, keys);
  await askToStop(task, "stop", { axis, mode });
}

/** Throws the error for Catch nodes. A cycle's command instead waits until the cycle ends, and is aborted. */
export async function refuseMessage<Values>(
  task: MessageTask,
  traits: RefusalTraits<Values>,
  values: Values,
  error: MotionError,
): Promise<Reply> {
  const stopping = traits.stopAnyway?.(values, task);
  if (stopping) {
    await stopping.catch(() => Promise.reject(error));
    throw new MotionError(error.code, phrase("nodes.stoppedAnyway", { error: error.text }), error.cause);
  }
  if (task.reachedCard || task.instance.linkError || !traits.isCommand?.(values)) throw error;
  const axis = traits.movedAxes?.(values, task)?.slice();
  if (task.cycle === undefined && !axis) throw error;
  const told = task.ask("refuse", { axis, error: error.data }).catch(() => undefined);
  const outcome = task.cycle === undefined ? undefined : await told;
  if (!outcome) throw error;
  return { outcome };
}
