import { anything, oneOf } from "../../lib/contract/fields";
import { phrase } from "../../lib/contract/phrase";
import type { NodeSpec } from "../shared/spec";

export const spec = {
  type: "m114-license",
  outputs: ["done"],
  fields: {
    action: oneOf("id", "generate", "check").default("id"),
    // Not checked here: the error would show the value, which may be the integrator's key by mistake.
    secureId: anything(phrase("settings.hexDigits", { count: 16 }))
      .optional()
      .when("action", "generate"),
    key: anything(phrase("settings.hexDigits", { count: 32 })).when("action", "check"),
  },
} satisfies NodeSpec;
