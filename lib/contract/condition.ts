// A condition is a list of terms that must all hold: `door, not gap, z <= 1.5`.
import * as z from "zod/mini";
import { Field, parseDecimal, preprocessed } from "./fields";
import { phrase } from "./phrase";

/** An input, an output or a flag. */
export interface SignalTerm {
  readonly name: string;
  readonly on: boolean;
}

/** An axis's position, in its unit. */
export interface PositionTerm {
  readonly name: string;
  readonly comparison: "<=" | ">=";
  readonly value: number;
}

export type Term = SignalTerm | PositionTerm;
export type Condition = readonly Term[];

export const MAX_TERMS = 64;
const NEGATION = /^not\s+/i;

/** Whether a condition could name it, and would not read it as something else. */
export function isUsableName(name: string): boolean {
  return (
    Number.isNaN(Number(name)) && !/[,，<>=!&|()]|^not$|\s(and|or)\s/i.test(name) && !NEGATION.test(name)
  );
}

function parseTerm(text: string): Term | undefined {
  const [left = "", comparison, right, ...more] = text.split(/(<=|>=)/).map((part) => part.trim());
  const name = left.replace(NEGATION, "");
  if (!isUsableName(name) || more.length > 0) return undefined;
  if (comparison !== "<=" && comparison !== ">=") return { name, on: name === left };
  const value = parseDecimal(right);
  return name === left && Number.isFinite(value) ? { name, comparison, value: value as number } : undefined;
}

/** A Chinese keyboard types the wide comma. */
function parseCondition(value: unknown): Condition | undefined {
  const list: unknown = typeof value === "string" ? value.split(/[,，]/) : value;
  if (!Array.isArray(list) || list.length === 0 || list.length > MAX_TERMS) return undefined;
  const terms = list.flatMap((text) => (typeof text === "string" && parseTerm(text)) || []);
  return terms.length === list.length ? terms : undefined;
}

/** Checks only the form. `machine-names.ts` checks the names. */
export function condition(): Field<Condition> {
  const schema = preprocessed(parseCondition, z.array(z.unknown()));
  return new Field(schema, { kind: "condition", expects: phrase("names.condition") });
}

/** As the user wrote it. */
export function conditionText(terms: Condition): string {
  const textOf = (term: Term): string =>
    "on" in term ? `${term.on ? "" : "not "}${term.name}` : `${term.name} ${term.comparison} ${term.value}`;
  return terms.map(textOf).join(", ");
}
