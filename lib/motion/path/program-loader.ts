// A program stays in Node-RED until its start position is known, and is then sent in chunks.
import { randomUUID } from "node:crypto";
import { MotionError, type ErrorData } from "../../contract/errors";
import { unpackSteps } from "../../contract/packed-steps";
import { about, inWords, phrase } from "../../contract/phrase";
import type { Chunk, LoadNotice, PathSettings, PathWarning } from "../../contract/requests/path";
import type { Feature } from "../core/card";
import type { Caller } from "../core/job";
import type { Steps } from "../core/steps";
import type { AxisGroup } from "./axis-group";
import { Planner, type Plan, type PlannerCard, type PlannerHooks } from "./planner";

interface Delivery {
  chunk: Chunk;
  answer(wanted: boolean): void;
}

/** The chunks that have arrived, for each program that is loading. */
export class ChunkQueues implements Feature {
  private readonly byId = new Map<string, Delivery[]>();

  create(): string {
    const id = randomUUID();
    this.byId.set(id, []);
    return id;
  }

  /** Resolves when the chunk is taken, which paces the sender. The result says whether more chunks are wanted. */
  deliver(chunk: Chunk): Promise<boolean> {
    const queue = this.byId.get(chunk.id);
    return queue ? new Promise((answer) => queue.push({ chunk, answer })) : Promise.resolve(false);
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

export class ProgramLoader {
  readonly warnings: PathWarning[] = [];
  private id = "";

  constructor(
    private readonly card: PlannerCard & { chunkQueues: ChunkQueues },
    private readonly group: AxisGroup,
    private readonly caller: Caller<LoadNotice>,
  ) {}

  /** Each error reaches `hooks` with its line number, both in its text and in its cause. */
  *plan(settings: PathSettings, hooks: PlannerHooks = {}): Steps<Plan> {
    const { group, card } = this;
    const { chunkQueues } = card;
    const start = group.origin();
    const refuse = ({ code, text }: ErrorData | MotionError, line: number): void => {
      const error = new MotionError(code, text, { line });
      if (!hooks.refuse) throw error;
      hooks.refuse(error, line);
    };
    const prefix = group.isGcode ? "prefix.line" : "prefix.segment";
    const planner = new Planner(group, card, settings, start, {
      preview: hooks.preview,
      warn: (text, line) =>
        this.warnings.push({ line, message: inWords(about(phrase(prefix, { line }), text)) }),
      refuse: (error, line) => refuse(error.about(phrase(prefix, { line })), line),
    });
    try {
      planner.outputs.load(settings.outputMap ?? {});
    } catch (error) {
      refuse(MotionError.from(error).about("outputMap"), 0);
    }
    const id = (this.id = chunkQueues.create());
    const names = start.map((_, coord) => group.axesByCoord[coord]?.name ?? null);
    const startOfAxes = start.map((value, coord) => (group.axesByCoord[coord] ? value : null));
    const factors = start.map((_, coord) => group.members.find((one) => one.coord === coord)?.factor ?? 1);
    const safePosition = group.axesByCoord[2]?.settings.safePosition;
    const safeHeight = safePosition === undefined ? undefined : safePosition / (factors[2] ?? 1);
    this.caller.notify({ topic: "load", id, names, start: startOfAxes, factors, safeHeight });
    for (;;) {
      const chunk = chunkQueues.take(id);
      if (chunk) yield* planner.add(unpackSteps(chunk));
      if (chunk?.refusal) refuse(chunk.refusal, chunk.refusal.line);
      if (chunk?.last || chunk?.refusal || planner.positionUnknown) break;
      // The next chunk may be waiting already.
      if (chunk) card.hurry();
      yield;
    }
    this.end();
    return yield* planner.finish();
  }

  /** Tells the sender that no more chunks are wanted. */
  end(): void {
    this.card.chunkQueues.discard(this.id);
  }
}
