import { axes, number, oneOf, text } from "../../lib/contract/fields";
import type { NodeSpec } from "../shared/spec";

export const INTERVAL = number({ min: 0, max: 86_400_000 }).default(0);

export const spec = {
  type: "m114-status",
  outputs: ["status"],
  fields: {
    report: oneOf("status", "recorder").default("status"),
    axis: axes().default("all").when("report", "status"),
    interval: INTERVAL.when("report", "status"),
    property: text().optional().when("report", "status"),
  },
} satisfies NodeSpec;
