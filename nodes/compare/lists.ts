// Reads the positions that need no CSV reader: an array, or one typed line. The editor uses it too.
import { refuse } from "../../lib/contract/errors";
import { describeValue, number } from "../../lib/contract/fields";
import { phrase, type Phrase } from "../../lib/contract/phrase";
import { inAscii, looksLikeNumber, numbersOf, type DecimalMark } from "../../lib/store/cell-numbers";
import { isRow, tableOf } from "../../lib/store/table";
import { positionsInTable } from "./columns";

const NUMBER = number();
/** A space that does not break is a thousands separator. */
const SPACES = /[ \u3000]+/;

function placeOf(index: number): Phrase {
  return phrase("nodes.positionsEntry", { number: index + 1 });
}

export function isTypedLine(text: string, column: string | undefined): boolean {
  return column === undefined && !/^[[{]|["\r\n]/.test(text.trim());
}

/** Refuses `10,5`, `1,250.5` and `10,5, 12,5`, and the `000` of `1,000,000`. */
function requireClearList(line: string, cells: readonly string[]): void {
  const parts = line.split(/, +/);
  const isPair = (part: string): boolean => /^[+-]?(\d+,\d+|[1-9]\d{0,2},\d{3}\.\d+)$/.test(part);
  const value =
    (parts.every(looksLikeNumber) ? parts.find(isPair) : undefined) ??
    (cells.some((cell) => /^0\d\d(\.|$)/.test(cell)) && looksLikeNumber(line) ? line : undefined);
  if (value === undefined) return;
  const one = /^[+-]?\d+,\d+$/.test(value) ? value.replace(",", ".") : value.replace(/[, ]/g, "");
  refuse(
    phrase("nodes.positionsAmbiguous", {
      value: describeValue(value),
      one,
      two: value.replace(/[, ]/g, ", "),
    }),
  );
}

export function positionsInLine(text: string, decimal: DecimalMark): number[] {
  const line = inAscii(text)
    .replace(/[，、]/g, ",")
    .replaceAll("；", ";");
  const separators = [";", "\t", "|", decimal === "comma" ? ", " : ","];
  const cells = line.split(separators.find((separator) => line.includes(separator)) ?? SPACES).map(inAscii);
  if (decimal === "comma") return numbersOf(cells, { decimal, placeOf });
  if (decimal === "auto") requireClearList(line, cells);
  return cells.map((cell, index) => NUMBER.read(placeOf(index), cell));
}

export function positionsInData(data: unknown, column: string | undefined, decimal: DecimalMark): number[] {
  if (isRow(data) && !Array.isArray(data)) refuse(phrase("nodes.positionsIsObject"));
  const entries: unknown[] = Array.isArray(data) ? Array.from(data) : [data];
  return entries.every(isRow)
    ? positionsInTable(tableOf(entries), column, decimal)
    : numbersOf(entries, { decimal, placeOf });
}
