// The path node's actions for work offsets and tool lengths.
import { refuse, required } from "../../lib/contract/errors";
import type { ValuesOf } from "../../lib/contract/fields";
import { phrase } from "../../lib/contract/phrase";
import type { Asker } from "../point/points";
import type { MessageTask, Reply } from "../shared/message-task";
import { MachineOffsets } from "../shared/offsets";
import type { spec } from "./spec";
import { TouchOff, type Stored } from "./touch-off";
import { hasWaitingProgram } from "./waiting-programs";

type Values = ValuesOf<typeof spec.fields>;

function change(values: Values, touchOff: TouchOff): Promise<Stored> {
  const { action, axis, latched, tool, workOffset = "G54", reference = "machine", height = 0 } = values;
  if (action === "touch-off" || action === "set-offset") {
    const request = { axis, workOffset, position: required(values.position, "position") };
    return action === "set-offset"
      ? touchOff.setOffset(request)
      : touchOff.touchOff({ ...request, tool, latched });
  }
  if (!tool) refuse(phrase("offsets.needsTool"));
  return action === "set-tool"
    ? touchOff.setTool({ tool, length: required(values.toolLength, "toolLength") })
    : touchOff.measureTool({ axis, tool, latched, reference, height });
}

export async function offsetAction(values: Values, task: MessageTask): Promise<Reply> {
  const offsets = new MachineOffsets(task.instance.RED, task.instance.link);
  if (values.action === "read-offsets") {
    await offsets.writing;
    return { payload: structuredClone(offsets.current(task.cycle)) };
  }
  const asker: Asker = {
    cycle: task.cycle,
    async ask(operation, request) {
      const answer = await task.ask(operation, request);
      // The card will know nothing of a later error, and a cycle must hold for it.
      task.reachedCard = false;
      return answer;
    },
  };
  const outcome = await change(values, new TouchOff(offsets, asker));
  const { origin, length } = outcome;
  if (!outcome.reason && hasWaitingProgram(task.instance.link))
    task.instance.warn(phrase("offsets.programWaits"));
  if (origin) return { outcome, text: phrase("offsets.statusOffset", { name: String(values.workOffset) }) };
  if (length === undefined) return { outcome };
  return { outcome, text: phrase("offsets.statusTool", { tool: String(values.tool), length }) };
}
