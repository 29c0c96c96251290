import type { ValuesOf } from "../../lib/contract/fields";
import type { Outcome } from "../../lib/contract/outcome";
import type { PathNotice, PathReport } from "../../lib/contract/requests/path";
import type { CardUser } from "../shared/card-user";
import { defineNode } from "../shared/define";
import type { Reply, Turn } from "../shared/turn";
import { gcodeSource } from "./gcode";
import { segmentSource } from "./segments";
import { inSlices, send, Unreadable, type Source } from "./source";
import { spec } from "./spec";

type Values = ValuesOf<typeof spec.fields>;

/** For each node that is still scanning a large program: when its next one may go to the card. */
const scanning = new WeakMap<CardUser, Promise<unknown>>();

/** Runs `then` after the scan, and after those of the node's earlier messages. */
function inOrder(turn: Turn, scan: Generator<void, void>, then: () => Promise<Outcome>): Promise<Outcome> {
  const { user } = turn;
  const wait = scanning.get(user)?.then(() => inSlices(scan, turn)) ?? inSlices(scan, turn);
  if (!wait) return then();
  const outcome = wait.then(then);
  const passed: Promise<unknown> = wait
    .catch(() => undefined)
    .then(() => scanning.get(user) === passed && scanning.delete(user));
  scanning.set(user, passed);
  return outcome;
}

function show({ user }: Turn, state: string | undefined, values = {}): void {
  user.line.text = state && user.RED._(`status.path.${state}`, values);
  user.line.refresh();
}

function take(notice: PathNotice, source: Source, turn: Turn): void {
  if (notice.topic === "load") {
    show(turn, "loading");
    void send(source, notice, turn);
  } else if (notice.topic === "state") show(turn, notice.state, { line: notice.line });
  else {
    if (notice.topic === "progress") {
      show(turn, "progress", {
        line: notice.payload.line,
        percent: Math.floor(100 * notice.payload.fraction),
      });
    }
    turn.emit("progress", notice);
  }
}

function verdict({ user }: Turn, outcome: Outcome | PathReport): string | undefined {
  if (!("fault" in outcome)) return undefined;
  const { fault, estimatedTime } = outcome;
  const key = !fault ? "sound" : fault.line > 0 ? "faultyLine" : "faulty";
  return user.RED._(`status.path.${key}`, { ...fault, seconds: (estimatedTime / 1000).toFixed(1) });
}

async function plan(values: Values, turn: Turn): Promise<Reply> {
  const {
    action,
    program,
    format = "segments",
    origin,
    home,
    toolLengths,
    blockDelete,
    ...settings
  } = values;
  const source =
    format === "gcode"
      ? gcodeSource(program, { origin, home, toolLengths, blockDelete })
      : segmentSource(program);
  const places = new Set<number>();
  function* scan(): Generator<void, void> {
    try {
      if (!settings.axis) yield* source.scan(places);
    } catch (error) {
      // A check comes to the same fault again, and reports it unless it finds an earlier one.
      if (action === "run" || !(error instanceof Unreadable)) throw error;
    }
  }
  const ask = (): Promise<Outcome> =>
    turn.ask(
      action === "run" ? "runPath" : "checkPath",
      { ...settings, format, places: [...places] },
      { onNotice: (notice) => turn.user.guard(() => take(notice, source, turn)) },
    );
  const outcome = await inOrder(turn, scan(), ask).finally(() => show(turn, undefined));
  return { outcome, text: verdict(turn, outcome) };
}

export default defineNode(spec, {
  async run(values, turn) {
    const { action, axis } = values;
    if (action === "run" || action === "check") return plan(values, turn);
    const outcome = await turn.ask(
      action === "pause" ? "pausePath" : "resumePath",
      { axis },
      { urgent: true },
    );
    // The same node may be showing its running path.
    return { outcome, text: turn.user.line.open > 1 ? turn.user.line.text : undefined };
  },
  overtakes: ({ action }) => action === "pause" || action === "resume",
});
