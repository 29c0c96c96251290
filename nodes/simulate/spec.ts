import { axes, flagOrNumber, integer, oneOf, signalName } from "../../lib/contract/fields";
import { SIGNAL_NAMES, signalsThatAddress } from "../../lib/contract/simulated-signals";
import type { NodeSpec } from "../shared/spec";

export const spec = {
  type: "m114-simulate",
  outputs: ["done"],
  fields: {
    action: oneOf("set", "set-input", "read-triggers", "read-outputs").default("set"),
    signal: oneOf(...SIGNAL_NAMES).when("action", "set"),
    axis: axes().when("signal", ...signalsThatAddress("axis")),
    channel: integer({ min: 0 }).when("signal", ...signalsThatAddress("channel")),
    slave: integer({ min: 0 }).when("signal", ...signalsThatAddress("slave")),
    input: signalName("input").when("action", "set-input"),
    value: flagOrNumber().default(true).when("action", "set", "set-input"),
  },
} satisfies NodeSpec;
