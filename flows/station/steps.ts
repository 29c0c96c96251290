// The kinds of step that the station's flows are made of.
import { spec as io } from "../../nodes/io/spec";
import { spec as move } from "../../nodes/move/spec";
import type { NodeSpec } from "../../nodes/shared/spec";
import { motion } from "../kit/nodes";
import type { Draft } from "../kit/sheet";
import { LOADER, SPRAY } from "./cards";

type Fields = Record<string, unknown>;

const STROKE_TIMEOUT = "1500";

export function onLoader(spec: NodeSpec, name: string, fields: Fields): Draft {
  return motion(spec, name, { card: LOADER.id, ...fields });
}

export function onSpray(spec: NodeSpec, name: string, fields: Fields): Draft {
  return motion(spec, name, { card: SPRAY.id, ...fields });
}

/** `position` is a number, or the name of a value in the recipe. */
export function moveTo(name: string, axis: string, position: number | string, more: Fields = {}): Draft {
  const target = {
    position: String(position),
    positionType: typeof position === "string" ? "recipe" : "num",
  };
  return (axis.startsWith("sp") ? onSpray : onLoader)(move, name, { axis, ...target, ...more });
}

export function set(name: string, output: string, value: boolean, more: Fields = {}): Draft {
  return onLoader(io, name, { action: "set", output, value: String(value), ...more });
}

export function stroke(name: string, output: string, value: boolean, until: string, alarm: string): Draft {
  return set(name, output, value, { until, timeout: STROKE_TIMEOUT, alarm });
}

export function wait(name: string, until: string, more: Fields = {}): Draft {
  return onLoader(io, name, { action: "wait", until, ...more });
}

/** A Switch node. */
export function ask(name: string, property: string, rule: Fields): Draft {
  const outputs = { outputs: 2, outputLabels: ["yes", "no"] };
  return { type: "switch", name, property, propertyType: "msg", rules: [rule, { t: "else" }], ...outputs };
}
