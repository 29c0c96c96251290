import { setImmediate as nextLoop } from "node:timers/promises";
import type { NodeMessage } from "node-red";
import { MotionError, required } from "../../lib/contract/errors";
import type { ValuesOf } from "../../lib/contract/fields";
import { phrase, type Phrase } from "../../lib/contract/phrase";
import type {
  ArmRequest,
  CompareNotice,
  CompareReport,
  CompareStatus,
} from "../../lib/contract/requests/compare";
import { defineNode } from "../shared/define";
import type { MessageTask, Reply } from "../shared/message-task";
import { positionsFrom } from "./positions";
import { spec } from "./spec";

type Values = ValuesOf<typeof spec.fields>;

const POSITIONS_PER_PART = 1000;

const STATE_KEYS = {
  armed: "nodes.statusCompareArmed",
  finished: "nodes.statusCompareFinished",
  cancelled: "nodes.statusCompareCancelled",
} as const;

function statusText(report: CompareReport | CompareStatus): Phrase {
  if (report.state === "idle") return phrase("nodes.statusCompareIdle");
  const { axis, state, count, total, missed } = report;
  const status = phrase(STATE_KEYS[state], { axis, count, total });
  return missed > 0 ? phrase("nodes.statusCompareMissed", { status, missed }) : status;
}

function armRequest({ positions, column, decimal, channel = 0, ...values }: Values): ArmRequest {
  const axis = required(values.axis, "axis");
  try {
    // The spec's conditions ensure that each action has the values that it needs.
    const list = positions === undefined ? undefined : positionsFrom(positions, column, decimal);
    return { ...values, axis, channel, positions: list } as ArmRequest;
  } catch (thrown) {
    throw MotionError.from(thrown).about(axis);
  }
}

/** One long message would hold the driver process's scan up. Nothing is awaited, so no command can get between. */
function sendListAhead(request: ArmRequest, task: MessageTask): ArmRequest {
  if (request.action !== "trigger" || request.positions.length <= POSITIONS_PER_PART) return request;
  const { axis, positions } = request;
  const total = positions.length;
  for (let from = 0; from < total; from += POSITIONS_PER_PART) {
    const part = { axis, total, from, positions: positions.slice(from, from + POSITIONS_PER_PART) };
    // The request that arms the list reports any failure.
    task.ask("loadPositions", part).catch(() => undefined);
  }
  return { ...request, positions: [], total };
}

/** The message is done once the comparator is armed. The run's result is sent later, on a copy of the message. */
function arm(values: Values, task: MessageTask): Promise<Reply> {
  const { instance } = task;
  const { node, statusLine, RED } = instance;
  const request = sendListAhead(armRequest(values), task);
  const original = RED.util.cloneMessage<NodeMessage>({ ...task.msg, payload: undefined });
  const copy = (parts?: NodeMessage): NodeMessage => ({ ...RED.util.cloneMessage(original), ...parts });
  const outcome = { outcome: "done" as const, positions: {}, duration: 0 };
  let isArmed = false;

  /** Waits for the next pass of the event loop, so that "armed" has gone out first. */
  async function later(send: () => void): Promise<void> {
    await nextLoop();
    if (!instance.closed) instance.catchErrors(send);
  }
  function sendEndReport(report: CompareReport): void {
    // After a replacement, the status line shows the new run.
    if (report.reason !== "replaced") statusLine.text = statusText(report);
    statusLine.refresh();
    node.send([null, copy({ topic: report.state, payload: report })]);
  }
  return new Promise((resolve, reject) => {
    const onNotice = (notice: CompareNotice): void => {
      if (notice.topic === "missed")
        return void later(() => instance.fail(MotionError.revive(notice.error), copy()));
      isArmed = true;
      resolve({ outcome, text: statusText(notice.report) });
    };
    task.ask("armCompare", request, { onNotice }).then(
      (report) =>
        isArmed && "state" in report
          ? later(() => sendEndReport(report))
          : resolve({
              outcome: {
                ...outcome,
                outcome: "aborted",
                reason: "stopped",
                ...("outcome" in report && report),
              },
            }),
      (error: MotionError) => (isArmed ? later(() => instance.fail(error, copy())) : reject(error)),
    );
  });
}

export default defineNode(spec, {
  async run(values, task) {
    const { action, axis, channel, level, widthUs } = values;
    switch (action) {
      case "force":
        return { outcome: await task.ask("forceTrigger", { channel: channel ?? 0, level, widthUs }) };
      case "cancel":
        return { outcome: await task.ask("cancelCompare", { axis, channel }) };
      case "status": {
        const payload = await task.ask("compareStatus", { axis, channel });
        return { payload, text: statusText(payload) };
      }
      default:
        return arm(values, task);
    }
  },
  isUrgent: ({ action }) => action === "cancel",
  isCommand: ({ action }) => action !== "cancel" && action !== "status",
});
