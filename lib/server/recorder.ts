// The flight recorder: the driver process's last commands, library calls and events.
import type { ErrorData } from "../contract/errors";
import type { Request } from "../contract/protocol";
import { RECORD_SIZE, type EntryContent, type RecordEntry } from "../contract/record";
import { commandEntry, HIDDEN, mayHoldKey, summary } from "../contract/record-summary";
import { RingBuffer } from "../contract/ring-buffer";
import type { CallObserver } from "../driver/library";
import { observerOf } from "./recorder-calls";

/** Flows request these many times a second, so they are recorded only when they fail. */
const READINGS: ReadonlySet<Request["operation"]> = new Set([
  "status",
  "readMachine",
  "recorder",
  "forcedSignals",
  "readIo",
  "readGpio",
  "readLatch",
  "readSlave",
  "compareStatus",
  "loadPositions",
  "loadPath",
  "simulatedOutputs",
  "simulatedTriggers",
]);
/** The notices of these operations are recorded as events, except progress notices. */
const EVENT_SOURCES: ReadonlySet<Request["operation"]> = new Set([
  "watchEvents",
  "watchSlave",
  "armCompare",
  "runPath",
]);

export class Recorder {
  readonly observeCall: CallObserver;
  private readonly buffer = new RingBuffer<RecordEntry>(RECORD_SIZE);
  private sentCount = 0;
  private isPaused = false;

  constructor(private readonly now: () => number = Date.now) {
    this.observeCall = (name) => observerOf(name, (content) => this.add(content), now);
  }

  command(message: Request): void {
    if (!READINGS.has(message.operation)) this.add(commandEntry("command", message));
  }

  succeeded(message: Request, result: unknown): void {
    if (READINGS.has(message.operation)) return;
    this.outcome(message, { result: mayHoldKey(message) ? HIDDEN : summary(result) });
  }

  failed(message: Request, { code, message: text }: ErrorData): void {
    if (READINGS.has(message.operation)) this.add(commandEntry("command", message));
    // An error's text may quote the key.
    this.outcome(message, { error: { code, message: mayHoldKey(message) ? HIDDEN : summary(text) } });
  }

  notice({ id, cardNo, operation }: Request, notice: unknown): void {
    if (!EVENT_SOURCES.has(operation) || (notice as { topic?: unknown }).topic === "progress") return;
    this.add({ kind: "event", cardNo, id, name: operation, detail: summary(notice) });
  }

  event(cardNo: number | undefined, name: string, detail?: unknown): void {
    this.add({ kind: "event", cardNo, name, detail: summary(detail) });
  }

  fault(cardNo: number, { code, message }: ErrorData): void {
    this.add({ kind: "fault", cardNo, name: code, detail: summary(message) });
  }

  /** Runs an action whose calls are not worth keeping. */
  without(action: () => void): void {
    this.isPaused = true;
    try {
      action();
    } finally {
      this.isPaused = false;
    }
  }

  entries(after = 0): RecordEntry[] {
    return this.buffer.items(after);
  }

  /** Returns the entries that were not yet sent to Node-RED. */
  takeUnsent(): RecordEntry[] {
    const entries = this.entries(this.sentCount);
    this.sentCount = this.buffer.count;
    return entries;
  }

  private outcome({ id, cardNo, operation }: Request, ending: object): void {
    this.add({ kind: "outcome", cardNo, id, name: operation, ...ending });
  }

  private add(content: EntryContent): void {
    if (!this.isPaused) this.buffer.add({ number: this.buffer.count + 1, time: this.now(), ...content });
  }
}

/** Shared by all cards of the process, because their calls go through one library. */
export const flightRecorder = new Recorder();
