// Reads a list of positions from a form, a function node, a CSV node or a file. Ambiguous input is refused.
import { decodeAs, decodeUnicode } from "../../lib/contract/decode-text";
import { refuse } from "../../lib/contract/errors";
import { phrase } from "../../lib/contract/phrase";
import type { DecimalMark } from "../../lib/store/cell-numbers";
import { CsvText, requirePlainText } from "../../lib/store/csv";
import { looksLikeJson, parseJson } from "../../lib/store/json-text";
import { keyOf } from "../../lib/store/names";
import { isHeadingName, positionsInTable } from "./columns";
import { isTypedLine, positionsInData, positionsInLine } from "./lists";

/** What Excel's plain "CSV" is saved in. Digits are the same in all of them. */
const CODE_PAGES = ["windows-1252", "big5", "gbk", "shift_jis"];

/** Only the column's heading can show the code page, and only that heading needs the right one. */
function decode(source: string | Uint8Array, column = ""): string {
  const text = decodeUnicode(source);
  if (text !== undefined) return text;
  const bytes = Buffer.from(source);
  for (const codePage of CODE_PAGES) {
    const decoded = decodeAs(codePage, bytes);
    if (decoded && keyOf(decoded).includes(keyOf(column))) return decoded;
  }
  return bytes.toString("latin1");
}

function positionsInText(text: string, column: string | undefined, decimal: DecimalMark): number[] {
  requirePlainText(text);
  if (looksLikeJson(text)) return positionsInData(parseJson(text), column, decimal);
  if (isTypedLine(text, column)) return text.trim() === "" ? [] : positionsInLine(text, decimal);
  const csv = new CsvText(text);
  // Between columns, commas need quotes around each decimal comma.
  const notSeparator = decimal === "comma" && !text.includes('"') ? "," : undefined;
  const table = (isHeadingName(column) && csv.withHeading([column])) || csv.withoutHeading(notSeparator);
  return positionsInTable(table, column, decimal);
}

/** `column` is a key, a heading, or a number from 1. */
export function positionsFrom(data: unknown, column?: string, decimal: DecimalMark = "auto"): number[] {
  const isFile = typeof data === "string" || data instanceof Uint8Array;
  const positions = isFile
    ? positionsInText(decode(data, column), column, decimal)
    : positionsInData(data, column, decimal);
  return positions.length > 0 ? positions : refuse(phrase("nodes.positionsEmpty"));
}
