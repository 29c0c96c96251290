import { axes, axis, number, oneOf } from "../../lib/contract/fields";
import { MOTION_FIELDS, MOVING_OUTPUTS, type NodeSpec } from "../shared/spec";

export const spec = {
  type: "m114-move",
  outputs: MOVING_OUTPUTS,
  fields: {
    axis: axis(),
    mode: oneOf("absolute", "relative").default("absolute"),
    position: number(),
    ...MOTION_FIELDS,
    after: axes().optional(),
  },
} satisfies NodeSpec;
