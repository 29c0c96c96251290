// The JSON messages between Node-RED and the driver process.
import type { CardSettings } from "./card-fields";
import type { ErrorData } from "./errors";
import type { Operation } from "./operations";
import type { Sender } from "./outcome";
import type { Entry } from "./record";

/** How often Node-RED shows that it lives, and the driver process answers. */
export const PING_MS = 100;
/** Silence of the driver process for this long is a hang. */
export const HANG_MS = 3000;
/** Starting Node.js and opening a card block for longer than any other call. */
export const OPENING_HANG_MS = 20_000;

/** The `cardNo` of `detectCards`, which is about all cards. */
export const NO_CARD = -1;

export interface Request extends Sender {
  kind: "request";
  id: number;
  cardNo: number;
  operation: Operation | "detectCards";
  request: unknown;
}

export type ToDriver =
  | Request
  /** Closes the card first, if it is open. `attempt` comes back with each report on this opening. */
  | { kind: "open"; attempt: number; settings: CardSettings }
  /** Opens the card only to stop its axes and set its outputs, and closes it again. */
  | { kind: "secure"; settings: CardSettings }
  | { kind: "rename"; cardNo: number; name: string }
  | { kind: "close"; cardNo: number }
  | { kind: "cancel"; cardNo: number; owner: string }
  | { kind: "taken"; id: number; notices: number }
  | { kind: "ping"; ticket: number }
  | { kind: "exit" };

export type CardReport =
  | { kind: "online"; attempt: number; model: string }
  | { kind: "offline"; attempt: number; error: ErrorData }
  | { kind: "warning"; attempt: number; text: string };

export type FromDriver =
  | CardReport
  | { kind: "result"; id: number; result?: unknown }
  | { kind: "error"; id: number; error: ErrorData }
  | { kind: "notice"; id: number; notice: unknown }
  | { kind: "record"; entries: Entry[] }
  /** Whether any card is being opened just now. */
  | { kind: "opening"; opening: boolean }
  | { kind: "closed"; cardNo: number }
  | { kind: "pong" }
  | { kind: "crash"; text: string };

export interface DetectedCard {
  cardNo: number;
  /** Missing where the card does not tell it. */
  model?: string;
  axes?: number;
}
