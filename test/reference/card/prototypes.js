// The library's prototypes, and the C exports that are made from them.
const fs = require("node:fs");
const path = require("node:path");

const C_TYPES = {
  u8: "uint8_t",
  u16: "uint16_t",
  i16: "int16_t",
  u32: "uint32_t",
  i32: "int32_t",
  f32: "float",
  f64: "double",
  str: "char",
};
const PASSINGS = ["VALUE", "IN", "OUT"];

function parameter(text) {
  const [, id, out, type, size] = text.match(/^(\w+):(out )?(\w+)(?:\[(\w+)\])?$/);
  return { id, type, size, passing: out ? "OUT" : size || type === "str" ? "IN" : "VALUE" };
}

/** The parameters of each function that the DLL exports, by its name without `_m114_`. */
const prototypes = new Map(
  ["../../fixtures/functions.tsv", "functions-extra.tsv"]
    .flatMap((file) => fs.readFileSync(path.join(__dirname, file), "utf8").trim().split(/\r?\n/).slice(1))
    .map((row) => row.split("\t"))
    .filter(([name, , , , , since]) => name.startsWith("_m114_") && since !== "none seen")
    .map(([name, , list]) => [name.slice("_m114_".length), list.split(", ").filter(Boolean).map(parameter)]),
);

function exportOf([name, parameters]) {
  const declared = parameters.map(
    ({ id, type, passing }) => `${C_TYPES[type]} ${passing === "VALUE" ? "" : "*"}${id}`,
  );
  const described = parameters.map(({ id, type, size = 1, passing }) => {
    const count = type === "str" ? `${id} ? strlen(${id}) + 1 : 0` : size;
    return `{${passing}, ${type.toUpperCase()}, ${count}, ${passing === "VALUE" ? `${id}, 0` : `0, ${id}`}}`;
  });
  return `int16_t _m114_${name}(${declared.join(", ") || "void"}) {
  return library_call("${name}", (Argument[]){${described.join(", ")}}, ${parameters.length});\n}`;
}

const exportsSource = () =>
  ['#include <string.h>\n#include "library.h"', ...[...prototypes].map(exportOf), ""].join("\n");

/** The console's command for one call. `inputs` leaves the outputs out. */
function callCommand(name, inputs) {
  const parameters = prototypes.get(name);
  if (!parameters) throw new Error(`The library has no function ${name}`);
  const left = [...inputs];
  const wanted = parameters.filter(({ passing }) => passing !== "OUT").map(({ id }) => id);
  if (wanted.length !== inputs.length) throw new Error(`${name} takes ${wanted.join(", ") || "nothing"}`);
  const words = parameters.flatMap(({ type, size = 1, passing }) => {
    const kind = [PASSINGS.indexOf(passing), Object.keys(C_TYPES).indexOf(type)];
    if (passing === "OUT") return [...kind, size];
    const values = type === "str" ? [...Buffer.from(left.shift()), 0] : [left.shift()].flat();
    return [...kind, values.length, ...values];
  });
  return ["call", name, parameters.length, ...words].join(" ");
}

module.exports = { callCommand, exportsSource, prototypes };
