import { axes, number, oneOf } from "../../lib/contract/fields";
import type { NodeSpec } from "../shared/spec";

export const spec = {
  type: "m114-axis",
  outputs: ["done", "aborted"],
  fields: {
    axis: axes(),
    action: oneOf("enable", "disable", "reset", "set-position", "change-speed", "set-counter").default(
      "enable",
    ),
    counter: oneOf("general", "error").default("general").when("action", "set-counter"),
    source: oneOf("command", "encoder", "handwheel", "clock").default("command").when("counter", "general"),
    value: number().when("action", "set-position", "change-speed", "set-counter"),
  },
} satisfies NodeSpec;
