// Looks up a node's strings: first in its strings.json, then in the shared one. The keys are
//   name                               in the palette
//   canvas.<value of labelBy>|default  on the canvas, with __foo__ and __fooUnit__ for each field
//   output.<name>                      an output's label
//   field.<foo>.label|unit|hint|placeholder   where __unit__ is the axis's unit
//   field.<foo>.choice.<value>         or .anyChoice with __value__, or choice.<value>
//   field.<foo>.about.<value>          the hint while the field has that value
//   field.<foo>.when.<value>.label|unit|hint  while an earlier choice has that value
import type { Saved, Translator } from "./red";

/** The shared strings are served once, in the catalogue of the package's plugin. */
const SHARED = "@pcx-m114/node-red-motion/m114-sidebar:shared.";

export class Strings {
  constructor(private readonly node: Translator) {}

  /** The first of the keys that has a string, or "". */
  optional(keys: string | readonly string[], values: Saved = {}): string {
    // Inside `replace`, i18next does not mistake a value named `count` or `context` for an option.
    const options = { replace: values, defaultValue: "" };
    const found = [keys].flat().map((key) => this.node._(key, options) || this.node._(SHARED + key, options));
    return found.find((text) => text !== "") ?? "";
  }

  text(keys: string | readonly string[], values?: Saved): string {
    const text = this.optional(keys, values);
    if (text === "") console.error(`The string ${String(keys)} is missing.`);
    return text || String(keys);
  }

  label(field: string): string {
    return this.text(`field.${field}.label`);
  }

  /** A choice's label: its own string, else the field's pattern for all choices, else a shared string. */
  choice(field: string, value: string | number): string {
    return this.text([`field.${field}.choice.${value}`, `field.${field}.anyChoice`, `choice.${value}`], {
      value,
    });
  }
}
