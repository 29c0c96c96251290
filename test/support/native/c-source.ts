import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PROTOTYPES } from "./prototypes";
import type { CParameter, Prototype } from "./prototypes";

const C_TYPE = {
  u8: "uint8_t",
  u16: "uint16_t",
  i16: "int16_t",
  u32: "uint32_t",
  i32: "int32_t",
  f32: "float",
  f64: "double",
  str: "const char *",
};

// The underscore keeps a parameter's name clear of C's own and of Windows's macros.
const variable = (name: string) => `${name}_`;

function declare({ name, type, out, length }: CParameter) {
  return `${C_TYPE[type]} ${out || length ? "*" : ""}${variable(name)}`;
}

function bytesOf({ type, length = 1 }: CParameter) {
  return `sizeof(${C_TYPE[type]}) * ${typeof length === "string" ? variable(length) : length}`;
}

function send(input: CParameter) {
  const name = variable(input.name);
  if (input.type === "str") return `put_text(${name});`;
  return input.length ? `put_block(${name}, ${bytesOf(input)});` : `put(&${name}, ${bytesOf(input)});`;
}

function define(prototype: Prototype) {
  const { symbol, parameters, inputs, outputs } = prototype;
  const body = [
    `begin(${PROTOTYPES.indexOf(prototype)});`,
    ...inputs.map(send),
    "int16_t result = exchange();",
    ...outputs.map((output) => `result = take(result, ${variable(output.name)}, ${bytesOf(output)});`),
    "return result;",
  ];
  return `EXPORT ${symbol}(${parameters.map(declare).join(", ") || "void"}) {\n  ${body.join("\n  ")}\n}\n`;
}

/** The source of a library that exports these functions and forwards them to a rig's server. */
export function librarySource(prototypes: readonly Prototype[]) {
  return [readFileSync(join(__dirname, "forward.c"), "utf8"), ...prototypes.map(define)].join("\n");
}
