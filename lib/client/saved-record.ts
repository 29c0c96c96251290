// Node-RED's copy of a card's flight record. The original is lost when the driver process fails.
import type { MotionError } from "../contract/errors";
import type { FlightRecord, OfflineSnapshot, RecordEntry } from "../contract/record";

const MAX_SNAPSHOTS = 4;

export class SavedRecord implements FlightRecord {
  /** The entries from the last time that the card went offline or failed to open. */
  entries: RecordEntry[] = [];
  readonly losses: OfflineSnapshot[] = [];

  /** `error` is given if the card had been online. */
  save(entries: RecordEntry[], error?: MotionError): void {
    this.entries = entries;
    if (!error) return;
    this.losses.push({ time: Date.now(), error: error.data, entries });
    // The first snapshot always stays: when failures repeat, it shows the original cause.
    if (this.losses.length > MAX_SNAPSHOTS) this.losses.splice(1, 1);
  }
}
