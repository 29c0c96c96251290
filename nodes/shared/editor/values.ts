// What a node's saved properties mean, as far as that is known before the flow runs.
import { isBlank, type Field, type Fields } from "../../../lib/contract/fields";
import { LITERAL_TYPES } from "../spec";
import { RED, type Saved } from "./red";

/** Node-RED puts an environment variable's value in place of `${NAME}` when the flow starts. */
export function isVariable(value: unknown): boolean {
  return typeof value === "string" && /^\$(\{[^}]+\}|\(\w+\))$/.test(value);
}

export function textOf(value: unknown): string {
  return typeof value === "string" ? value : value === null ? "" : (JSON.stringify(value) ?? "");
}

/** The type of a typed input, or nothing for a literal. */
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

export interface Reading extends Attempt<unknown> {
  /** "maybe" where that hangs on a value that comes later. */
  readonly applies: "yes" | "maybe" | "no";
  /** The value is not known until the flow runs. */
  readonly comesLater?: boolean;
}

export type Readings = Readonly<Record<string, Reading>>;

function applicability({ traits }: Field<unknown>, earlier: Readings): Reading["applies"] {
  const answers = Object.entries(traits.conditions ?? {}).map(([name, wanted]) => {
    const decider = earlier[name];
    if (decider?.comesLater) return "maybe";
    if (!wanted.includes(decider?.value)) return "no";
    return decider?.applies === "maybe" ? "maybe" : "yes";
  });
  return answers.includes("no") ? "no" : answers.includes("maybe") ? "maybe" : "yes";
}

function readOne(
  field: Field<unknown>,
  label: string,
  value: unknown,
  source?: string,
): Omit<Reading, "applies"> {
  if (isVariable(value)) return { comesLater: true };
  if (source === undefined || (source === "json" && isBlank(value)))
    return attempt(() => field.readSetting(label, value));
  const text = textOf(value);
  const verdict = isBlank(text)
    ? `${label} is empty. Say where its value comes from.`
    : RED.utils.validateTypedProperty(text, source, { label });
  const problem = verdict === true ? undefined : verdict;
  if (source !== "json" || problem) return { comesLater: true, problem };
  return attempt(() => field.read(label, JSON.parse(text)));
}

/** Reads each field that applies. `labelOf` names a field in the sentence of its problem. */
export function readAll(fields: Fields, saved: Saved, labelOf: (name: string) => string): Readings {
  const readings: Record<string, Reading> = {};
  for (const [name, field] of Object.entries(fields)) {
    const applies = applicability(field, readings);
    if (applies === "no") {
      readings[name] = { applies };
      continue;
    }
    const source = sourceOf(saved, name);
    const reading = readOne(field, labelOf(name), saved[name], source);
    const mayStayEmpty = applies === "maybe" && !source && isBlank(saved[name]);
    readings[name] = { ...reading, applies, problem: mayStayEmpty ? undefined : reading.problem };
  }
  return readings;
}

/** The values of the choices before a field, for which it may have other strings. */
export function earlierChoices(fields: Fields, name: string, readings: Readings): string[] {
  const names = Object.keys(fields);
  return names
    .slice(0, names.indexOf(name))
    .filter((earlier) => fields[earlier]?.traits.kind === "choice")
    .map((earlier) => textOf(readings[earlier]?.value))
    .filter((value) => value !== "");
}
