import { defineNode } from "../shared/define";
import { spec } from "./spec";

function isStop({ action }: { action: string }): boolean {
  return action === "stop-pulse";
}

export default defineNode(spec, {
  async run(values, turn) {
    const { action, channel } = values;
    const say = (key: string, pulses = 0): string => turn.user.RED._(`line.${key}`, { channel, pulses });
    if (action === "read" || action === "read-output" || action === "pulse-count") {
      const payload = await turn.ask("readGpio", { action, channel });
      const part = action === "read" ? "input" : "output";
      return {
        payload,
        text: say(action === "pulse-count" ? "counted" : `${part}.${payload}`, Number(payload)),
      };
    }
    if (action === "pulse") turn.user.line.text = say("endless");
    const outcome = await turn.ask("setGpio", { ...values, action }, { urgent: isStop(values) });
    if (action !== "pulse") return { outcome, text: say(`output.${outcome.value ?? false}`) };
    return { outcome, text: say(outcome.reason ? "aborted" : (values.train ?? "counted"), values.count) };
  },
  overtakes: isStop,
});
