// The nodes that the generated examples are made of.
import type { NodeSpec } from "../../nodes/shared/spec";
import { idOf, type Draft, type Placed, type Sheet } from "./sheet";

type Fields = Record<string, unknown>;

function axis(index: number, name: string, max: number): Fields {
  return { index, name, unit: "mm", pulsesPerUnit: 500, speed: 80, maxSpeed: 250, accel: 800, min: -2, max };
}

/** The card that most examples share. */
export const GANTRY = {
  id: "m114.gantry",
  type: "m114-card",
  name: "gantry",
  backend: "simulator",
  model: "PCE-M114GM",
  cardNo: 0,
  axes: [axis(0, "x", 300), axis(1, "y", 200), axis(2, "z", 100)],
};

/** A text that starts with `msg.` makes its field read that property. */
export function motion({ type, outputs }: NodeSpec, name: string, fields: Fields = {}): Draft {
  const node: Draft = { type, name, card: GANTRY.id, outputs: outputs.length };
  for (const [field, value] of Object.entries(fields)) {
    const property = typeof value === "string" ? /^msg\.(.+)/.exec(value)?.[1] : undefined;
    Object.assign(node, property ? { [field]: property, [`${field}Type`]: "msg" } : { [field]: value });
  }
  return node;
}

export function inject(name: string, fields: Fields = {}): Draft {
  const timing = { repeat: "", crontab: "", once: false, onceDelay: 0.1 };
  return { type: "inject", name, props: [], topic: "", ...timing, ...fields };
}

export function debug(name: string, complete: string): Draft {
  return { type: "debug", name, active: true, tosidebar: true, complete, targetType: "msg", outputs: 0 };
}

export function catcher(name: string, scope?: readonly Placed[]): Draft {
  return { type: "catch", name, scope: scope?.map(({ id }) => id) ?? null, uncaught: !scope };
}

/** Sets each property of the message from a JSONata expression. */
export function change(name: string, expressions: Record<string, string>): Draft {
  const rules = Object.entries(expressions).map(([p, to]) => ({
    t: "set",
    p,
    pt: "msg",
    to,
    tot: "jsonata",
  }));
  return { type: "change", name, rules };
}

/** The two ends of a wire that is not drawn, on the sheet of this key. */
export function link(key: string, name: string): [leave: Draft, arrive: Draft] {
  const end = (type: string, other: string): Draft => ({
    type,
    name,
    l: true,
    links: [idOf(key, other, name)],
  });
  return [{ ...end("link out", "link in"), mode: "link", outputs: 0 }, end("link in", "link out")];
}

function comment(name: string, info = ""): Draft {
  return { type: "comment", name, info, outputs: 0 };
}

/** The tab with its nodes, under the first sentence of `info`, and over a row that shows errors. */
export function tab(sheet: Sheet, label: string, info: string): object[] {
  const bottom = Math.max(...sheet.nodes.map(({ y }) => y));
  sheet.place(40, 40, comment(info.split(". ")[0] ?? info, info));
  sheet.row(40, bottom + 80, catcher("Any error"), debug("Error", "error"));
  return [{ id: sheet.id, type: "tab", label, disabled: false, info }, ...sheet.nodes];
}
