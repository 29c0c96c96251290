// Takes a program to the driver process without ever holding up Node-RED.
import { setImmediate as nextTurn } from "node:timers/promises";
import { MotionError } from "../../lib/contract/errors";
import type { Instruction } from "../../lib/contract/program";
import type { Chunk, LoadNotice } from "../../lib/contract/requests/path";
import type { Turn } from "../shared/turn";

/** A few milliseconds' work. */
const STEPS_A_SLICE = 3;

/** Who takes a program to the card: a message's turn, or a form that wants it drawn. */
export type Courier = Pick<Turn, "over" | "ask"> & { readonly user: { readonly closed: boolean } };

/** A program in one of the formats. Each step of its generators is a small piece of work. */
export interface Source {
  /** Adds the places of x, y, z and a that the program names. */
  scan(places: Set<number>): Generator<void, void>;
  chunks(start: LoadNotice): Iterable<Instruction[]>;
}

/** A program that cannot be read. `line` is 0 where no one line is at fault. */
export class Unreadable extends MotionError {
  constructor(
    readonly line: number,
    message: string,
    code: MotionError["code"] = "INVALID_INPUT",
  ) {
    super(code, message, { line });
  }
}

/** Gives no promise where a few steps are all it takes, so a small program keeps its place among commands. */
export function inSlices(steps: Generator<void, void>, turn: Courier): Promise<void> | undefined {
  const slice = (): boolean =>
    turn.over || Array.from({ length: STEPS_A_SLICE }).some(() => steps.next().done);
  if (slice()) return undefined;
  return (async () => {
    do await nextTurn();
    while (!slice());
  })();
}

/** Answers the driver's request. One chunk is read while the last is planned. Never rejects. */
export async function send(source: Source, notice: LoadNotice, turn: Courier): Promise<void> {
  // A card that is gone fails the path itself.
  const post = async (chunk: Omit<Chunk, "id">): Promise<boolean> =>
    turn.user.closed || turn.over
      ? false
      : turn.ask("loadPath", { id: notice.id, ...chunk }, { urgent: true }).catch(() => false);
  let wanted: Promise<boolean> | boolean = true;
  try {
    for (const steps of source.chunks(notice)) {
      if (!(await wanted) || turn.over) return;
      if (steps.length > 0) wanted = post({ steps });
      else await nextTurn();
    }
    await post({ steps: [], last: true });
  } catch (thrown) {
    const error = thrown instanceof Unreadable ? thrown : new Unreadable(0, MotionError.from(thrown).message);
    await post({ steps: [], refusal: { ...error.data, line: error.line } });
  }
}
