// The flight record, as flows and the editor get it.
import type { ErrorData } from "./errors";

export const RECORD_SIZE = 4096;

/** What an entry says. `id` ties a command to its events and its outcome. */
export type Note = { cardNo?: number } & (
  | { kind: "command" | "unanswered"; id: number; name: string; node: string; request: unknown }
  | { kind: "outcome"; id: number; name: string; result?: unknown; error?: unknown }
  | { kind: "call"; name: string; inputs: unknown[]; result?: unknown; error?: unknown; leftOut?: number }
  | { kind: "event"; id?: number; name: string; detail?: unknown }
  | { kind: "fault"; name: string; detail: unknown }
);

/** `number` counts from 1 in each driver process. */
export type Entry = { number: number; time: number } & Note;

/** The record as it stood when a card that had been online was lost. */
export interface Loss {
  time: number;
  error: ErrorData;
  entries: Entry[];
}

export interface FlightRecord {
  entries: Entry[];
  /** Oldest first. */
  losses: Loss[];
}

/** An entry without a card, such as the library's opening, concerns them all. */
export function entriesOf(cardNo: number, entries: readonly Entry[]): Entry[] {
  return entries.filter((entry) => (entry.cardNo ?? cardNo) === cardNo);
}
