// The flight recorder: the driver process's last commands, library calls and events.
import type { ErrorData } from "../contract/errors";
import type { Request } from "../contract/protocol";
import { entriesOf, RECORD_SIZE, type Entry, type Note } from "../contract/record";
import { commandNote, HIDDEN, mayHoldKey, summary } from "../contract/record-summary";
import { Ring } from "../contract/ring-buffer";
import type { CallObserver } from "../driver/library";
import type { Card } from "../motion/core/card";
import { observerOf } from "./recorder-calls";

/** Flows ask these many times a second, so they are noted only when they fail. */
const READINGS: ReadonlySet<Request["operation"]> = new Set([
  "status",
  "recorder",
  "forcedSignals",
  "readGpio",
  "readLatch",
  "readSlave",
  "compareStatus",
  "simulatedOutputs",
  "simulatedTriggers",
]);
/** The operations whose notices are events, but for those that tell of progress. */
const EVENT_SOURCES: ReadonlySet<Request["operation"]> = new Set([
  "watchEvents",
  "watchSlave",
  "armCompare",
  "runPath",
]);

export class Recorder {
  readonly observeCall: CallObserver;
  private readonly ring = new Ring<Entry>(RECORD_SIZE);
  private handedOver = 0;

  constructor(private readonly now: () => number = Date.now) {
    this.observeCall = (name) => observerOf(name, (note) => this.note(note), now);
  }

  command(message: Request): void {
    if (!READINGS.has(message.operation)) this.note(commandNote("command", message));
  }

  succeeded(message: Request, result: unknown): void {
    if (READINGS.has(message.operation)) return;
    this.outcome(message, { result: mayHoldKey(message) ? HIDDEN : summary(result) });
  }

  failed(message: Request, { code, message: text }: ErrorData): void {
    if (READINGS.has(message.operation)) this.note(commandNote("command", message));
    // A refusal may quote what it refuses.
    this.outcome(message, { error: { code, message: mayHoldKey(message) ? HIDDEN : summary(text) } });
  }

  notice({ id, cardNo, operation }: Request, notice: unknown): void {
    if (!EVENT_SOURCES.has(operation) || (notice as { topic?: unknown }).topic === "progress") return;
    this.note({ kind: "event", cardNo, id, name: operation, detail: summary(notice) });
  }

  event(cardNo: number | undefined, name: string, detail?: unknown): void {
    this.note({ kind: "event", cardNo, name, detail: summary(detail) });
  }

  fault(cardNo: number, { code, message }: ErrorData): void {
    this.note({ kind: "fault", cardNo, name: code, detail: summary(message) });
  }

  entries(after = 0): Entry[] {
    return this.ring.items(after);
  }

  /** What Node-RED has no copy of yet. */
  handOver(): Entry[] {
    const entries = this.entries(this.handedOver);
    this.handedOver = this.ring.count;
    return entries;
  }

  private outcome({ id, cardNo, operation }: Request, end: object): void {
    this.note({ kind: "outcome", cardNo, id, name: operation, ...end });
  }

  private note(note: Note): void {
    this.ring.add({ number: this.ring.count + 1, time: this.now(), ...note });
  }
}

/** One for all the cards of the process, since their calls go through one library. */
export const flightRecorder = new Recorder();

/** The card's entries, or only those whose number is above `after`. */
export function recorder(card: Card, request: { after?: number }): Entry[] {
  return entriesOf(card.settings.cardNo, flightRecorder.entries(request.after));
}
