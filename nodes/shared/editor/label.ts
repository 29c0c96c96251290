// What a node without a name is called on the canvas.
import type { NodeSpec } from "../spec";
import { axesNamed, axesOfCard, common } from "./card-axes";
import type { EditorNode, Saved } from "./red";
import { readAll, sourceOf, textOf } from "./values";
import type { Reading } from "./values";
import { Words } from "./words";

const LONGEST_VALUE = 24;

function brief(node: EditorNode, name: string, { value, comesLater }: Reading): string {
  const source = sourceOf(node, name);
  const place = source && source !== "jsonata" ? `${source}.` : "";
  const text = comesLater ? place + textOf(node[name]) : [value].flat().map(textOf).join(", ");
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text;
}

/** Fills the string `canvas.<value of labelBy>`, or else `canvas.default`, with the node's fields. */
export function canvasLabel(node: EditorNode, spec: NodeSpec, labelBy?: string): string {
  const words = new Words(node);
  const readings = readAll(spec.fields, node, (name) => name);
  if (Object.values(readings).some(({ problem }) => problem)) return words.text("name");

  const unit = common(axesNamed(axesOfCard(node.card), readings.axis?.value), "unit");
  const values: Saved = {};
  for (const [name, reading] of Object.entries(readings)) {
    const hasUnit = unit !== undefined && typeof reading.value === "number";
    values[name] = brief(node, name, reading);
    values[`${name}Unit`] = hasUnit ? words.optional(`field.${name}.unit`, { unit }) : "";
  }
  const variant = labelBy === undefined ? "" : textOf(readings[labelBy]?.value);
  const keys = [...(/^[\w-]+$/.test(variant) ? [`canvas.${variant}`] : []), "canvas.default", "name"];
  return words.text(keys, values).replace(/\s+/g, " ").trim();
}
