// Starts one driver process, sends it requests, and notices when it ends or hangs.
import type { CardSettings } from "../contract/card-fields";
import { MotionError } from "../contract/errors";
import { phrase, type Phrase } from "../contract/phrase";
import {
  HANG_MS,
  OPENING_HANG_MS,
  PING_MS,
  type CardReport,
  type FromDriver,
  type Request,
  type ToDriver,
} from "../contract/protocol";
import { RECORD_SIZE, type RecordEntry } from "../contract/record";
import { commandEntry } from "../contract/record-summary";
import { RingBuffer } from "../contract/ring-buffer";
import { forkDriver, type DriverChild } from "../driver/fork";
import { ErrorOutput } from "./error-output";
import type { LaunchPlan } from "./launch-plan";
import { lastTicket } from "./tickets";

/** A limit, so that many unanswered requests cannot push everything else out of the record. */
const MAX_UNANSWERED_ENTRIES = 64;

export interface ReplyHandlers {
  resolve(result: unknown): void;
  reject(error: MotionError): void;
  notice?(notice: unknown): void;
}

interface ProcessEvents {
  report?(report: CardReport): void;
  /** Called once, before the open requests fail. `unclosed` are the cards whose closing was not confirmed. */
  ended(error: MotionError, unclosed: readonly CardSettings[]): void;
}

export class DriverProcess {
  /** How long the process may be silent while it opens a card. */
  openingHangMs = OPENING_HANG_MS;
  /** Whether any message has come from the process. */
  hasAnswered = false;
  /** Why the process ended. Undefined while it runs, and if it never started. */
  causeOfEnd: Phrase | undefined;
  /** A copy of the process's flight record, updated at each ping. */
  readonly record = new RingBuffer<RecordEntry>(RECORD_SIZE);
  private readonly child: DriverChild;
  private readonly errorOutput = new ErrorOutput();
  private readonly pending = new Map<number, { request: Request; handlers: ReplyHandlers }>();
  private readonly unacknowledged = new Map<number, number>();
  private readonly closing = new Map<number, CardSettings>();
  private readonly pingTimer: NodeJS.Timeout;
  private lastId = 0;
  /** Set only by the process's reports. If a request to open set it, a hang would be noticed late. */
  private opening = true;
  private missedPings = 0;
  private hasEnded = false;

  /** Throws if Node.js cannot be started. */
  constructor(
    plan: LaunchPlan,
    private readonly events: ProcessEvents,
  ) {
    try {
      this.child = forkDriver(plan, this.errorOutput.writer);
    } catch (error) {
      this.errorOutput.close();
      throw cannotStart(plan.node, error);
    }
    this.child.on("message", (message: FromDriver) => this.receive(message));
    this.child.on("error", (error: Error) => {
      if (!this.started) this.end(cannotStart(plan.node, error));
    });
    // Unlike "exit", this comes after the last message.
    this.child.on("close", (code: number | null, signal: string | null) => {
      if (this.started) this.onClose(code, signal);
    });
    this.pingTimer = setInterval(() => this.ping(), PING_MS).unref();
  }

  private get started(): boolean {
    return this.child.pid !== undefined;
  }

  get openRequests(): number {
    return this.pending.size;
  }

  /** Sets whether the driver process keeps Node-RED's process from exiting. */
  setKeepAlive(keepAlive: boolean): void {
    for (const handle of [this.child, this.child.channel]) handle?.[keepAlive ? "ref" : "unref"]();
  }

  send(message: ToDriver): void {
    // A closed channel is reported by the "close" event.
    if (this.child.connected) this.child.send(message, () => undefined);
  }

  close(settings: CardSettings): void {
    this.closing.set(settings.cardNo, settings);
    this.send({ kind: "close", cardNo: settings.cardNo });
  }

  /** Throws if the request cannot be written as JSON. */
  ask(content: Omit<Request, "kind" | "id">, handlers: ReplyHandlers): void {
    const request: Request = { kind: "request", id: ++this.lastId, ...content };
    this.send(request);
    this.pending.set(request.id, { request, handlers });
  }

  private receive(message: FromDriver): void {
    this.missedPings = 0;
    this.hasAnswered = true;
    switch (message.kind) {
      case "result":
        return this.takeHandlers(message.id)?.resolve(message.result);
      case "error":
        return this.takeHandlers(message.id)?.reject(MotionError.revive(message.error));
      case "notice":
        this.acknowledge(message.id);
        return this.pending.get(message.id)?.handlers.notice?.(message.notice);
      case "record":
        return message.entries.forEach((entry) => this.record.add(entry));
      case "crash":
        this.causeOfEnd = phrase("process.crashed", { error: message.text });
        return;
      case "opening":
        this.opening = message.opening;
        return;
      case "closed":
        return void this.closing.delete(message.cardNo);
      case "pong":
        return;
      default:
        this.events.report?.(message);
    }
  }

  private takeHandlers(id: number): ReplyHandlers | undefined {
    const handlers = this.pending.get(id)?.handlers;
    this.pending.delete(id);
    return handlers;
  }

  private acknowledge(id: number): void {
    if (this.unacknowledged.size === 0) {
      setImmediate(() => {
        for (const [id, notices] of this.unacknowledged) this.send({ kind: "acknowledge", id, notices });
        this.unacknowledged.clear();
      });
    }
    this.unacknowledged.set(id, (this.unacknowledged.get(id) ?? 0) + 1);
  }

  /** Pings are counted rather than timed, so that a stall of Node-RED does not look like a hang. */
  private ping(): void {
    this.errorOutput.limitSize();
    const limit = this.opening ? this.openingHangMs : HANG_MS;
    if (this.missedPings++ * PING_MS < limit) return this.send({ kind: "ping", ticket: lastTicket() });
    this.causeOfEnd = phrase("process.hung", { milliseconds: limit });
    this.child.kill("SIGKILL");
  }

  /** The command that crashed or hung the process is among these. The process could not record it. */
  private recordUnanswered(): void {
    let number = this.record.items().at(-1)?.number ?? 0;
    for (const { request } of [...this.pending.values()].slice(-MAX_UNANSWERED_ENTRIES)) {
      this.record.add({ number: ++number, time: Date.now(), ...commandEntry("unanswered", request) });
    }
  }

  private onClose(code: number | null, signal: string | null): void {
    const output = this.errorOutput.close();
    const ended = this.causeOfEnd ?? describeEnd(code, signal);
    const cause = (this.causeOfEnd = output ? phrase("process.withOutput", { cause: ended, output }) : ended);
    // A library can crash before the first answer too, but then Node.js says nothing.
    const key = output && !this.hasAnswered ? "process.failedAtStart" : "process.restarting";
    this.end(new MotionError("CARD_OFFLINE", phrase(key, { cause })));
  }

  private end(error: MotionError): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    clearInterval(this.pingTimer);
    this.errorOutput.close();
    this.recordUnanswered();
    this.events.ended(error, [...this.closing.values()]);
    for (const id of [...this.pending.keys()]) this.takeHandlers(id)?.reject(error);
  }
}

function describeEnd(code: number | null, signal: string | null): Phrase {
  if (signal) return phrase("process.endedBySignal", { signal });
  return code === null ? phrase("process.ended") : phrase("process.endedWithCode", { code });
}

function cannotStart(node: string, error: unknown): MotionError {
  const text = phrase("process.nodeDidNotStart", { node, error: MotionError.from(error).text });
  return new MotionError("CARD_OFFLINE", text);
}
