// What a node has of its card: the state, commands, and subscriptions that outlast a lost card.
import type { CardSettings } from "../contract/card-fields";
import { MotionError } from "../contract/errors";
import type { NoticeOf, Operation, RequestOf, ResultOf } from "../contract/operations";
import type { Sender } from "../contract/outcome";
import type { FlightRecord } from "../contract/record";
import type { Answer, DriverProcess } from "./driver-process";
import { KeptRecord } from "./kept-record";
import { takeTicket } from "./tickets";

/** How long a command waits for the card's first opening. */
const OPENING_WAIT_MS = 5000;
/** Requests that may be on their way or unanswered, in one driver process. */
const REQUEST_LIMIT = 16_384;
const RESUBSCRIBE_MS = 1000;

export type CardState =
  | { readonly is: "opening" }
  | { readonly is: "online"; readonly model: string; readonly process: DriverProcess }
  | { readonly is: "offline"; readonly error: MotionError };

export interface AskOptions<Name extends Operation> {
  onNotice?: (notice: NoticeOf<Name>) => void;
  /** A stop: no bound refuses it, and it goes ahead of what waits for the card to open. */
  urgent?: boolean;
}

export interface LinkListener {
  state?(state: CardState): void;
  warning?(text: string): void;
}

interface Letter extends Sender {
  operation: Operation;
  request: unknown;
  urgent?: boolean;
  answer: Answer;
}

interface Subscription {
  readonly owner: string;
  readonly start: () => void;
  retry?: NodeJS.Timeout;
}

export class CardLink {
  readonly kept = new KeptRecord();
  private current: CardState = { is: "opening" };
  private readonly listeners = new Set<LinkListener>();
  private readonly subscriptions = new Set<Subscription>();
  private readonly waiting = new Map<Letter, NodeJS.Timeout>();

  constructor(public settings: CardSettings) {}

  get state(): CardState {
    return this.current;
  }

  /** The result ends it. */
  listen(listener: LinkListener): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  ask<Name extends Operation>(
    operation: Name,
    request: RequestOf<Name>,
    { owner, ticket }: Sender,
    { onNotice, urgent }: AskOptions<Name> = {},
  ): Promise<ResultOf<Name>> {
    return new Promise((resolve, reject) => {
      const answer = { resolve, reject, notice: onNotice } as Answer;
      this.post({ operation, request, owner, ticket, urgent, answer });
    });
  }

  /** The flight record. A card that is offline has one too, so this never fails. */
  async record(sender: Sender): Promise<FlightRecord> {
    const asked = this.current.is === "online" && this.ask("recorder", {}, sender, { urgent: true });
    const live = asked && (await asked.catch(() => undefined));
    // Whoever gets it may change it.
    return structuredClone({ entries: live || this.kept.entries, losses: this.kept.losses });
  }

  /** Runs an operation whenever the card is online, until the owner is cancelled. An error is told once. */
  subscribe<Name extends Operation>(
    operation: Name,
    request: RequestOf<Name>,
    owner: string,
    onNotice: (notice: NoticeOf<Name>) => void,
    onError: (error: MotionError) => void,
  ): void {
    let lastError: string | undefined;
    const subscription: Subscription = {
      owner,
      start: () => {
        const { current } = this;
        const live = (): boolean => this.subscriptions.has(subscription);
        const notify = (notice: NoticeOf<Name>): unknown => live() && onNotice(notice);
        this.ask(
          operation,
          request,
          { owner, ticket: takeTicket() },
          { onNotice: notify, urgent: true },
        ).catch((error: MotionError) => {
          if (!live() || this.current !== current) return;
          if (error.message !== lastError) onError(error);
          lastError = error.message;
          if (error.code === "LIBRARY_ERROR")
            subscription.retry = setTimeout(subscription.start, RESUBSCRIBE_MS);
        });
      },
    };
    this.subscriptions.add(subscription);
    if (this.current.is === "online") subscription.start();
  }

  /** Ends all that an owner began. Its commands that still wait for the card fail with `Cancelled`. */
  cancel(owner: string): void {
    for (const subscription of this.subscriptions) {
      if (subscription.owner !== owner) continue;
      clearTimeout(subscription.retry);
      this.subscriptions.delete(subscription);
    }
    for (const letter of this.waiting.keys()) {
      if (letter.owner === owner) this.stopWaiting(letter).answer.reject(new Cancelled());
    }
    const { current, settings } = this;
    if (current.is === "online") current.process.send({ kind: "cancel", cardNo: settings.cardNo, owner });
  }

  setState(state: CardState): void {
    this.current = state;
    for (const { retry } of this.subscriptions) clearTimeout(retry);
    if (state.is === "online") for (const subscription of this.subscriptions) subscription.start();
    if (state.is !== "opening") {
      const letters = [...this.waiting.keys()].map((letter) => this.stopWaiting(letter));
      letters.sort((one, other) => Number(other.urgent ?? false) - Number(one.urgent ?? false));
      for (const letter of letters) this.post(letter);
    }
    for (const listener of [...this.listeners]) listener.state?.(state);
  }

  warn(text: string): void {
    for (const listener of [...this.listeners]) listener.warning?.(text);
  }

  private post(letter: Letter): void {
    const { current, settings } = this;
    const { operation, request, owner, ticket, urgent, answer } = letter;
    if (current.is === "offline") return answer.reject(offlineError(settings, current.error));
    const open = current.is === "online" ? current.process.openRequests : this.waiting.size;
    if (open >= REQUEST_LIMIT && !urgent) {
      const sentence = `Card "${settings.name}" has ${REQUEST_LIMIT} commands that are not answered yet. Send them more slowly.`;
      return answer.reject(new MotionError("QUEUE_FULL", sentence));
    }
    if (current.is === "opening") return this.wait(letter);
    try {
      current.process.ask({ cardNo: settings.cardNo, operation, request, owner, ticket }, answer);
    } catch {
      answer.reject(
        new MotionError("INVALID_INPUT", "A value refers to itself or is too big. Give plain data."),
      );
    }
  }

  private wait(letter: Letter): void {
    const giveUp = (): void => {
      const sentence = `Card "${this.settings.name}" did not open within ${OPENING_WAIT_MS} ms. Send the command again when it is online.`;
      this.stopWaiting(letter).answer.reject(new MotionError("CARD_OFFLINE", sentence));
    };
    this.waiting.set(letter, setTimeout(giveUp, OPENING_WAIT_MS));
  }

  private stopWaiting(letter: Letter): Letter {
    clearTimeout(this.waiting.get(letter));
    this.waiting.delete(letter);
    return letter;
  }
}

/** A command whose node went away before it reached the card. */
export class Cancelled extends MotionError {
  constructor() {
    super("CARD_OFFLINE", "A deploy replaced the node before its command reached the card. Send it again.");
  }
}

function offlineError({ name }: CardSettings, { message, cause }: MotionError): MotionError {
  const subject = `Card "${name}"`;
  const reason = message.startsWith(`${subject}: `) ? message.slice(subject.length + 2) : message;
  return new MotionError("CARD_OFFLINE", `${subject} is offline: ${reason}`, cause);
}
