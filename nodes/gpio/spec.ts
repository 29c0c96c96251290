import { flag, oneOf } from "../../lib/contract/fields";
import { gpioChannel, pulseCount, pulseTime } from "../../lib/contract/io-fields";
import { MOVING_OUTPUTS, type NodeSpec } from "../shared/spec";

export const spec = {
  type: "m114-gpio",
  outputs: MOVING_OUTPUTS,
  fields: {
    action: oneOf("read", "read-output", "write", "toggle", "pulse", "stop-pulse", "pulse-count").default(
      "read",
    ),
    channel: gpioChannel,
    value: flag().when("action", "write"),
    onTimeUs: pulseTime.when("action", "pulse"),
    offTimeUs: pulseTime.when("action", "pulse"),
    train: oneOf("counted", "endless").default("counted").when("action", "pulse"),
    count: pulseCount.when("train", "counted"),
  },
} satisfies NodeSpec;
