// An operation that runs on each of its cards whenever that card is online.
import { MotionError } from "../contract/errors";
import type { Operation } from "../contract/operations";
import type { Sender } from "../contract/outcome";
import type { ReplyHandlers } from "./driver-process";
import { route, type Member, type Members, type Part } from "./routing";
import { takeTicket } from "./tickets";

const RESUBSCRIBE_MS = 1000;

/** A request on its way to one card. */
export interface Command extends Sender {
  operation: Operation;
  request: unknown;
  urgent?: boolean;
  handlers: ReplyHandlers;
}

interface Card extends Member {
  dispatch(command: Command): void;
}

interface Subscriber {
  readonly owner: string;
  onNotice(notice: unknown): void;
  /** A repeated error is reported once. */
  onError(error: MotionError): void;
}

export class Subscription {
  /** The state that each card had when its part began. A card that opens again has a new one. */
  private readonly running = new Map<Card, Card["state"]>();
  private readonly readings = new Map<Card, unknown>();
  private parts: Part<Card>[] = [];
  private lastError: string | undefined;
  private retryTimer: NodeJS.Timeout | undefined;
  private hasEnded = false;

  constructor(
    private readonly cards: () => Members<Card>,
    private readonly operation: Operation,
    private readonly request: object,
    readonly subscriber: Subscriber,
  ) {}

  /** Starts the parts that can run and are not running. */
  start(): void {
    try {
      this.parts = route(this.cards(), this.operation, this.request);
    } catch (error) {
      // Catch nodes do not listen until the whole flow has started.
      return void setImmediate(() => this.report(MotionError.from(error)));
    }
    for (const part of this.parts) this.startPart(part);
  }

  end(): void {
    this.hasEnded = true;
    clearTimeout(this.retryTimer);
  }

  private startPart({ card, request }: Part<Card>): void {
    const { state } = card;
    if (state.is !== "online" || this.running.get(card) === state) return;
    this.running.set(card, state);
    this.readings.delete(card);
    const onFailure = (error: MotionError): void => {
      if (this.hasEnded || card.state !== state) return;
      this.running.delete(card);
      this.report(error);
      if (error.code !== "LIBRARY_ERROR") return;
      clearTimeout(this.retryTimer);
      this.retryTimer = setTimeout(() => this.start(), RESUBSCRIBE_MS);
    };
    const sender = { owner: this.subscriber.owner, ticket: takeTicket() };
    new Promise((resolve, reject) => {
      const handlers = { resolve, reject, notice: (notice: unknown) => this.receive(card, notice) };
      card.dispatch({ operation: this.operation, request, ...sender, urgent: true, handlers });
    }).catch(onFailure);
  }

  /** A status report waits for a new reading from each of its cards. */
  private receive(card: Card, notice: unknown): void {
    if (this.hasEnded) return;
    if (this.operation !== "watchStatus" || this.parts.length === 1) return this.subscriber.onNotice(notice);
    this.readings.set(card, notice);
    const readings = this.parts.map((part) => this.readings.get(part.card));
    if (readings.includes(undefined)) return;
    this.readings.clear();
    this.subscriber.onNotice(Object.assign({}, ...readings));
  }

  private report(error: MotionError): void {
    if (!this.hasEnded && error.message !== this.lastError) this.subscriber.onError(error);
    this.lastError = error.message;
  }
}
