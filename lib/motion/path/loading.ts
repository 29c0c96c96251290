// A program stays in Node-RED until its start is known, and then crosses in chunks.
import { randomUUID } from "node:crypto";
import type { CardSettings } from "../../contract/card-fields";
import { MotionError, type ErrorData } from "../../contract/errors";
import { phrase } from "../../contract/phrase";
import type { Chunk, LoadNotice, PathSettings } from "../../contract/requests/path";
import type { Feature } from "../core/card";
import type { Steps } from "../core/steps";
import type { Frame } from "./frame";
import { Planner, type Plan, type PlannerHooks } from "./planner";

interface Delivery {
  chunk: Chunk;
  answer(wanted: boolean): void;
}

/** The programs that are on their way to a card. */
export class Inboxes implements Feature {
  private readonly byId = new Map<string, Delivery[]>();

  open(): string {
    const id = randomUUID();
    this.byId.set(id, []);
    return id;
  }

  /** Resolves when the chunk is taken, which paces the sender, and says whether more is wanted. */
  deliver(chunk: Chunk): Promise<boolean> {
    const inbox = this.byId.get(chunk.id);
    return inbox ? new Promise((answer) => inbox.push({ chunk, answer })) : Promise.resolve(false);
  }

  take(id: string): Chunk | undefined {
    const delivery = this.byId.get(id)?.shift();
    delivery?.answer(true);
    return delivery?.chunk;
  }

  discard(id: string): void {
    for (const delivery of this.byId.get(id) ?? []) delivery.answer(false);
    this.byId.delete(id);
  }

  close(): void {
    for (const id of this.byId.keys()) this.discard(id);
  }
}

export class Loading {
  private id = "";

  constructor(
    private readonly inboxes: Inboxes,
    private readonly cardSettings: CardSettings,
    private readonly frame: Frame,
    private readonly ask: (notice: LoadNotice) => void,
  ) {}

  /** Each refusal reaches `hooks` with its line in its text and in its cause. */
  *plan(settings: PathSettings, hooks: PlannerHooks): Steps<Plan> {
    const { frame, inboxes } = this;
    const start = frame.origin();
    const refuse = ({ code, text }: ErrorData | MotionError, line: number): void =>
      hooks.refuse(new MotionError(code, text, { line }), line);
    const prefix = frame.isGcode ? "prefix.line" : "prefix.segment";
    const planner = new Planner(frame, this.cardSettings, settings, start, {
      survey: hooks.survey,
      refuse: (error, line) => refuse(error.about(phrase(prefix, { line })), line),
    });
    const id = (this.id = inboxes.open());
    const names = start.map((_, at) => frame.slots[at]?.name ?? null);
    this.ask({ topic: "load", id, names, start: start.map((value, at) => (frame.slots[at] ? value : null)) });
    for (;;) {
      const chunk = inboxes.take(id);
      if (chunk) yield* planner.add(chunk.steps);
      if (chunk?.refusal) refuse(chunk.refusal, chunk.refusal.line);
      if (chunk?.last || chunk?.refusal || planner.lost) break;
      yield;
    }
    this.end();
    return yield* planner.finish();
  }

  /** Tells the sender that no more is wanted. */
  end(): void {
    this.inboxes.discard(this.id);
  }
}
