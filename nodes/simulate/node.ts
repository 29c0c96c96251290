import { required } from "../../lib/contract/errors";
import { flag } from "../../lib/contract/fields";
import { phrase } from "../../lib/contract/phrase";
import { defineNode } from "../shared/define";
import { spec } from "./spec";

export default defineNode(spec, {
  async run({ action, signal, input, value = true, ...address }, task) {
    if (action === "set-input") {
      const level = value === null ? null : flag().read("value", value);
      return { outcome: await task.ask("simulateInput", { input: required(input, "input"), value: level }) };
    }
    if (action === "read-outputs") return { payload: await task.ask("simulatedOutputs", {}) };
    if (action === "read-triggers") {
      const { triggers, lost } = await task.ask("simulatedTriggers", {});
      const outcome = { outcome: "done" as const, positions: {}, duration: 0, lost };
      return {
        outcome,
        payload: triggers,
        text: phrase("nodes.statusPulses", { count: triggers.length + lost }),
      };
    }
    return { outcome: await task.ask("simulate", { ...address, signal: required(signal, "signal"), value }) };
  },
});
