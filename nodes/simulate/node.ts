import { required } from "../../lib/contract/errors";
import { defineNode } from "../shared/define";
import { spec } from "./spec";

export default defineNode(spec, {
  async run({ action, signal, value = true, ...address }, turn) {
    if (action === "read-outputs") return { payload: await turn.ask("simulatedOutputs", {}) };
    if (action === "read-triggers") {
      const { triggers, lost } = await turn.ask("simulatedTriggers", {});
      const outcome = { outcome: "done" as const, positions: {}, duration: 0, lost };
      return { outcome, payload: triggers, text: `${triggers.length + lost} pulses` };
    }
    return { outcome: await turn.ask("simulate", { ...address, signal: required(signal, "signal"), value }) };
  },
});
