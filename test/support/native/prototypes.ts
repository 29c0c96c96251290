// TPM's prototypes as the fixture gives them. Nothing here comes from the product's own table.
import { readFileSync } from "node:fs";
import { join } from "node:path";

export interface CParameter {
  name: string;
  type: "u8" | "u16" | "i16" | "u32" | "i32" | "f32" | "f64" | "str";
  out: boolean;
  /** For an array: its length, or the name of the parameter that gives it. */
  length?: number | string;
}

export interface Prototype {
  symbol: string;
  /** As the product and the simulator call it: `get_position`, `mnet_close`. */
  name: string;
  parameters: CParameter[];
  inputs: CParameter[];
  outputs: CParameter[];
  returns: string;
  stackBytes?: number;
  exportedSince: string;
}

export function nameOf(symbol: string) {
  return symbol.replace(/^_(m114_)?/, "");
}

function readParameter(text: string): CParameter {
  const match = /^(\w+):(out )?(u8|u16|i16|u32|i32|f32|f64|str)(?:\[(\w+)\])?$/.exec(text);
  if (!match) throw new Error(`functions.tsv: cannot read the parameter "${text}".`);
  const [, name, out, type, length] = match;
  return { name, type: type as CParameter["type"], out: Boolean(out), length: Number(length) || length };
}

function readPrototype(line: string): Prototype {
  const [symbol, , list, returns, stackBytes, exportedSince] = line.split("\t");
  const parameters = list ? list.split(", ").map(readParameter) : [];
  return {
    symbol,
    name: nameOf(symbol),
    parameters,
    inputs: parameters.filter(({ out }) => !out),
    outputs: parameters.filter(({ out }) => out),
    returns,
    stackBytes: stackBytes === "-" ? undefined : Number(stackBytes),
    exportedSince,
  };
}

export const PROTOTYPES = readFileSync(join(__dirname, "../../fixtures/functions.tsv"), "utf8")
  .trim()
  .split(/\r?\n/)
  .slice(1)
  .map(readPrototype);

/** What the library's build of February 2015 lacks, for the rig's `without`. */
export const NOT_IN_OLDEST_BUILD = PROTOTYPES.filter(({ exportedSince }) => exportedSince !== "2015-02").map(
  ({ symbol }) => symbol,
);
