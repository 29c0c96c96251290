import { phrase, type Phrase } from "../../lib/contract/phrase";
import { defineNode } from "../shared/define";
import { spec } from "./spec";

function isRead(action: string | undefined): action is "read" | "read-output" | "pulse-count" {
  return action === "read" || action === "read-output" || action === "pulse-count";
}

export default defineNode(spec, {
  async run(values, task) {
    const { action, channel } = values;
    const input = (on: unknown): Phrase =>
      phrase(on ? "nodes.statusInputOn" : "nodes.statusInputOff", { channel });
    const output = (on: unknown): Phrase =>
      phrase(on ? "nodes.statusOutputOn" : "nodes.statusOutputOff", { channel });
    const pulses = (count: unknown = 0): Phrase =>
      phrase("nodes.statusOutputPulses", { channel, count: Number(count) });
    if (isRead(action)) {
      const payload = await task.ask("readGpio", { action, channel });
      return {
        payload,
        text: { read: input, "read-output": output, "pulse-count": pulses }[action](payload),
      };
    }
    const started = phrase("nodes.statusTrainStarted", { channel });
    if (action === "pulse") task.instance.statusLine.text = started;
    const outcome = await task.ask("setGpio", { ...values, action });
    if (action !== "pulse")
      return { outcome, text: outcome.reason ? phrase("nodes.statusAborted") : output(outcome.value) };
    if (outcome.reason) return { outcome, text: phrase("nodes.statusTrainAborted", { channel }) };
    return { outcome, text: values.train === "endless" ? started : pulses(values.count) };
  },
  isUrgent: ({ action }) => action === "stop-pulse",
  isCommand: ({ action }) => !isRead(action) && action !== "stop-pulse",
});
