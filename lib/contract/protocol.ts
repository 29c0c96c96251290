// The JSON messages between Node-RED and the driver process.
import type { CardSettings } from "./card-fields";
import type { ErrorData } from "./errors";
import type { MachineStatus } from "./machine";
import type { Operation } from "./operations";
import type { Sender } from "./outcome";
import type { Phrase } from "./phrase";
import type { RecordEntry } from "./record";
import type { StopMode } from "./requests/axis";

/** How often Node-RED pings the driver process. Each side learns from it that the other is alive. */
export const PING_MS = 100;
/** A driver process that is silent for this long counts as hung. */
export const HANG_MS = 3000;
/** The limit while Node.js starts or a card opens, which takes longer than any other call. */
export const OPENING_HANG_MS = 20_000;

/** The `cardNo` of a request that is about all cards. */
export const NO_CARD = -1;

export interface Request extends Sender {
  kind: "request";
  id: number;
  cardNo: number;
  operation: Operation | "detectCards" | "doctor";
  request: unknown;
}

export interface OpenCard {
  kind: "open";
  /** It comes back with each report on this opening. */
  attempt: number;
  settings: CardSettings;
  /** The last status that Node-RED knows, so that a stop outlasts the driver process. */
  machine?: MachineStatus;
  /** A card that is open only takes the new settings. Otherwise it is closed first. */
  staysOpen?: boolean;
}

export type ToDriver =
  | Request
  | OpenCard
  /** Opens the card only to stop its axes and set its outputs, and closes it again. */
  | { kind: "makeSafe"; settings: CardSettings }
  | { kind: "rename"; cardNo: number; name: string }
  | { kind: "close"; cardNo: number }
  /** Stops the axes of the cards that are closing, which no request can reach. */
  | { kind: "stopClosing"; mode: StopMode }
  /** Node-RED is about to stop its flows, or some of them. */
  | { kind: "deploy" }
  | { kind: "cancel"; cardNo: number; owner: string }
  /** Node-RED has received this many more notices of the request. */
  | { kind: "acknowledge"; id: number; notices: number }
  | { kind: "ping"; ticket: number }
  | { kind: "exit" };

export type CardReport =
  | { kind: "online"; attempt: number; model: string }
  | { kind: "offline"; attempt: number; error: ErrorData }
  | { kind: "machine"; attempt: number; status: MachineStatus }
  | { kind: "warning"; attempt: number; text: Phrase };

export type FromDriver =
  | CardReport
  | { kind: "result"; id: number; result?: unknown }
  | { kind: "error"; id: number; error: ErrorData }
  | { kind: "notice"; id: number; notice: unknown }
  | { kind: "record"; entries: RecordEntry[] }
  /** Whether any card is being opened right now. */
  | { kind: "opening"; opening: boolean }
  | { kind: "closed"; cardNo: number }
  | { kind: "pong" }
  | { kind: "crash"; text: Phrase };

export interface DetectedCard {
  cardNo: number;
  /** Missing if the card does not report it. */
  model?: string;
  axes?: number;
}
