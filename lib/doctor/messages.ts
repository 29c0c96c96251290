// The JSON messages between the command and the process that loads the library.
import type { Finding, HandRequest } from "./findings";
import type { Options } from "./options";
import type { FoundCard } from "./survey";

export const BEAT_MS = 100;

export interface Order {
  kind: "order";
  options: Options;
  /** Missing for the simulator. */
  library?: string;
  /** Only this card's axes are to be stopped. */
  rescue?: FoundCard;
}

export type ToChild = Order | { kind: "interrupt" };

export type FromChild =
  | { kind: "found"; finding: Finding }
  | { kind: "ask"; request: HandRequest }
  | { kind: "pulsing"; card: FoundCard }
  | { kind: "beat" }
  | { kind: "done" };
