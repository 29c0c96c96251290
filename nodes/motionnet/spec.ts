import { BAUD_RATE, MOST_PORTS, RING_ADDRESSES } from "../../lib/host/card-limits";
import { flagOrNumber, integer, oneOf } from "../../lib/host/fields";
import type { NodeSpec } from "../shared/spec";

const ON_SLAVE = ["read", "write", "watch"];
/** An object lists the keys that are whole numbers first. */
const RATES = (Object.keys(BAUD_RATE) as (keyof typeof BAUD_RATE)[]).sort((a, b) => Number(a) - Number(b));

export const spec = {
  type: "m114-motionnet",
  outputs: ["done"],
  fields: {
    action: oneOf("scan", "read", "write", "watch").default("scan"),
    ring: integer({ min: 0, max: 1 }).optional(),
    slave: integer({ min: 0, max: RING_ADDRESSES - 1 }).when("action", ...ON_SLAVE),
    port: integer({ min: 0, max: MOST_PORTS - 1 })
      .optional()
      .when("action", ...ON_SLAVE),
    bit: integer({ min: 0, max: 8 * MOST_PORTS - 1 })
      .optional()
      .when("action", ...ON_SLAVE),
    value: flagOrNumber().when("action", "write"),
    safeValue: flagOrNumber().optional().when("action", "write"),
    baudRate: oneOf(...RATES).optional(),
  },
} satisfies NodeSpec;
