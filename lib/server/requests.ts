// Runs operations for Node-RED, and keeps track of those that have not ended.
import { MotionError } from "../contract/errors";
import type { Operation } from "../contract/operations";
import type { Request } from "../contract/protocol";
import type { Card } from "../motion/core/card";
import type { Caller } from "../motion/core/job";
import type { Slot } from "./bus";
import { send } from "./channel";
import { OPERATIONS } from "./operations";
import { flightRecorder } from "./recorder";
import type { Station } from "./station";

type AnyOperation = (card: Card, request: unknown, caller: Caller<unknown>, slot: Slot) => unknown;

class OpenRequest implements Caller<unknown> {
  readonly owner: string;
  readonly ticket: number;
  backlog = 0;
  private readonly id: number;
  private cancels: (() => void)[] | undefined = [];

  constructor(
    readonly message: Request,
    readonly station: Station,
  ) {
    this.id = message.id;
    this.owner = message.owner;
    this.ticket = message.ticket;
  }

  notify(notice: unknown): void {
    this.backlog++;
    flightRecorder.notice(this.message, notice);
    send({ kind: "notice", id: this.id, notice });
  }

  onCancel(cancel: () => void): void {
    if (this.cancels) this.cancels.push(cancel);
    else cancel();
  }

  cancel(): void {
    const { cancels = [] } = this;
    this.cancels = undefined;
    for (const cancel of cancels) {
      try {
        cancel();
      } catch (error) {
        // The library failed in a clean-up. The request still ends, and so do the others.
        fail(this.id, error);
      }
    }
  }
}

const open = new Map<number, OpenRequest>();

export function fail(id: number, thrown: unknown): void {
  const error = MotionError.from(thrown).data;
  const request = open.get(id);
  if (request) flightRecorder.failed(request.message, error);
  open.delete(id);
  send({ kind: "error", id, error });
}

export function run(message: Request, station: Station): void {
  const { id, operation, request, ticket } = message;
  const succeed = (result: unknown): void => {
    if (open.delete(id)) flightRecorder.succeeded(message, result);
    send({ kind: "result", id, result });
  };
  const caller = new OpenRequest(message, station);
  open.set(id, caller);
  flightRecorder.command(message);
  try {
    station.slot.catchUp?.();
    station.card.scheduler.sawTicket(ticket);
    const result = (OPERATIONS[operation as Operation] as AnyOperation)(
      station.card,
      request,
      caller,
      station.slot,
    );
    if (result instanceof Promise) result.then(succeed, (error: unknown) => fail(id, error));
    else succeed(result);
  } catch (error) {
    fail(id, error);
  }
}

export function noticesTaken(id: number, count: number): void {
  const request = open.get(id);
  if (request) request.backlog -= count;
}

/** Tells a card's open requests that their sender has gone: those of one owner, or all. */
export function cancelRequests(station: Station, owner?: string): void {
  for (const request of [...open.values()]) {
    if (request.station === station && (owner === undefined || request.owner === owner)) request.cancel();
  }
}
