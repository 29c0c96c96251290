import { refuse } from "../../lib/contract/errors";
import { number } from "../../lib/contract/fields";
import { phrase } from "../../lib/contract/phrase";
import type { RawFunction } from "../../lib/contract/raw-functions";

/** Accepts an array, its JSON with or without the brackets, or a single value. */
export function argumentList(args: unknown): unknown[] {
  if (typeof args !== "string") return args === undefined ? [] : Array.isArray(args) ? args : [args];
  for (const json of [args, `[${args}]`]) {
    try {
      const parsed: unknown = JSON.parse(json);
      if (Array.isArray(parsed)) return parsed;
    } catch {
      // Try the next spelling.
    }
  }
  refuse(phrase("nodes.argsNotList"));
}

const NUMBER = number();

/** Numbers may come as text, as a dashboard sends them. Their ranges are checked in the driver process. */
export function argumentsFor({ symbol, inputs }: RawFunction, args: unknown): unknown[] {
  const list = argumentList(args);
  if (list.length !== inputs.length) {
    const names = inputs.map(({ name }) => name).join(", ") || phrase("nodes.noArgs");
    refuse(phrase("nodes.wrongArgCount", { symbol, count: list.length, names }));
  }
  return inputs.map(({ name, type, length }, index) => {
    const value = list[index];
    const read = (one: unknown): number => NUMBER.read(`${symbol}: ${name}`, one);
    if (type === "str") return value;
    if (length === undefined) return read(value);
    return Array.isArray(value) ? Array.from(value, read) : value;
  });
}
