import { anything, axes, axis, flag, integer, oneOf, text, type Field } from "../../lib/contract/fields";
import { phrase } from "../../lib/contract/phrase";
import { decimalMark } from "../../lib/store/cell-numbers";
import { MOTION_FIELDS, MOVING_OUTPUTS, type NodeSpec } from "../shared/spec";

function toGo<Value>(field: Field<Value>): Field<Value | undefined> {
  return field.when("action", "go");
}

export const spec = {
  type: "m114-point",
  outputs: MOVING_OUTPUTS,
  fields: {
    action: oneOf("go", "teach", "read", "write", "list", "load").default("go"),
    point: text().when("action", "go", "teach"),
    index: toGo(integer({ min: 0 }).optional()),
    lift: toGo(axis().optional()),
    axis: axes().optional().when("action", "teach"),
    recipe: text().optional().when("action", "read", "write", "load"),
    value: anything(phrase("recipe.expected")).when("action", "write"),
    ifMissing: flag().default(false).when("action", "write"),
    decimal: decimalMark.when("action", "write"),
    format: oneOf("json", "csv").default("json").when("action", "read"),
    property: text().default("payload").when("action", "read", "list"),
    speed: toGo(MOTION_FIELDS.speed),
    accel: toGo(MOTION_FIELDS.accel),
    decel: toGo(MOTION_FIELDS.decel),
    profile: toGo(MOTION_FIELDS.profile),
    whenBusy: toGo(MOTION_FIELDS.whenBusy),
  },
} satisfies NodeSpec;
