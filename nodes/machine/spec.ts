import { number, oneOf, text } from "../../lib/contract/fields";
import { MACHINE_COMMANDS, OVERRIDE } from "../../lib/contract/machine";
import { MOVING_OUTPUTS, type NodeSpec } from "../shared/spec";
import { spec as stop } from "../stop/spec";

export const spec = {
  type: "m114-machine",
  outputs: MOVING_OUTPUTS,
  fields: {
    action: oneOf(...MACHINE_COMMANDS, "read", "watch").default("read"),
    mode: stop.fields.mode.when("action", "stop"),
    text: text().when("action", "alarm"),
    value: number(OVERRIDE).when("action", "override"),
  },
} satisfies NodeSpec;
