// The work on one command of a sidebar.
import { Cancelled, type AskOptions, type CardLink } from "../../../lib/client/card-link";
import { MotionError } from "../../../lib/contract/errors";
import type { Operation, RequestOf, ResultOf } from "../../../lib/contract/operations";
import type { Sender } from "../../../lib/contract/outcome";
import { phrase, type Phrase } from "../../../lib/contract/phrase";
import type { Client } from "./clients";

/** What each running sequence is doing, by the card that it was given to. */
const sequences = new WeakMap<CardLink, Phrase>();

export function sequenceOn({ members }: CardLink): Phrase | undefined {
  return members.map((link) => sequences.get(link)).find(Boolean);
}

export class Task implements Sender {
  readonly owner: string;

  constructor(
    readonly link: CardLink,
    readonly client: Client,
    readonly ticket: number,
    /** Whether a deploy has replaced the card's node since the command came. */
    readonly wasDeployed: () => boolean,
  ) {
    this.owner = client.owner;
  }

  /** Every request has the command's ticket, so a stop also cancels the requests that follow it. */
  ask<Name extends Operation>(
    operation: Name,
    request: RequestOf<Name>,
    options?: AskOptions<Name>,
  ): Promise<ResultOf<Name>> {
    if (this.client.isGone) return Promise.reject(new Cancelled());
    return this.link.ask(operation, request, this, options);
  }

  /** Runs moves that follow each other. A machine takes one such sequence at a time, and every sidebar shows it. */
  async runSequence<Result>(
    text: Phrase,
    steps: (show: (text: Phrase) => void) => Promise<Result>,
  ): Promise<Result> {
    const { link } = this;
    const running = sequenceOn(link);
    if (running) throw new MotionError("BUSY", phrase("sidebar.sequenceIsRunning", { running }));
    sequences.set(link, text);
    try {
      return await steps((step) => sequences.set(link, step));
    } finally {
      sequences.delete(link);
    }
  }
}
