// Builds the C library of stand-in.c, and reads its log.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { FUNCTION_NAMES, FUNCTIONS, symbolOf } from "../lib/driver/functions";
import type { FunctionSpec, Parameter } from "../lib/driver/parameters";

/** What the log holds. Times are in ms. */
const KINDS = [
  "idled", // how long an axis had rested before a move
  "stopped", // when a moving axis was stopped
  "reacted", // how long an input waited for its output
  "fed", // how long a path's move takes
  "reserve", // how much motion the queue still held when that came
  "starved", // how long the queue had been empty at speed
  "unscanned", // how long the moving axis 3 of card 0 was not read, where that is over 1 ms
  "worked", // how much of that time its reader was using the CPU
  "switched", // the count of the moving axis 0 when output 3 was written
] as const;
export type Kind = (typeof KINDS)[number];

const LOG_ENTRIES = 100_000;
const ENTRY_NUMBERS = 3;
const HEADER_BYTES = 8;

/** The stand-in's cards are M114s below this number, and M118s from it on. */
export const FIRST_M118 = 4;

function declare({ type, direction, length }: Parameter, place: number): string {
  const scalar =
    type === "f32"
      ? "float"
      : type === "f64"
        ? "double"
        : `${type.startsWith("u") ? "u" : ""}int${type.slice(1)}_t`;
  if (type === "str") return `const char *p${place}`;
  return `${scalar} ${direction === "out" || length !== undefined ? "*" : ""}p${place}`;
}

/** Every function is declared from the table, so the compiler holds the written ones to it. The rest do nothing. */
function source(logFile: string): string {
  const written = readFileSync(join(__dirname, "stand-in.c"), "utf8");
  const functions = FUNCTION_NAMES.map((name) => {
    const { parameters }: FunctionSpec = FUNCTIONS[name];
    const start = `int16_t ${symbolOf(name)}(`;
    const head = `${start}${parameters.map(declare).join(", ") || "void"})`;
    return written.includes(start) ? `${head};` : `${head} { return 0; }`;
  });
  const kinds = KINDS.map((kind) => kind.toUpperCase()).join(", ");
  return [
    "#include <stdint.h>",
    `#define LOG_FILE ${JSON.stringify(logFile)}`,
    `enum { ${kinds}, LOG_ENTRIES = ${LOG_ENTRIES}, FIRST_M118 = ${FIRST_M118} };`,
    ...functions,
    written,
  ].join("\n");
}

export class StandIn {
  readonly path: string;
  private readonly logFile: string;

  constructor(folder: string) {
    this.path = join(folder, "stand-in.so");
    this.logFile = join(folder, "stand-in.log");
    writeFileSync(this.logFile, Buffer.alloc(HEADER_BYTES + LOG_ENTRIES * ENTRY_NUMBERS * 8));
    execFileSync("cc", ["-O2", "-shared", "-fPIC", "-x", "c", "-", "-o", this.path, "-lm"], {
      input: source(this.logFile),
    });
  }

  clearLog(): void {
    writeFileSync(this.logFile, Buffer.alloc(HEADER_BYTES), { flag: "r+" });
  }

  logged(kind: Kind, card = 0): number[] {
    const log = readFileSync(this.logFile);
    const count = Number(log.readBigUInt64LE());
    if (count > LOG_ENTRIES) throw new Error(`The stand-in's log of ${LOG_ENTRIES} entries ran over.`);
    const cell = (entry: number, column: number): number =>
      log.readDoubleLE(HEADER_BYTES + (entry * ENTRY_NUMBERS + column) * 8);
    return Array.from({ length: count }, (_, entry) => entry)
      .filter((entry) => cell(entry, 0) === KINDS.indexOf(kind) && cell(entry, 1) === card)
      .map((entry) => cell(entry, 2));
  }
}
