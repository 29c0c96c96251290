import { axis, number, oneOf } from "../../lib/contract/fields";
import { latchCounter } from "../../lib/contract/io-fields";
import { MOVING_OUTPUTS, type NodeSpec } from "../shared/spec";

export const spec = {
  type: "m114-latch",
  outputs: [...MOVING_OUTPUTS, "armed"],
  fields: {
    axis: axis(),
    action: oneOf("read", "capture").default("read"),
    counter: latchCounter.default("feedback"),
    timeout: number({ above: 0, max: 86_400_000 }).default(10_000).when("action", "capture"),
    stop: oneOf("none", "ramp", "immediate").default("none").when("action", "capture"),
  },
} satisfies NodeSpec;
