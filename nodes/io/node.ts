import type { NodeMessage } from "node-red";
import { conditionText } from "../../lib/contract/condition";
import { phrase, type Phrase } from "../../lib/contract/phrase";
import type { IoRequest } from "../../lib/contract/requests/named-io";
import { defineNode } from "../shared/define";
import { spec } from "./spec";

function doneText({ output, value }: IoRequest): Phrase {
  if (output === undefined) return phrase("nodes.statusDone");
  return phrase(value ? "names.statusOn" : "names.statusOff", { name: output });
}

/** Node-RED drops a message at its tenth catch from one node. A cycle's message may time out here all day. */
function forgetCatches({ error }: NodeMessage): void {
  const source = (error as { source?: { count?: unknown } } | null | undefined)?.source;
  if (typeof source?.count === "number") source.count = 0;
}

export default defineNode(spec, {
  async start(instance) {
    // An action that comes from a message is not known yet. It is checked when the message arrives.
    const chosen = await instance.readFields({ action: spec.fields.action }).catch(() => undefined);
    if (chosen?.action !== "watch") return;
    instance.subscribe("watchIo", {}, ({ values, lost }) => {
      if (lost > 0) instance.warn(phrase("nodes.eventsLost", { count: lost }));
      instance.node.send({ payload: values, ...(lost > 0 && { m114: { lost } }) });
    });
  },
  async run({ action, ...request }, task) {
    if (action === "read" || action === "watch") return { payload: await task.ask("readIo", {}) };
    const { until } = request;
    task.instance.statusLine.text =
      until && phrase("names.statusWaiting", { condition: conditionText(until) });
    forgetCatches(task.msg);
    const outcome = await task.ask("io", request);
    return { outcome, text: outcome.reason ? phrase("nodes.statusAborted") : doneText(request) };
  },
  isCommand: ({ action }) => action !== "read" && action !== "watch",
});
