// Sends a program to the driver process in small pieces, so that Node-RED is never blocked.
import { setImmediate as nextLoop } from "node:timers/promises";
import { MotionError } from "../../lib/contract/errors";
import { packSteps } from "../../lib/contract/packed-steps";
import type { Phrase } from "../../lib/contract/phrase";
import type { Instruction } from "../../lib/contract/program";
import type { Chunk, LoadNotice, PathReport, PathWarning } from "../../lib/contract/requests/path";
import type { MessageTask } from "../shared/message-task";

/** A few milliseconds' work. */
const STEPS_PER_SLICE = 3;
/** The driver process cannot scan while it reads a message. */
const STEPS_PER_MESSAGE = 250;

/** An input message's task, or a request from a form that draws the program. */
export type ProgramSender = Pick<MessageTask, "ended" | "ask">;

/** A program in one of the formats. Each step of its generators is a small piece of work. */
export interface ProgramSource {
  /** Adds the index (x, y, z, a as 0 to 3) of each axis that the program uses. A `quick` search may miss faults. */
  findAxes(coords: Set<number>, quick?: boolean): Generator<void, void>;
  /** A promise, if `chunks` has to wait for something. */
  ready?(): Promise<unknown> | undefined;
  chunks(start: LoadNotice): Iterable<Instruction[]>;
  /** Those of the chunks so far. */
  warnings?(): PathWarning[];
}

/** A program that cannot be read. `line` is 0 if the error belongs to no single line. */
export class ProgramError extends MotionError {
  constructor(
    readonly line: number,
    text: Phrase,
    code: MotionError["code"] = "INVALID_INPUT",
  ) {
    super(code, text, { line });
  }
}

/** Adds the warnings about the program's text to those of the planner. */
export function withWarnings(report: PathReport, source: ProgramSource): PathReport {
  return { ...report, warnings: [...(source.warnings?.() ?? []), ...(report.warnings ?? [])] };
}

/** Returns no promise if one slice is enough, so that later commands cannot pass a small program. */
export function runInSlices(steps: Generator<void, void>, task: ProgramSender): Promise<void> | undefined {
  const slice = (): boolean =>
    task.ended || Array.from({ length: STEPS_PER_SLICE }).some(() => steps.next().done);
  if (slice()) return undefined;
  return (async () => {
    do await nextLoop();
    while (!slice());
  })();
}

/** Reads the next chunk while the driver process plans the previous one. Never rejects. */
export async function sendProgram(
  source: ProgramSource,
  notice: LoadNotice,
  task: ProgramSender,
): Promise<void> {
  const axis = notice.names.filter((name) => name !== null);
  const post = async (chunk: Omit<Chunk, "id">): Promise<boolean> => {
    try {
      return !task.ended && (await task.ask("loadPath", { id: notice.id, axis, ...chunk }, { urgent: true }));
    } catch {
      // The node has closed or the card is offline. The path's own request reports that.
      return false;
    }
  };
  let wantsMore: Promise<boolean> | boolean = true;
  try {
    const waiting = source.ready?.();
    if (waiting) await waiting;
    for (const steps of source.chunks(notice)) {
      for (let from = 0; from === 0 || from < steps.length; from += STEPS_PER_MESSAGE) {
        const chunk = packSteps(steps.slice(from, from + STEPS_PER_MESSAGE));
        if (!(await wantsMore) || task.ended) return;
        if (steps.length > 0) wantsMore = post(chunk);
        else await nextLoop();
      }
    }
    await post({ steps: [], last: true });
  } catch (thrown) {
    const error =
      thrown instanceof ProgramError ? thrown : new ProgramError(0, MotionError.from(thrown).text);
    await post({ steps: [], refusal: { ...error.data, line: error.line } });
  }
}
