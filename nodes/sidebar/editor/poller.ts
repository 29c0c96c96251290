// Polls the runtime for readings, one request at a time, while the sidebar is visible.
import { askRuntime, type RequestFailed } from "../../shared/editor/runtime";
import type { Strings } from "../../shared/editor/strings";
import type { Live, Routes } from "../api";

const INTERVAL_MS = 100;
/** Used while no card is online, and after a failed request. */
const IDLE_INTERVAL_MS = 500;
/** A reading that was asked for longer ago than this is not shown as live. */
const STALE_MS = 1500;
const TIMEOUT_MS = 2500;

export interface PollListener {
  request(): Routes["live"]["request"];
  /** Each reading, and whether it is recent enough to act on. */
  onReading(live: Live, isFresh: boolean): void;
  /** The last reading is no longer live. `cause` is missing while an answer may still come. */
  onStale(cause?: string): void;
}

export class Poller {
  private polling: AbortController | undefined;
  private staleTimer: number | undefined;

  constructor(
    private readonly strings: Strings,
    private readonly listener: PollListener,
  ) {}

  setActive(active: boolean): void {
    if (active === (this.polling !== undefined)) return;
    this.polling?.abort();
    this.polling = active ? new AbortController() : undefined;
    if (this.polling) void this.poll(this.polling.signal);
    else this.listener.onStale();
  }

  private async poll(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      const interval = await this.readOnce(signal);
      await new Promise((resolve) => setTimeout(resolve, interval));
    }
  }

  /** Returns the delay until the next request, in ms. */
  private async readOnce(signal: AbortSignal): Promise<number> {
    const { listener } = this;
    const askedAt = performance.now();
    const live = await askRuntime("live", listener.request(), this.strings, {
      timeout: TIMEOUT_MS,
      signal,
    }).catch(({ message }: RequestFailed) => void (signal.aborted || listener.onStale(message)));
    if (!live || signal.aborted) return IDLE_INTERVAL_MS;
    const freshFor = askedAt + STALE_MS - performance.now();
    clearTimeout(this.staleTimer);
    this.staleTimer = window.setTimeout(() => listener.onStale(), freshFor);
    listener.onReading(live, freshFor > 0);
    return live.card?.state === "online" ? INTERVAL_MS : IDLE_INTERVAL_MS;
  }
}
