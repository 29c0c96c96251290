// What Node-RED keeps of a card's flight record, since a driver process that fails takes its own along.
import type { MotionError } from "../contract/errors";
import type { Entry, FlightRecord, Loss } from "../contract/record";

const LOSSES_KEPT = 4;

export class KeptRecord implements FlightRecord {
  /** Up to the last time that the card went offline or failed to open. */
  entries: Entry[] = [];
  readonly losses: Loss[] = [];

  keep(entries: Entry[], lostBy?: MotionError): void {
    this.entries = entries;
    if (!lostBy) return;
    this.losses.push({ time: Date.now(), error: lostBy.data, entries });
    // When a card is lost again and again, the first time is the one that tells why.
    if (this.losses.length > LOSSES_KEPT) this.losses.splice(1, 1);
  }
}
