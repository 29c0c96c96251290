// Asks for readings, one at a time, for as long as the sidebar is in view.
import { askRuntime } from "../../shared/editor/runtime";
import type { RequestFailed } from "../../shared/editor/runtime";
import type { Words } from "../../shared/editor/words";
import type { Live } from "../api";

const INTERVAL_MS = 100;
/** Without a card that is online, or after a failure, there is less to follow. */
const IDLE_INTERVAL_MS = 500;
/** A reading that was asked for longer ago than this is not shown as live. */
const STALE_MS = 1500;
const GIVE_UP_MS = 2500;

export interface FeedListener {
  question(): { card?: string; client: string };
  /** Each reading, and whether it is recent enough to act on. */
  reading(live: Live, isFresh: boolean): void;
  /** The last reading is no longer live. `cause` is missing while an answer may still come. */
  stale(cause?: string): void;
}

export class Feed {
  private watch: AbortController | undefined;
  private expiry: number | undefined;

  constructor(
    private readonly words: Words,
    private readonly listener: FeedListener,
  ) {}

  setWatched(watched: boolean): void {
    if (watched === (this.watch !== undefined)) return;
    this.watch?.abort();
    this.watch = watched ? new AbortController() : undefined;
    if (this.watch) void this.follow(this.watch.signal);
    else this.listener.stale();
  }

  private async follow(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      const interval = await this.readOnce(signal);
      await new Promise((resolve) => setTimeout(resolve, interval));
    }
  }

  /** Gives the time until the next. */
  private async readOnce(signal: AbortSignal): Promise<number> {
    const { listener } = this;
    const askedAt = performance.now();
    const live = await askRuntime("live", listener.question(), this.words, {
      timeout: GIVE_UP_MS,
      signal,
    }).catch(({ message }: RequestFailed) => void (signal.aborted || listener.stale(message)));
    if (!live || signal.aborted) return IDLE_INTERVAL_MS;
    const left = askedAt + STALE_MS - performance.now();
    clearTimeout(this.expiry);
    this.expiry = window.setTimeout(() => listener.stale(), left);
    listener.reading(live, left > 0);
    return live.card?.state === "online" ? INTERVAL_MS : IDLE_INTERVAL_MS;
  }
}
