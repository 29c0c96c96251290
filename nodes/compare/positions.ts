// Reads a list of positions from a form, a function node or a CSV node. Ambiguous input is refused.
import { refuse } from "../../lib/contract/errors";
import { describeValue, number } from "../../lib/contract/fields";
import { phrase } from "../../lib/contract/phrase";

const CELL = number();
/** In order of priority, so that a line with semicolons is not split at a decimal comma. */
const SEPARATORS = [";", "\t", ","];

function isRow(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}

function cellsOf(line: string): string[] {
  return line.split(SEPARATORS.find((separator) => line.includes(separator)) ?? /\s+/);
}

/** One line is a list. Several lines are the rows of a table. */
function rowsOfText(text: string): unknown[] {
  const lines = text
    .split(/\r\n?|\n/)
    .map((line) => line.replace(/^ +| +$/g, ""))
    .filter((line) => line.trim() !== "");
  if (lines.length !== 1) return lines.map(cellsOf);
  const line = text.trim();
  if (/^[+-]?\d+,\d+$/.test(line)) {
    const [one, two] = [line.replace(",", "."), line.replace(",", ", ")];
    refuse(phrase("nodes.positionsAmbiguous", { value: describeValue(line), one, two }));
  }
  return cellsOf(line);
}

function rowsOf(data: unknown): unknown[] {
  if (typeof data === "string") return rowsOfText(data);
  if (Array.isArray(data)) return data;
  if (!isRow(data)) return [data];
  return refuse(phrase("nodes.positionsIsObject"));
}

function columnsOf(rows: readonly Record<string, unknown>[]): string[] {
  const keys = new Set<string>();
  for (const row of rows) for (const key of Object.keys(row)) keys.add(key);
  return [...keys];
}

function sameName(one: unknown, other: string): boolean {
  return typeof one === "string" && one.trim().toLowerCase() === other.toLowerCase();
}

/** The cells of the chosen column, and the number of the row that they start in. */
function pickColumn(
  rows: readonly Record<string, unknown>[],
  column: string | undefined,
): [unknown[], number] {
  const keys = columnsOf(rows);
  const cellsUnder = (key: string, skipped = 0): [unknown[], number] => [
    rows.slice(skipped).map((row) => row[key]),
    skipped + 1,
  ];
  const rowsAreArrays = Array.isArray(rows[0]);
  const names = keys
    .map((key) => (rowsAreArrays ? Number(key) + 1 : key))
    .join(", ")
    .slice(0, 120);
  if (column === undefined) {
    if (keys.length > 1) refuse(phrase("nodes.positionsNeedColumn", { names }));
    return cellsUnder(keys[0] ?? "");
  }
  const isNumber = /^\d+$/.test(column);
  const keyByName = rowsAreArrays ? undefined : keys.find((key) => sameName(key, column));
  const key = keyByName ?? (isNumber ? keys[Number(column) - 1] : undefined);
  if (key !== undefined) return cellsUnder(key);
  const keyByHeading = isNumber ? undefined : keys.find((each) => sameName(rows[0]?.[each], column));
  return keyByHeading === undefined
    ? refuse(phrase("nodes.positionsUnknownColumn", { column: describeValue(column), names }))
    : cellsUnder(keyByHeading, 1);
}

/** `column` is a name, a heading in the first row, or a number from 1. */
export function positionsFrom(data: unknown, column?: string): number[] {
  const rows = rowsOf(data);
  const isTable = rows.length > 0 && rows.every(isRow);
  const [cells, firstRow] = isTable ? pickColumn(rows, column) : [rows, 1];
  if (cells.length === 0) refuse(phrase("nodes.positionsEmpty"));
  // Unlike map, this also visits the gaps of a sparse array.
  return Array.from(cells, (cell, index) => {
    if (typeof cell === "number" && Number.isFinite(cell)) return cell;
    if (isTable && index + firstRow === 1 && typeof cell === "string" && /^\s*\p{L}/u.test(cell)) {
      refuse(phrase("nodes.positionsHeading", { value: describeValue(cell) }));
    }
    return CELL.read(phrase("nodes.positionsEntry", { number: index + firstRow }), cell);
  });
}
