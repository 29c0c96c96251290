import { logic } from "../../lib/contract/card-fields";
import { axis, flag, number, oneOf } from "../../lib/contract/fields";
import { handwheelStep } from "../../lib/contract/io-fields";
import { MOVING_OUTPUTS, RAMP_FIELDS, type NodeSpec } from "../shared/spec";

export const spec = {
  type: "m114-jog",
  outputs: MOVING_OUTPUTS,
  fields: {
    axis: axis(),
    mode: oneOf("hold", "switches", "switch-steps", "handwheel").default("hold"),
    velocity: number(),
    lease: number({ min: 10, max: 60_000 }).default(500).when("mode", "hold").unlessZero("velocity"),
    step: number({ above: 0 }).when("mode", "switch-steps").unlessZero("velocity"),
    switchLogic: logic.when("mode", "switches", "switch-steps").unlessZero("velocity"),
    pulsesPerClick: handwheelStep.default(1).when("mode", "handwheel").unlessZero("velocity"),
    reversed: flag().default(false).when("mode", "handwheel").unlessZero("velocity"),
    accel: RAMP_FIELDS.accel.unlessZero("velocity"),
    decel: RAMP_FIELDS.decel.unlessZero("velocity"),
    profile: RAMP_FIELDS.profile.when("mode", "hold").unlessZero("velocity"),
  },
} satisfies NodeSpec;
