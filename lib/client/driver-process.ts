// One driver process, as Node-RED sees it: its requests, its pulse and its end.
import type { ChildProcess } from "node:child_process";
import type { CardSettings } from "../contract/card-fields";
import { MotionError } from "../contract/errors";
import {
  HANG_MS,
  OPENING_HANG_MS,
  PING_MS,
  type CardReport,
  type FromDriver,
  type Request,
  type ToDriver,
} from "../contract/protocol";
import { RECORD_SIZE, type Entry } from "../contract/record";
import { commandNote } from "../contract/record-summary";
import { Ring } from "../contract/ring-buffer";
import { messageOf } from "../driver/errors";
import { forkDriver } from "../driver/fork";
import type { LaunchPlan } from "./launch-plan";
import { lastTicket } from "./tickets";

/** A flood of open requests must not push the record out. */
const UNANSWERED_KEPT = 64;

export interface Answer {
  resolve(result: unknown): void;
  reject(error: MotionError): void;
  notice?(notice: unknown): void;
}

export interface ProcessEvents {
  report(report: CardReport): void;
  /** Comes once, before the open requests fail. `unclosed` are the cards that it was still to close. */
  ended(error: MotionError, unclosed: readonly CardSettings[]): void;
}

export class DriverProcess {
  /** A copy of its flight record, a ping behind at most. */
  readonly record = new Ring<Entry>(RECORD_SIZE);
  private readonly child: ChildProcess;
  private readonly answers = new Map<number, { request: Request; answer: Answer }>();
  private readonly taken = new Map<number, number>();
  private readonly closing = new Map<number, CardSettings>();
  private readonly pulse: NodeJS.Timeout;
  private lastId = 0;
  /** As the process itself says: an opening that it was only asked for must not excuse a hang. */
  private opening = true;
  private missedPings = 0;
  private causeOfEnd: string | undefined;
  private over = false;

  /** Throws where the program cannot run at all. */
  constructor(
    plan: LaunchPlan,
    private readonly events: ProcessEvents,
  ) {
    try {
      this.child = forkDriver(plan);
    } catch (error) {
      throw cannotStart(plan.node, error);
    }
    this.child.on("message", (message: FromDriver) => this.receive(message));
    this.child.on("error", (error) => {
      if (this.child.pid === undefined) this.end(cannotStart(plan.node, error));
    });
    // Unlike "exit", this comes after the last message.
    this.child.on("close", (code, signal) => {
      const cause = this.causeOfEnd ?? `ended with ${signal ?? `exit code ${code}`}`;
      const sentence = `The driver process ${cause}. A new one stops the axes dead and switches the servos off. Enable and home them again.`;
      this.end(new MotionError("CARD_OFFLINE", sentence));
    });
    this.pulse = setInterval(() => this.ping(), PING_MS).unref();
  }

  get started(): boolean {
    return this.child.pid !== undefined;
  }

  get openRequests(): number {
    return this.answers.size;
  }

  /** Whether it keeps Node-RED's process alive. */
  hold(held: boolean): void {
    for (const handle of [this.child, this.child.channel]) handle?.[held ? "ref" : "unref"]();
  }

  send(message: ToDriver): void {
    // A channel that has closed is reported by the process's end.
    if (this.child.connected) this.child.send(message, () => undefined);
  }

  close(settings: CardSettings): void {
    this.closing.set(settings.cardNo, settings);
    this.send({ kind: "close", cardNo: settings.cardNo });
  }

  /** Throws where the request is no JSON. */
  ask(question: Omit<Request, "kind" | "id">, answer: Answer): void {
    const request: Request = { kind: "request", id: ++this.lastId, ...question };
    this.send(request);
    this.answers.set(request.id, { request, answer });
  }

  private receive(message: FromDriver): void {
    this.missedPings = 0;
    switch (message.kind) {
      case "result":
        return this.takeAnswer(message.id)?.resolve(message.result);
      case "error":
        return this.takeAnswer(message.id)?.reject(MotionError.revive(message.error));
      case "notice":
        this.acknowledge(message.id);
        return this.answers.get(message.id)?.answer.notice?.(message.notice);
      case "record":
        return message.entries.forEach((entry) => this.record.add(entry));
      case "crash":
        this.causeOfEnd = `failed (${message.text})`;
        return;
      case "opening":
        this.opening = message.opening;
        return;
      case "closed":
        return void this.closing.delete(message.cardNo);
      case "pong":
        return;
      default:
        this.events.report(message);
    }
  }

  private takeAnswer(id: number): Answer | undefined {
    const answer = this.answers.get(id)?.answer;
    this.answers.delete(id);
    return answer;
  }

  private acknowledge(id: number): void {
    if (this.taken.size === 0) {
      setImmediate(() => {
        for (const [id, notices] of this.taken) this.send({ kind: "taken", id, notices });
        this.taken.clear();
      });
    }
    this.taken.set(id, (this.taken.get(id) ?? 0) + 1);
  }

  /** Pings are counted rather than timed, so a stall of Node-RED is not held against the driver process. */
  private ping(): void {
    const limit = this.opening ? OPENING_HANG_MS : HANG_MS;
    if (this.missedPings++ * PING_MS < limit) return this.send({ kind: "ping", ticket: lastTicket() });
    this.causeOfEnd = `did not answer for ${limit} ms, and was ended`;
    this.child.kill("SIGKILL");
  }

  /** The command that crashed or hung the process is among these, though its own entry never came. */
  private recordUnanswered(): void {
    let number = this.record.items().at(-1)?.number ?? 0;
    for (const { request } of [...this.answers.values()].slice(-UNANSWERED_KEPT)) {
      this.record.add({ number: ++number, time: Date.now(), ...commandNote("unanswered", request) });
    }
  }

  private end(error: MotionError): void {
    if (this.over) return;
    this.over = true;
    clearInterval(this.pulse);
    this.recordUnanswered();
    this.events.ended(error, [...this.closing.values()]);
    for (const id of [...this.answers.keys()]) this.takeAnswer(id)?.reject(error);
  }
}

function cannotStart(node: string, error: unknown): MotionError {
  const sentence = `The Node.js "${node}" could not be started (${messageOf(error)}). Check the card's Node.js path.`;
  return new MotionError("CARD_OFFLINE", sentence);
}
