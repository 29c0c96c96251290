// Reads JSON that a person may have edited. An error names its place.
import { printParseErrorCode, visit } from "jsonc-parser";
import { refuse } from "../contract/errors";
import { describeValue } from "../contract/fields";
import { phrase, type TextValue } from "../contract/phrase";

export type JsonObject = Readonly<Record<string, unknown>>;

const MAX_DEPTH = 64;

/** A table's title may begin with a bracket too, but a word follows that one. */
export function looksLikeJson(text: string): boolean {
  return /^\s*(\{|\/[/*].*\r?\n\{|\[\s*[-\d[\]{"])/.test(text);
}

/** JSON.parse names no line, and of two properties with one name it keeps the last in silence. */
export function parseJson(text: string): unknown {
  const open: Set<string>[] = [];
  const begin = (): void => {
    if (open.push(new Set()) > MAX_DEPTH) refuse(phrase("store.tooDeep", { limit: MAX_DEPTH }));
  };
  const end = (): void => void open.pop();
  visit(
    text,
    {
      onObjectBegin: begin,
      onArrayBegin: begin,
      onObjectEnd: end,
      onArrayEnd: end,
      onObjectProperty(name, _offset, _length, line, column) {
        if (open.at(-1)?.has(name))
          refuse(
            phrase("store.givenTwice", { name: describeValue(name), line: line + 1, column: column + 1 }),
          );
        open.at(-1)?.add(name);
      },
      onError(code, _offset, _length, line, column) {
        const problem = printParseErrorCode(code)
          .replace(/\B[A-Z]/g, " $&")
          .toLowerCase();
        refuse(phrase("store.syntax", { line: line + 1, column: column + 1, problem }));
      },
    },
    { disallowComments: true },
  );
  return JSON.parse(text);
}

export function objectAt(path: TextValue, value: unknown): JsonObject {
  const isObject = typeof value === "object" && value !== null && !Array.isArray(value);
  return isObject
    ? (value as JsonObject)
    : refuse(phrase("store.notObject", { path, value: describeValue(value) }));
}
