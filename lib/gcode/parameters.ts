// A program's parameters: #1 to #5000 and #<name>, and those that tell the machine's state.
import { phrase } from "../contract/phrase";
import type { Cursor } from "./cursor";

/** A number, or a name in lower case without spaces. */
export type ParameterKey = number | string;

export const MAX_NUMBERED = 5000;
export const MAX_NAMED = 10_000;

/** A part of the machine's state that a program can read. `axis` is 0 to 3 for X, Y, Z, A. */
export type StateParameter =
  | { kind: "position"; axis: number }
  | { kind: "offset"; system: number; axis: number }
  | { kind: "system" | "tool" | "feed" | "metric" | "imperial" | "absolute" | "incremental" };

/** LinuxCNC's numbers and names. */
const STATE_PARAMETERS = new Map<ParameterKey, StateParameter>([
  [5220, { kind: "system" }],
  [5400, { kind: "tool" }],
  ["_current_tool", { kind: "tool" }],
]);
for (const kind of ["feed", "metric", "imperial", "absolute", "incremental"] as const) {
  STATE_PARAMETERS.set(`_${kind}`, { kind });
}
for (const [axis, name] of ["_x", "_y", "_z", "_a"].entries()) {
  for (const key of [name, 5420 + axis]) STATE_PARAMETERS.set(key, { kind: "position", axis });
  for (let system = 0; system < 9; system++) {
    STATE_PARAMETERS.set(5221 + 20 * system + axis, { kind: "offset", system, axis });
  }
}

export interface ParameterHost {
  /** NaN stands for a value that is not known yet. */
  stateOf(parameter: StateParameter, line: number): number;
  /** A numbered parameter was read before it was set. */
  readUnset?(name: string, line: number): void;
}

const nameOf = (key: ParameterKey): string => (typeof key === "number" ? `#${key}` : `#<${key}>`);

export class Parameters {
  private readonly values = new Map<ParameterKey, number>();
  /** A line reads the old values throughout, so its settings wait here until its end. */
  private readonly pending: [ParameterKey, number][] = [];
  private namedCount = 0;

  constructor(
    private readonly cursor: Cursor,
    private readonly host: ParameterHost,
  ) {}

  has(key: ParameterKey): boolean {
    return typeof key === "number" || this.values.has(key) || STATE_PARAMETERS.has(key);
  }

  get(key: ParameterKey): number {
    const { cursor, host } = this;
    if (Number.isNaN(key)) return NaN;
    const value = this.values.get(key);
    if (value !== undefined) return value;
    const state = STATE_PARAMETERS.get(key);
    if (state) return host.stateOf(state, cursor.line);
    if (typeof key === "string") cursor.refuse(phrase("gcode.parameterNotSet", { name: nameOf(key) }));
    this.checkNumber(key);
    host.readUnset?.(nameOf(key), cursor.line);
    return 0;
  }

  set(key: ParameterKey, value: number): void {
    if (STATE_PARAMETERS.has(key)) this.cursor.refuse(phrase("gcode.readOnly", { name: nameOf(key) }));
    this.checkNumber(key);
    this.pending.push([key, value]);
  }

  endLine(): void {
    if (this.pending.length === 0) return;
    for (const [key, value] of this.pending.splice(0)) {
      if (!this.has(key) && ++this.namedCount > MAX_NAMED) {
        this.cursor.refuse(phrase("gcode.tooManyParameters", { max: MAX_NAMED }));
      }
      this.values.set(key, value);
    }
  }

  private checkNumber(key: ParameterKey): void {
    if (typeof key === "number" && (key < 1 || key > MAX_NUMBERED || key % 1 > 0)) {
      this.cursor.refuse(phrase("gcode.noSuchParameter", { name: nameOf(key), max: MAX_NUMBERED }));
    }
  }
}
