import { axes, oneOf } from "../../lib/contract/fields";
import { MOTION_FIELDS, MOVING_OUTPUTS, type NodeSpec } from "../shared/spec";

export const spec = {
  type: "m114-home",
  outputs: MOVING_OUTPUTS,
  fields: {
    axis: axes(),
    action: oneOf("home", "search", "leave-switch", "find-index").default("home"),
    order: oneOf("in-order", "together").default("in-order"),
    ...MOTION_FIELDS,
  },
} satisfies NodeSpec;
