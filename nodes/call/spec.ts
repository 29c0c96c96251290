import { anything, text } from "../../lib/contract/fields";
import { MOVING_OUTPUTS, type NodeSpec } from "../shared/spec";

export const spec = {
  type: "m114-call",
  outputs: MOVING_OUTPUTS,
  fields: {
    function: text(),
    args: anything("the inputs as an array, such as [0, 1000]").optional(),
  },
} satisfies NodeSpec;
