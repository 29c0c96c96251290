import { anything, oneOf } from "../../lib/contract/fields";
import type { NodeSpec } from "../shared/spec";

export const spec = {
  type: "m114-license",
  outputs: ["done"],
  fields: {
    action: oneOf("id", "generate", "check").default("id"),
    // A field's own refusal would show the value, which may be the integrator's key by mistake.
    secureId: anything("16 hexadecimal digits").optional().when("action", "generate"),
    key: anything("32 hexadecimal digits").when("action", "check"),
  },
} satisfies NodeSpec;
