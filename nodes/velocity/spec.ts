import { axis, number } from "../../lib/contract/fields";
import { MOVING_OUTPUTS, RAMP_FIELDS, whenBusy, type NodeSpec } from "../shared/spec";

export const spec = {
  type: "m114-velocity",
  outputs: MOVING_OUTPUTS,
  fields: {
    axis: axis(),
    velocity: number(),
    accel: RAMP_FIELDS.accel.unlessZero("velocity"),
    decel: RAMP_FIELDS.decel.unlessZero("velocity"),
    profile: RAMP_FIELDS.profile.unlessZero("velocity"),
    whenBusy: whenBusy.default("replace").unlessZero("velocity"),
  },
} satisfies NodeSpec;
