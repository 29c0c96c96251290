import { phrase } from "../../lib/contract/phrase";
import { defineNode } from "../shared/define";
import { spec } from "./spec";

/** A number may have lost digits, so any value but a string becomes "?", which the driver process refuses. */
function asText(value: unknown): string | undefined {
  return typeof value === "string" || value === undefined ? value : "?";
}

export default defineNode(spec, {
  credentials: { integratorKey: { type: "password" } },

  async run({ action, secureId, key }, task) {
    const { credentials } = task.instance.node as { credentials?: { integratorKey?: unknown } };
    const integratorKey = action === "id" ? undefined : asText(credentials?.integratorKey);
    const payload = await task.ask("license", {
      action,
      integratorKey,
      secureId: asText(secureId),
      key: asText(key),
    });
    const texts = {
      id: phrase("nodes.statusSecureId", { id: String(payload) }),
      generate: phrase("nodes.statusKeyMade"),
      check: phrase(payload ? "nodes.statusKeyValid" : "nodes.statusKeyInvalid"),
    };
    return { payload, text: texts[action] };
  },
});
