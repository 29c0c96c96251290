// Reads a list of positions as a form, a function or Node-RED's CSV node gives it. What could mean two things is refused.
import { MotionError } from "../../lib/contract/errors";
import { describeValue, number } from "../../lib/contract/fields";
import { inWords } from "../../lib/contract/phrase";

const CELL = number();
/** The first that a line holds is its separator, so that a decimal comma among semicolons splits nothing. */
const SEPARATORS = [";", "\t", ","];

function refuse(sentence: string): never {
  throw new MotionError("INVALID_INPUT", `positions ${sentence}`);
}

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
    const [one, two] = [".", ", "].map((mark) => line.replace(",", mark));
    refuse(
      `cannot be ${inWords(describeValue(line))}, which may be one number or two. Write ${one} or ${two}.`,
    );
  }
  return cellsOf(line);
}

function rowsOf(data: unknown): unknown[] {
  if (typeof data === "string") return rowsOfText(data);
  if (Array.isArray(data)) return data;
  if (!isRow(data)) return [data];
  return refuse(
    "cannot be one object. Give an array; a CSV node must be set to send a single message with all its rows.",
  );
}

/** A row that is an array has the columns 1, 2 and so on. */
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
  const under = (key: string, skipped = 0): [unknown[], number] => [
    rows.slice(skipped).map((row) => row[key]),
    skipped + 1,
  ];
  const isNumbered = Array.isArray(rows[0]);
  const names = keys
    .map((key) => (isNumbered ? Number(key) + 1 : key))
    .join(", ")
    .slice(0, 120);
  if (column === undefined) {
    if (keys.length > 1)
      refuse(`has the columns ${names}. Say which holds the positions, in the node's Column.`);
    return under(keys[0] ?? "");
  }
  const isNumber = /^\d+$/.test(column);
  const named = isNumbered ? undefined : keys.find((key) => sameName(key, column));
  const key = named ?? (isNumber ? keys[Number(column) - 1] : undefined);
  if (key !== undefined) return under(key);
  const headed = isNumber ? undefined : keys.find((each) => sameName(rows[0]?.[each], column));
  return headed === undefined
    ? refuse(`has no column ${inWords(describeValue(column))}. Choose one of ${names}.`)
    : under(headed, 1);
}

/** `column` is a name, a heading in the first row, or a number from 1. */
export function positionsFrom(data: unknown, column?: string): number[] {
  const rows = rowsOf(data);
  const isTable = rows.length > 0 && rows.every(isRow);
  const [cells, firstRow] = isTable ? pickColumn(rows, column) : [rows, 1];
  if (cells.length === 0) refuse("has no position. Give one or more.");
  // Unlike map, this also visits the gaps of a sparse array.
  return Array.from(cells, (cell, place) => {
    if (typeof cell === "number" && Number.isFinite(cell)) return cell;
    if (isTable && place + firstRow === 1 && typeof cell === "string" && /^\s*\p{L}/u.test(cell)) {
      refuse(
        `begins with ${inWords(describeValue(cell))}, which is no number. If it is a heading, give it as the node's Column.`,
      );
    }
    return CELL.read(`positions: entry ${place + firstRow}`, cell);
  });
}
