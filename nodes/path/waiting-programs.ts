// The G-code programs that wait at a code such as M6. That is where a user expects a new tool length to count.
import type { CardLink } from "../../lib/client/card-link";
import type { MessageTask } from "../shared/message-task";

const waiting = new Set<MessageTask>();

export function setWaiting(task: MessageTask, isWaiting: boolean): void {
  if (isWaiting) waiting.add(task);
  else waiting.delete(task);
}

export function hasWaitingProgram({ members }: CardLink): boolean {
  return [...waiting].some(({ instance }) => members.includes(instance.link));
}
