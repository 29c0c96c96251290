import { axes, number, text } from "../../lib/host/fields";
import type { NodeSpec } from "../shared/spec";

export const spec = {
  type: "m114-status",
  outputs: ["status"],
  fields: {
    axis: axes().default("all"),
    interval: number({ min: 0, max: 86_400_000 }).default(0),
    property: text().optional(),
  },
} satisfies NodeSpec;
