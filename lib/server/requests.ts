// Runs operations for Node-RED, and keeps track of those that have not ended.
import { MotionError } from "../contract/errors";
import type { Operation } from "../contract/operations";
import type { Request } from "../contract/protocol";
import type { Card } from "../motion/core/card";
import type { Caller } from "../motion/core/job";
import type { CardSession } from "./card-session";
import { send } from "./channel";
import { OPERATIONS } from "./operations";
import { flightRecorder } from "./recorder";

type AnyOperation = (card: Card, request: unknown, caller: Caller<unknown>, session: CardSession) => unknown;

class OpenRequest implements Caller<unknown> {
  readonly owner: string;
  readonly ticket: number;
  readonly cycle: string | undefined;
  backlog = 0;
  private cancelHandlers: (() => void)[] | undefined = [];

  constructor(
    readonly message: Request,
    readonly session: CardSession,
  ) {
    this.owner = message.owner;
    this.ticket = message.ticket;
    this.cycle = message.cycle;
  }

  notify(notice: unknown): void {
    this.backlog++;
    flightRecorder.notice(this.message, notice);
    send({ kind: "notice", id: this.message.id, notice });
  }

  onCancel(cancel: () => void): void {
    if (this.cancelHandlers) this.cancelHandlers.push(cancel);
    else cancel();
  }

  cancel(): void {
    const { cancelHandlers = [] } = this;
    this.cancelHandlers = undefined;
    for (const cancel of cancelHandlers) {
      try {
        cancel();
      } catch (error) {
        // A library call failed during the clean-up. This request fails, and the others are still cancelled.
        fail(this.message.id, error);
      }
    }
  }
}

const openRequests = new Map<number, OpenRequest>();

export function fail(id: number, thrown: unknown): void {
  const error = MotionError.from(thrown).data;
  const request = openRequests.get(id);
  if (request) flightRecorder.failed(request.message, error);
  openRequests.delete(id);
  send({ kind: "error", id, error });
}

export function run(message: Request, session: CardSession): void {
  const { id, operation, request, ticket } = message;
  const { card } = session;
  const succeed = (result: unknown): void => {
    if (openRequests.delete(id)) flightRecorder.succeeded(message, result);
    send({ kind: "result", id, result });
  };
  const caller = new OpenRequest(message, session);
  openRequests.set(id, caller);
  flightRecorder.command(message);
  try {
    card.scheduler.noteTicket(ticket);
    const result = (OPERATIONS[operation as Operation] as AnyOperation)(card, request, caller, session);
    if (result instanceof Promise) result.then(succeed, (error: unknown) => fail(id, error));
    else succeed(result);
  } catch (error) {
    fail(id, error);
  }
}

export function acknowledgeNotices(id: number, count: number): void {
  const request = openRequests.get(id);
  if (request) request.backlog -= count;
}

/** Cancels a card's open requests: those of one owner, or all of them. */
export function cancelRequests(session: CardSession, owner?: string): void {
  for (const request of [...openRequests.values()]) {
    if (request.session === session && (owner === undefined || request.owner === owner)) request.cancel();
  }
}
