import { anything, text } from "../../lib/contract/fields";
import { phrase } from "../../lib/contract/phrase";
import { MOVING_OUTPUTS, type NodeSpec } from "../shared/spec";

export const spec = {
  type: "m114-call",
  outputs: MOVING_OUTPUTS,
  fields: {
    function: text(),
    args: anything(phrase("settings.callInputs")).optional(),
  },
} satisfies NodeSpec;
