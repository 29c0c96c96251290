// Makes the small copies that the flight recorder keeps, and leaves secret keys out of them.
import type { Request } from "./protocol";
import { findRawFunction } from "./raw-functions";
import type { EntryContent } from "./record";

export const HIDDEN = "(hidden)";

const MAX_TEXT_LENGTH = 300;
const MAX_LIST_LENGTH = 16;
/** The size limit of one copy. Each character counts 1, and each value counts `VALUE_COST` more. */
const BUDGET = 1200;
const VALUE_COST = 12;

function shortText(text: string): string {
  if (text.length <= MAX_TEXT_LENGTH) return text;
  // A slice would keep the whole text in memory, and that may be a program of many megabytes.
  return `${Buffer.from(text.slice(0, MAX_TEXT_LENGTH)).toString()}… (${text.length} characters)`;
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
    const length = Math.min(value.length, MAX_LIST_LENGTH);
    while (list.length < length && budget.left > 0) list.push(summary(value[list.length], budget));
    if (list.length < value.length) list.push(`… (${value.length} in all)`);
    return list;
  }
  const entries: [string, unknown][] = [];
  // Plain values go first, so that a long program cannot use up the budget before the action is copied.
  const all = Object.entries(value).filter(([, part]) => part !== undefined);
  for (const [key, part] of [...all.filter(isPlainValue), ...all.filter((entry) => !isPlainValue(entry))]) {
    if (budget.left <= 0) break;
    entries.push([summary(key, budget) as string, summary(part, budget)]);
  }
  if (entries.length < all.length) entries.push(["…", `${all.length} in all`]);
  return Object.fromEntries(entries);
}

function isPlainValue([, value]: [string, unknown]): boolean {
  return typeof value !== "object" || value === null;
}

/** A raw call is shown only if its function is known to take no key: a misspelt call may carry one. */
export function mayHoldKey({ operation, request }: Pick<Request, "operation" | "request">): boolean {
  if (operation !== "call") return operation === "license";
  const called = (request as { function?: unknown } | undefined)?.function;
  const raw = typeof called === "string" && findRawFunction(called);
  return !raw || raw.barred === "secret";
}

export function commandEntry(kind: "command" | "unanswered", message: Request): EntryContent {
  const { id, cardNo, operation, owner, request } = message;
  const shown = mayHoldKey(message) ? HIDDEN : summary(request);
  return { kind, cardNo, id, name: operation, node: owner, request: shown };
}
