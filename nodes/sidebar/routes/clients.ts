// The sidebars that have given commands. Each is an owner of its own, so its motion ends when it goes.
import type { CardLink } from "../../../lib/client/card-link";
import { MotionError } from "../../../lib/contract/errors";

/** A sidebar that has asked for no reading for this long is closed, hidden or cut off. */
const SILENCE_MS = 3000;
const MOST_CLIENTS = 64;
const FAILURES_KEPT = 8;

export class Client {
  readonly owner: string;
  /** The cards that it gave commands to. */
  readonly links = new Set<CardLink>();
  private failures: string[] = [];
  private readonly silence: NodeJS.Timeout;

  constructor(id: string, onGone: () => void) {
    this.owner = `sidebar ${id}`;
    const leave = (): void => {
      onGone();
      for (const link of this.links) link.cancel(this.owner);
    };
    this.silence = setTimeout(leave, SILENCE_MS).unref();
  }

  failed(sentence: string): void {
    this.failures = [...new Set([...this.failures, sentence])].slice(-FAILURES_KEPT);
  }

  /** It is still watching. Gives the failures that it has not been told of. */
  heard(): string[] {
    this.silence.refresh();
    return this.failures.splice(0);
  }
}

export class Clients {
  private readonly byId = new Map<string, Client>();

  find(id: unknown): Client | undefined {
    return typeof id === "string" ? this.byId.get(id) : undefined;
  }

  admit(id: string): Client {
    const known = this.byId.get(id);
    if (known) return known;
    if (this.byId.size >= MOST_CLIENTS) {
      throw new MotionError(
        "QUEUE_FULL",
        `${MOST_CLIENTS} sidebars are giving commands already. Close some.`,
      );
    }
    const client = new Client(id, () => this.byId.delete(id));
    this.byId.set(id, client);
    return client;
  }
}
