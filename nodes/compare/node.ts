import { setImmediate as nextTurn } from "node:timers/promises";
import type { NodeMessage } from "node-red";
import { MotionError, required } from "../../lib/contract/errors";
import type { ValuesOf } from "../../lib/contract/fields";
import type { ArmRequest, CompareNotice, CompareStatus, Report } from "../../lib/contract/requests/compare";
import { defineNode } from "../shared/define";
import type { Reply, Turn } from "../shared/turn";
import { positionsFrom } from "./positions";
import { spec } from "./spec";

type Values = ValuesOf<typeof spec.fields>;

function summary(report: Report | CompareStatus): string {
  if (report.state === "idle") return report.state;
  const { axis, state, count, total, missed } = report;
  return `${axis}: ${state}, ${count} of ${total}${missed > 0 ? `, ${missed} missed` : ""}`;
}

function armRequest({ positions, column, channel = 0, ...values }: Values): ArmRequest {
  const axis = required(values.axis, "axis");
  try {
    // The spec's conditions see to it that each action has its own values.
    const list = positions === undefined ? undefined : positionsFrom(positions, column);
    return { ...values, axis, channel, positions: list } as ArmRequest;
  } catch (thrown) {
    const { code, message } = MotionError.from(thrown);
    throw new MotionError(code, `${axis}: ${message}`);
  }
}

/** The message is done once the comparator is armed. What comes of the run goes out on a copy of it. */
function arm(values: Values, turn: Turn): Promise<Reply> {
  const { user } = turn;
  const { node, line, RED } = user;
  const request = armRequest(values);
  const original = RED.util.cloneMessage<NodeMessage>({ ...turn.msg, payload: undefined });
  const copy = (parts?: NodeMessage): NodeMessage => ({ ...RED.util.cloneMessage(original), ...parts });
  const outcome = { outcome: "done" as const, positions: {}, duration: 0 };
  let isArmed = false;

  /** Waits a turn of the event loop, so that "armed" has gone out first. */
  async function later(tell: () => void): Promise<void> {
    await nextTurn();
    if (!user.closed) user.guard(tell);
  }
  function tellEnd(report: Report): void {
    // The run that replaced it has the status line.
    if (report.reason !== "replaced") line.text = summary(report);
    line.refresh();
    node.send([null, copy({ topic: report.state, payload: report })]);
  }
  return new Promise((resolve, reject) => {
    const onNotice = (notice: CompareNotice): void => {
      if (notice.topic === "missed")
        return void later(() => user.fail(MotionError.revive(notice.error), copy()));
      isArmed = true;
      resolve({ outcome, text: summary(notice.report) });
    };
    turn.ask("armCompare", request, { onNotice }).then(
      (report) =>
        isArmed
          ? later(() => tellEnd(report))
          : resolve({ outcome: { ...outcome, outcome: "aborted", reason: "stopped" } }),
      (error: MotionError) => (isArmed ? later(() => user.fail(error, copy())) : reject(error)),
    );
  });
}

export default defineNode(spec, {
  async run(values, turn) {
    const { action, axis, channel, level, widthUs } = values;
    switch (action) {
      case "force":
        return { outcome: await turn.ask("forceTrigger", { channel: channel ?? 0, level, widthUs }) };
      case "cancel":
        return { outcome: await turn.ask("cancelCompare", { axis, channel }, { urgent: true }) };
      case "status": {
        const payload = await turn.ask("compareStatus", { axis, channel });
        return { payload, text: summary(payload) };
      }
      default:
        return arm(values, turn);
    }
  },
  overtakes: ({ action }) => action === "cancel",
});
