// Makes the small copies that the flight recorder keeps, and leaves keys out of them.
import { FUNCTION_NAMES, FUNCTIONS, symbolOf } from "../driver/functions";
import type { FunctionSpec } from "../driver/parameters";
import type { Request } from "./protocol";
import type { Note } from "./record";

export const HIDDEN = "(hidden)";

const LONGEST_TEXT = 300;
const LONGEST_LIST = 16;
/** What one copy may hold in all: a character costs 1, and any value `VALUE_COST` more. */
const BUDGET = 1200;
const VALUE_COST = 12;

function shortText(text: string): string {
  if (text.length <= LONGEST_TEXT) return text;
  // A slice would keep the whole text alive, and that may be a program of many megabytes.
  return `${Buffer.from(text.slice(0, LONGEST_TEXT)).toString()}… (${text.length} characters)`;
}

/** A copy of bounded size, however long or deep the value is. */
export function summary(value: unknown, budget = { left: BUDGET }): unknown {
  budget.left -= VALUE_COST;
  if (typeof value === "string") {
    const text = shortText(value);
    budget.left -= text.length;
    return text;
  }
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) {
    const list: unknown[] = [];
    const length = Math.min(value.length, LONGEST_LIST);
    while (list.length < length && budget.left > 0) list.push(summary(value[list.length], budget));
    if (list.length < value.length) list.push(`… (${value.length} in all)`);
    return list;
  }
  const entries: [string, unknown][] = [];
  // What is short goes first, so that a program cannot crowd out the action beside it.
  const all = Object.entries(value).filter(([, part]) => part !== undefined);
  for (const [key, part] of [...all.filter(isFlat), ...all.filter((entry) => !isFlat(entry))]) {
    if (budget.left <= 0) break;
    entries.push([summary(key, budget) as string, summary(part, budget)]);
  }
  if (entries.length < all.length) entries.push(["…", `${all.length} in all`]);
  return Object.fromEntries(entries);
}

function isFlat([, value]: [string, unknown]): boolean {
  return typeof value !== "object" || value === null;
}

const WITHOUT_KEYS = new Set(
  FUNCTION_NAMES.filter(
    (name) => !(FUNCTIONS[name] as FunctionSpec).parameters.some(({ secret }) => secret),
  ).flatMap((name) => [name, symbolOf(name)]),
);

/** A raw call is shown only if its function is known to take no key: a misspelt name still comes with one. */
export function mayHoldKey({ operation, request }: Pick<Request, "operation" | "request">): boolean {
  if (operation !== "call") return operation === "license";
  const called = (request as { function?: unknown } | undefined)?.function;
  return typeof called !== "string" || !WITHOUT_KEYS.has(called.trim().toLowerCase());
}

export function commandNote(kind: "command" | "unanswered", message: Request): Note {
  const { id, cardNo, operation, owner, request } = message;
  const shown = mayHoldKey(message) ? HIDDEN : summary(request);
  return { kind, cardNo, id, name: operation, node: owner, request: shown };
}
