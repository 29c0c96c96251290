import { allAxes } from "../../lib/client/routing";
import type { ValuesOf } from "../../lib/contract/fields";
import type { Outcome } from "../../lib/contract/outcome";
import { phrase, type Phrase, type TextValue } from "../../lib/contract/phrase";
import { COORD_NAMES } from "../../lib/contract/program";
import type { OffsetNotice, PathNotice, PathReport } from "../../lib/contract/requests/path";
import { defineNode } from "../shared/define";
import type { MessageTask, Reply } from "../shared/message-task";
import type { NodeInstance } from "../shared/node-instance";
import { MachineOffsets } from "../shared/offsets";
import { gcodeSource } from "./gcode";
import { offsetAction } from "./offset-actions";
import { ProgramOffsets } from "./program-offsets";
import { ReachedLine } from "./reached-line";
import { segmentSource } from "./segments";
import { ProgramError, runInSlices, sendProgram, withWarnings, type ProgramSource } from "./source";
import { spec } from "./spec";
import { setWaiting } from "./waiting-programs";

type Values = ValuesOf<typeof spec.fields>;

/** The last unfinished search of each node for the axes that a program uses. The node's next program waits for it. */
const axisSearches = new WeakMap<NodeInstance, Promise<unknown>>();

/** Runs `then` after this search and the searches of the node's earlier messages. */
function afterAxisSearch(
  task: MessageTask,
  search: Generator<void, void>,
  then: () => Promise<Outcome>,
): Promise<Outcome> {
  const { instance } = task;
  const wait = axisSearches.get(instance)?.then(() => runInSlices(search, task)) ?? runInSlices(search, task);
  if (!wait) return then();
  const outcome = wait.then(then);
  const searchEnded: Promise<unknown> = wait
    .catch(() => undefined)
    .then(() => axisSearches.get(instance) === searchEnded && axisSearches.delete(instance));
  axisSearches.set(instance, searchEnded);
  return outcome;
}

function showStatus({ instance }: MessageTask, text: Phrase | undefined): void {
  instance.statusLine.text = text;
  instance.statusLine.refresh();
}

function onNotice(notice: Exclude<PathNotice, OffsetNotice>, source: ProgramSource, task: MessageTask): void {
  if (notice.topic === "load") {
    showStatus(task, phrase("nodes.statusPathLoading"));
    void sendProgram(source, notice, task).then(() => {
      for (const { message } of source.warnings?.() ?? []) task.instance.node.warn(message);
    });
  } else if (notice.topic === "warning") task.instance.node.warn(notice.warning.message);
  else if (notice.topic === "state") {
    const { state, line } = notice;
    if (state === "running") showStatus(task, phrase("nodes.statusPathRunning"));
    else
      showStatus(
        task,
        phrase(state === "paused" ? "nodes.statusPathPaused" : "nodes.statusPathWaiting", { line }),
      );
  } else if (notice.topic !== "failed") {
    if (notice.topic === "progress") {
      const { line, fraction } = notice.payload;
      showStatus(task, phrase("nodes.statusPathProgress", { line, percent: Math.floor(100 * fraction) }));
    }
    task.emit("progress", task.cycle === undefined ? notice : { ...notice, m114Cycle: task.cycle });
  }
}

function checkResultText(outcome: Outcome | PathReport): TextValue | undefined {
  if (!("fault" in outcome)) return undefined;
  const { fault, estimatedTime } = outcome;
  if (!fault) return phrase("nodes.statusPathValid", { seconds: (estimatedTime / 1000).toFixed(1) });
  return fault.line > 0
    ? phrase("nodes.statusPathFault", { code: fault.code, line: fault.line })
    : fault.code;
}

async function runOrCheck(values: Values, task: MessageTask): Promise<Reply> {
  const {
    action,
    program,
    format = "segments",
    origin,
    home,
    toolLengths,
    blockDelete,
    sWords,
    startLine,
    safeHeight,
    ...settings
  } = values;
  const gcodeSettings = { origin, home, toolLengths, blockDelete, sWords, startLine, safeHeight };
  const { RED, link } = task.instance;
  const offsets = new MachineOffsets(RED, link);
  const source =
    format === "gcode" ? gcodeSource(program, gcodeSettings, offsets, task.cycle) : segmentSource(program);
  const coords = new Set<number>();
  function* findAxes(): Generator<void, void> {
    try {
      if (!settings.axis) yield* source.findAxes(coords, action === "check");
    } catch (error) {
      // A check meets this error again later, and reports it unless it finds an earlier one.
      if (action === "run" || !(error instanceof ProgramError)) throw error;
    }
  }
  const stored = new ProgramOffsets(offsets, task);
  const reached = new ReachedLine(startLine);
  function receive(notice: PathNotice): void {
    reached.note(notice);
    if (notice.topic === "state" && format === "gcode") setWaiting(task, notice.state === "waiting");
    if (notice.topic === "offset") stored.add(notice);
    else onNotice(notice, source, task);
  }
  const ask = (): Promise<Outcome> =>
    task.ask(
      action === "run" ? "runPath" : "checkPath",
      { ...settings, format, coords: [...coords] },
      { onNotice: (notice) => task.instance.catchErrors(() => receive(notice)) },
    );
  const outcome = await afterAxisSearch(task, findAxes(), ask)
    .catch((error: unknown) => {
      throw reached.addToError(error);
    })
    .finally(() => {
      setWaiting(task, false);
      showStatus(task, undefined);
    });
  if (outcome.outcome === "done") await stored.all();
  if (action === "run") return { outcome: reached.addTo(outcome) };
  return {
    outcome: "fault" in outcome ? withWarnings(outcome as PathReport, source) : outcome,
    text: checkResultText(outcome),
  };
}

async function pauseAll(task: MessageTask): Promise<void> {
  await task.ask("pausePath", { axis: allAxes(task.instance.link.members) });
}

export default defineNode(spec, {
  async run(values, task) {
    const { action, axis } = values;
    if (action === "run" || action === "check") return runOrCheck(values, task);
    if (action !== "pause" && action !== "resume") return offsetAction(values, task);
    const outcome = await task.ask(action === "pause" ? "pausePath" : "resumePath", { axis });
    // If this node is also running the path, keep the path's status text.
    const { pendingCount, text } = task.instance.statusLine;
    return { outcome, text: pendingCount > 1 ? text : undefined };
  },
  isUrgent: ({ action }) => action === "pause" || action === "resume",
  isCommand: ({ action }) => action !== "check" && action !== "pause" && action !== "read-offsets",
  movedAxes: ({ action = "run", axis }) => (action === "run" ? (axis ?? COORD_NAMES) : undefined),
  stopAnyway: ({ action }, task) => (action === "pause" ? pauseAll(task) : undefined),
});
