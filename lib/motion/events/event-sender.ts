import { stamped, type CardEvent } from "../../contract/events";
import type { Caller } from "../core/job";

/** Events of one subscriber that may wait for a blocked Node-RED. */
const EVENT_LIMIT = 4096;

/** Keeps the oldest events, and puts one `overflow` where the lost ones would have been. */
export class EventSender {
  private lost = 0;

  constructor(private readonly caller: Pick<Caller<CardEvent>, "notify" | "backlog">) {}

  send(event: CardEvent): void {
    if (this.lost > 0 || this.caller.backlog >= EVENT_LIMIT) this.lost++;
    else this.caller.notify(event);
  }

  /** Waits until the buffer is half empty. Otherwise a slow flow would get almost only `overflow` events. */
  reportLoss(): void {
    if (this.lost === 0 || this.caller.backlog > EVENT_LIMIT / 2) return;
    this.caller.notify(stamped("overflow", { count: this.lost }));
    this.lost = 0;
  }
}
