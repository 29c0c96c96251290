import { defineNode } from "../shared/define";
import { spec } from "./spec";

/** A number would have lost digits, so anything but a text is handed on as a text that is refused. */
function textOf(value: unknown): string | undefined {
  return typeof value === "string" || value === undefined ? value : "?";
}

export default defineNode(spec, {
  credentials: { integratorKey: { type: "password" } },

  async run({ action, secureId, key }, turn) {
    const { credentials } = turn.user.node as { credentials?: { integratorKey?: unknown } };
    const integratorKey = action === "id" ? undefined : textOf(credentials?.integratorKey);
    const payload = await turn.ask("license", {
      action,
      integratorKey,
      secureId: textOf(secureId),
      key: textOf(key),
    });
    const texts = {
      id: `id ${payload}`,
      generate: "key made",
      check: payload ? "key valid" : "key not valid",
    };
    return { payload, text: texts[action] };
  },
});
