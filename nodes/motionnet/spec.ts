import { flagOrNumber, integer, oneOf } from "../../lib/contract/fields";
import { baudRate, slaveAddress, slaveBit, slavePort } from "../../lib/contract/io-fields";
import { MOVING_OUTPUTS, type NodeSpec } from "../shared/spec";

const ON_SLAVE = ["read", "write", "watch"];

export const spec = {
  type: "m114-motionnet",
  outputs: MOVING_OUTPUTS,
  fields: {
    action: oneOf("scan", "read", "write", "watch").default("scan"),
    ring: integer({ min: 0, max: 1 }).optional(),
    slave: slaveAddress.when("action", ...ON_SLAVE),
    port: slavePort.optional().when("action", ...ON_SLAVE),
    bit: slaveBit.optional().when("action", ...ON_SLAVE),
    value: flagOrNumber().when("action", "write"),
    safeValue: flagOrNumber().optional().when("action", "write"),
    baudRate: baudRate.optional(),
  },
} satisfies NodeSpec;
