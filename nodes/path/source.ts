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
/** With only one, each process would often wait for the other to wake up. */
const CHUNKS_UNDER_WAY = 4;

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

/** Reads the next chunks while the driver process plans the earlier ones. Never rejects. */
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
  const unanswered: Promise<boolean>[] = [];
  try {
    const waiting = source.ready?.();
    if (waiting) await waiting;
    for (const steps of source.chunks(notice)) {
      const chunk = packSteps(steps);
      const isFull = unanswered.length >= CHUNKS_UNDER_WAY;
      if ((isFull && !(await unanswered.shift())) || task.ended) return;
      if (steps.length > 0) unanswered.push(post(chunk));
      // An answer that has come already gives Node-RED's other work no turn.
      await nextLoop();
    }
    await post({ steps: [], last: true });
  } catch (thrown) {
    const error =
      thrown instanceof ProgramError ? thrown : new ProgramError(0, MotionError.from(thrown).text);
    await post({ steps: [], refusal: { ...error.data, line: error.line } });
  }
}
