// The flight record, as flows and the editor get it.
import type { ErrorData } from "./errors";

export const RECORD_SIZE = 4096;

/** `id` links a command to its events and its outcome. */
export type EntryContent = { cardNo?: number } & (
  | { kind: "command" | "unanswered"; id: number; name: string; node: string; request: unknown }
  | { kind: "outcome"; id: number; name: string; result?: unknown; error?: unknown }
  | { kind: "call"; name: string; inputs: unknown[]; result?: unknown; error?: unknown; leftOut?: number }
  | { kind: "event"; id?: number; name: string; detail?: unknown }
  | { kind: "fault"; name: string; detail: unknown }
);

/** `number` counts from 1 in each driver process. */
export type RecordEntry = { number: number; time: number } & EntryContent;

/** The record at the moment when an online card went offline. */
export interface OfflineSnapshot {
  time: number;
  error: ErrorData;
  entries: RecordEntry[];
}

export interface FlightRecord {
  entries: RecordEntry[];
  /** Oldest first. */
  losses: OfflineSnapshot[];
}

/** An entry without a card, such as the library's opening, belongs to every card. */
export function entriesOf(cardNo: number, entries: readonly RecordEntry[]): RecordEntry[] {
  return entries.filter((entry) => (entry.cardNo ?? cardNo) === cardNo);
}
