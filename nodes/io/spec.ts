import { condition } from "../../lib/contract/condition";
import { flag, number, oneOf, signalName, text } from "../../lib/contract/fields";
import { MOVING_OUTPUTS, type NodeSpec } from "../shared/spec";

const SET_OR_WAIT = ["action", "set", "wait"] as const;
const time = number({ min: 0 })
  .optional()
  .when(...SET_OR_WAIT);

export const spec = {
  type: "m114-io",
  outputs: MOVING_OUTPUTS,
  fields: {
    action: oneOf("set", "wait", "read", "watch").default("read"),
    output: signalName("output").when("action", "set"),
    value: flag().when("action", "set"),
    until: condition()
      .optional()
      .when(...SET_OR_WAIT),
    timeout: time,
    settle: time,
    alarm: text()
      .optional()
      .when(...SET_OR_WAIT),
  },
} satisfies NodeSpec;
