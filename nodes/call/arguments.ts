import { MotionError } from "../../lib/contract/errors";
import { number } from "../../lib/contract/fields";
import type { RawFunction } from "../../lib/contract/raw-functions";

/** An array, its JSON with or without the brackets, or one value alone. */
export function argumentList(args: unknown): unknown[] {
  if (typeof args !== "string") return args === undefined ? [] : Array.isArray(args) ? args : [args];
  for (const json of [args, `[${args}]`]) {
    try {
      const parsed: unknown = JSON.parse(json);
      if (Array.isArray(parsed)) return parsed;
    } catch {
      // The next form may fit.
    }
  }
  throw new MotionError("INVALID_INPUT", "args is no list. Give the inputs as an array, such as [0, 1000].");
}

const NUMBER = number();

/** Numbers may come as text, as a dashboard sends them. Their ranges are checked at the card. */
export function argumentsFor({ symbol, inputs }: RawFunction, args: unknown): unknown[] {
  const list = argumentList(args);
  if (list.length !== inputs.length) {
    const names = inputs.map(({ name }) => name).join(", ") || "none";
    const sentence = `${symbol} was given ${list.length} inputs. Give these, without the card's number: ${names}.`;
    throw new MotionError("INVALID_INPUT", sentence);
  }
  return inputs.map(({ name, type, length }, place) => {
    const value = list[place];
    const read = (one: unknown): number => NUMBER.read(`${symbol}: ${name}`, one);
    if (type === "str") return value;
    if (length === undefined) return read(value);
    return Array.isArray(value) ? Array.from(value, read) : value;
  });
}
