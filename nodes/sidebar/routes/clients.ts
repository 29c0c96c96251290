// The sidebars that have given commands. Each owns its commands, so its motion ends when it disconnects.
import type { CardLink } from "../../../lib/client/card-link";
import { MotionError } from "../../../lib/contract/errors";
import { inWords, phrase, type Phrase } from "../../../lib/contract/phrase";
import { forSidebar } from "./refusals";

/** A sidebar that has asked for no reading for this long is closed, hidden or disconnected. */
const TIMEOUT_MS = 3000;
const MAX_CLIENTS = 64;
const MAX_FAILURES = 8;

export class Client {
  readonly owner: string;
  /** The cards that this sidebar gave commands to. */
  readonly links = new Set<CardLink>();
  isGone = false;
  private failures: string[] = [];
  private readonly timeout: NodeJS.Timeout;

  constructor(id: string, onTimeout: () => void) {
    this.owner = `sidebar ${id}`;
    const disconnect = (): void => {
      this.isGone = true;
      onTimeout();
      for (const link of this.links) link.cancel(this.owner);
    };
    this.timeout = setTimeout(disconnect, TIMEOUT_MS).unref();
  }

  addFailure(text: Phrase): void {
    this.failures = [...new Set([...this.failures, inWords(forSidebar(text))])].slice(-MAX_FAILURES);
  }

  /** Restarts the timeout, and returns the failures since the last poll. */
  poll(): string[] {
    this.timeout.refresh();
    return this.failures.splice(0);
  }
}

export class Clients {
  private readonly byId = new Map<string, Client>();

  find(id: unknown): Client | undefined {
    return typeof id === "string" ? this.byId.get(id) : undefined;
  }

  findOrAdd(id: string): Client {
    const known = this.byId.get(id);
    if (known) return known;
    if (this.byId.size >= MAX_CLIENTS) {
      throw new MotionError("QUEUE_FULL", phrase("nodes.tooManySidebars", { limit: MAX_CLIENTS }));
    }
    const client = new Client(id, () => this.byId.delete(id));
    this.byId.set(id, client);
    return client;
  }
}
