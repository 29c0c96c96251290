// The canvas label of a node that has no name.
import type { NodeSpec } from "../spec";
import { axesNamed, axesOfMachine, commonSetting } from "./card-axes";
import type { EditorNode, Saved } from "./red";
import { Strings } from "./strings";
import { readAll, sourceOf, textOf, type FieldState } from "./values";

const MAX_VALUE_LENGTH = 24;

function shortText(node: EditorNode, name: string, { value, isDynamic }: FieldState, kind?: string): string {
  const source = sourceOf(node, name);
  const prefix = source && source !== "jsonata" ? `${source}.` : "";
  const text =
    isDynamic || kind === "condition" ? prefix + textOf(node[name]) : [value].flat().map(textOf).join(", ");
  return text.length > MAX_VALUE_LENGTH ? `${text.slice(0, MAX_VALUE_LENGTH)}…` : text;
}

/** Fills the string `canvas.<value of labelBy>`, or else `canvas.default`, with the node's fields. */
export function canvasLabel(node: EditorNode, spec: NodeSpec, labelBy?: string): string {
  const strings = new Strings(node);
  const states = readAll(spec.fields, node, (name) => name);
  if (Object.values(states).some(({ problem }) => problem)) return strings.text("name");

  const unit = commonSetting(axesNamed(axesOfMachine(node.card), states.axis?.value), "unit");
  const values: Saved = {};
  for (const [name, state] of Object.entries(states)) {
    const hasUnit = unit !== undefined && typeof state.value === "number";
    values[name] = shortText(node, name, state, spec.fields[name]?.traits.kind);
    values[`${name}Unit`] = hasUnit ? strings.optional(`field.${name}.unit`, { unit }) : "";
  }
  const variant = labelBy === undefined ? "" : textOf(states[labelBy]?.value);
  const keys = [...(/^[\w-]+$/.test(variant) ? [`canvas.${variant}`] : []), "canvas.default", "name"];
  return strings.text(keys, values).replace(/\s+/g, " ").trim();
}
