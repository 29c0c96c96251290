// The shape of a Function node's source: its outputs by name, and `create`, which runs once at each deploy.
import type { Outcome } from "../../lib/contract/outcome";

export interface Message {
  topic?: string;
  payload?: unknown;
  m114?: Outcome;
  error?: { message: string; code?: string };
  [property: string]: unknown;
}

export interface Environment {
  get(name: string): unknown;
}

export type Sent<Outputs extends readonly string[]> = Partial<Record<Outputs[number], Message>>;
export type Handler<Outputs extends readonly string[]> = (msg: Message) => Sent<Outputs>;

/** The properties of what came from outside, and may be anything. */
export function fieldsOf(value: unknown): Record<string, unknown> {
  return typeof value === "object" && value !== null ? (value as Record<string, unknown>) : {};
}

/** Catch puts the error's class before its sentence. */
export function sentenceOf(error: { message: string }): string {
  return error.message.replace(/^\w*Error: /, "");
}
