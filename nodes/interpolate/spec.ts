import { axes, oneOf } from "../../lib/contract/fields";
import { SHAPE_FIELDS, tolerance } from "../shared/shape-fields";
import { MOTION_FIELDS, MOVING_OUTPUTS, type NodeSpec } from "../shared/spec";

export const spec = {
  type: "m114-interpolate",
  outputs: MOVING_OUTPUTS,
  fields: {
    shape: oneOf("line", "arc", "helix").default("line"),
    axis: axes(),
    ...SHAPE_FIELDS,
    direction: SHAPE_FIELDS.direction.default("cw"),
    ...MOTION_FIELDS,
    tolerance: tolerance.when("shape", "arc", "helix"),
  },
} satisfies NodeSpec;
