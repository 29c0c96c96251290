// The part that the widgets' Function nodes share.
import type { CardStatus } from "../../../lib/contract/status";
import { fieldsOf, sentenceOf, type Environment, type Message } from "../../kit/logic";
import { FROM_PAGE, type Update } from "./protocol";

export type Request = Record<string, unknown>;

export const TOO_LATE =
  "A button's message came too late, and was ignored. Check the network, and press again.";

export const STOPPED_SINCE = "The machine was stopped after that press. Check the machine, and press again.";

export function requestIn(msg: Message): Request | undefined {
  return msg.topic === FROM_PAGE ? fieldsOf(msg.payload) : undefined;
}

/** socket.io and the network both keep messages over an outage, and deliver them afterwards. */
export function isLate({ stamp }: Request, env: Environment): boolean {
  const age = typeof stamp === "number" ? Date.now() - stamp : NaN;
  return !(age >= 0 && age <= Number(env.get("PATIENCE")));
}

export function refuse(message: string): { page: Message; problem: Message } {
  return { page: { payload: { notice: message } satisfies Update }, problem: { error: { message } } };
}

/** Passes on an error from Catch, or a reading from the status node with what else the page needs. */
export function report(msg: Message, env: Environment, more = {}): { page: Message; problem?: Message } {
  if (msg.error) return refuse(sentenceOf(msg.error));
  const status = msg.payload as CardStatus;
  const reading = { status, stamp: Date.now(), patience: Number(env.get("PATIENCE")) };
  return { page: { payload: { reading, ...more } satisfies Update } };
}
