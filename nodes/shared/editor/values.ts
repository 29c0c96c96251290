// Reads and validates a node's saved properties, as far as possible before the flow runs.
import { isBlank, type Field, type Fields } from "../../../lib/contract/fields";
import { inWords, phrase } from "../../../lib/contract/phrase";
import { LITERAL_TYPES } from "../spec";
import { RED, type Saved } from "./red";

/** Node-RED puts an environment variable's value in place of `${NAME}` when the flow starts. */
export function isVariable(value: unknown): boolean {
  return typeof value === "string" && /^\$(\{[^}]+\}|\(\w+\))$/.test(value);
}

export function isObject(value: unknown): value is Saved {
  return typeof value === "object" && value !== null;
}

export function textOf(value: unknown): string {
  return typeof value === "string" ? value : value === null ? "" : (JSON.stringify(value) ?? "");
}

/** The type of a typed input, or undefined for a literal. */
export function sourceOf(saved: Saved, name: string): string | undefined {
  const type = textOf(saved[`${name}Type`]);
  return LITERAL_TYPES.includes(type) ? undefined : type;
}

export interface Attempt<Value> {
  readonly value?: Value;
  readonly problem?: string;
}

export function attempt<Value>(read: () => Value): Attempt<Value> {
  try {
    return { value: read() };
  } catch (error) {
    return { problem: error instanceof Error ? error.message : String(error) };
  }
}

export interface FieldState extends Attempt<unknown> {
  /** Whether the field is used. "maybe" if that depends on a dynamic field. */
  readonly applies: "yes" | "maybe" | "no";
  /** The value comes from a message, a context or the environment when the flow runs. */
  readonly isDynamic?: boolean;
}

export type FieldStates = Readonly<Record<string, FieldState>>;

function applicability({ traits }: Field<unknown>, earlier: FieldStates): FieldState["applies"] {
  const answers = Object.entries(traits.conditions ?? {}).map(([name, wanted]) => {
    const other = earlier[name];
    if (other?.isDynamic) return "maybe";
    if (!wanted.includes(other?.value)) return "no";
    return other?.applies === "maybe" ? "maybe" : "yes";
  });
  return answers.includes("no") ? "no" : answers.includes("maybe") ? "maybe" : "yes";
}

function readOne(
  field: Field<unknown>,
  label: string,
  value: unknown,
  source?: string,
): Omit<FieldState, "applies"> {
  if (isVariable(value)) return { isDynamic: true };
  if (source === undefined || (source === "json" && isBlank(value)))
    return attempt(() => field.readSetting(label, value));
  const text = textOf(value);
  const result = isBlank(text)
    ? inWords(phrase("settings.noSource", { label }))
    : source === "recipe" || RED.utils.validateTypedProperty(text, source, { label });
  const problem = result === true ? undefined : result;
  if (source !== "json" || problem) return { isDynamic: true, problem };
  return attempt(() => field.read(label, JSON.parse(text)));
}

/** Reads each field that applies. `labelOf` gives the field's name for error messages. */
export function readAll(fields: Fields, saved: Saved, labelOf: (name: string) => string): FieldStates {
  const states: Record<string, FieldState> = {};
  for (const [name, field] of Object.entries(fields)) {
    const applies = applicability(field, states);
    if (applies === "no") {
      states[name] = { applies };
      continue;
    }
    const source = sourceOf(saved, name);
    const state = readOne(field, labelOf(name), saved[name], source);
    const mayStayEmpty = applies === "maybe" && !source && isBlank(saved[name]);
    states[name] = { ...state, applies, problem: mayStayEmpty ? undefined : state.problem };
  }
  return states;
}

/** The values of the choice fields that come before the field `name`. */
export function earlierChoices(fields: Fields, name: string, states: FieldStates): string[] {
  const names = Object.keys(fields);
  return names
    .slice(0, names.indexOf(name))
    .filter((earlier) => fields[earlier]?.traits.kind === "choice")
    .map((earlier) => textOf(states[earlier]?.value))
    .filter((value) => value !== "");
}
