import { axes, oneOf } from "../../lib/contract/fields";
import type { NodeSpec } from "../shared/spec";

export const spec = {
  type: "m114-stop",
  outputs: ["done"],
  fields: {
    axis: axes().default("all"),
    mode: oneOf("ramp", "immediate", "emergency").default("ramp"),
  },
} satisfies NodeSpec;
