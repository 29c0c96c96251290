// Takes the positions from one column of a table.
import { refuse } from "../../lib/contract/errors";
import { describeValue } from "../../lib/contract/fields";
import { phrase } from "../../lib/contract/phrase";
import { looksLikeNumber, numbersOf, type DecimalMark } from "../../lib/store/cell-numbers";
import {
  findHeader,
  isEmptyText,
  isHeading,
  requireOneColumn,
  requireRegularRows,
  type Row,
  type Table,
} from "../../lib/store/table";

/** The key that a CSV node gives a column without a heading. */
const NUMBERED_KEY = /^col\d+$/;
const TOTAL =
  /^(grand |sub-?)?(totals?|sum|average|avg|mean|summe|gesamt|平均值?|合計|合计|總計|总计|小計|小计):?$/i;
const MAX_NAMES_LENGTH = 120;

export function isHeadingName(column: string | undefined): column is string {
  return column !== undefined && !/^\d+$/.test(column);
}

/** The indexes of the columns that hold anything. */
function filledColumns({ rows }: Table): number[] {
  const filled = new Set<number>();
  for (const { cells } of rows)
    cells.forEach((cell, at) => cell === undefined || isEmptyText(cell) || filled.add(at));
  return [...filled].sort((one, other) => one - other);
}

function listed(names: readonly unknown[]): string {
  return names.map(String).join(", ").slice(0, MAX_NAMES_LENGTH);
}

function namesOf(table: Table): string {
  return listed(table.keys ?? filledColumns(table).map((at) => at + 1));
}

function refuseColumn(table: Table, column: string): never {
  const hasNumber = ({ cells }: Row): boolean => cells.some((cell) => looksLikeNumber(String(cell)));
  const header = table.keys ? undefined : table.rows[table.rows.findIndex(hasNumber) - 1];
  const names = header ? listed(header.cells) : namesOf(table);
  refuse(phrase("nodes.positionsUnknownColumn", { column: describeValue(column), names }));
}

function indexByNumber(table: Table, number: number): number {
  const { keys, rows } = table;
  if (!keys) return rows.some(({ cells }) => cells.length >= number) ? number - 1 : -1;
  if (keys.every((key) => NUMBERED_KEY.test(key))) return keys.indexOf(`col${number}`);
  // Unless one row has all keys, their order is not known.
  const isOrdered = rows.some(({ cells }) => !cells.includes(undefined));
  return isOrdered && number <= keys.length ? number - 1 : -1;
}

/** `header` is the index of the row of headings, or -1. */
function locate(table: Table, column: string | undefined): { index: number; header: number } {
  const { keys = [], rows } = table;
  if (column === undefined) {
    // The words of a title above a plain list are no columns.
    if (table.separator && rows.at(-1)?.cells.length === 1)
      requireNoHeading(rows[0]?.cells.join(table.separator));
    const [index = 0, second] = filledColumns(table);
    const isAlone = second === undefined && keys.filter((key) => !NUMBERED_KEY.test(key)).length < 2;
    return isAlone
      ? { index, header: -1 }
      : refuse(phrase("nodes.positionsNeedColumn", { names: namesOf(table) }));
  }
  const isKey = keys.some((key) => isHeading(key, column));
  const header = isKey || !isHeadingName(column) ? -1 : findHeader(rows, [column]);
  const headings = rows[header]?.cells ?? keys;
  requireOneColumn(headings, column);
  const named = headings.findIndex((heading) => isHeading(heading, column));
  const index = named >= 0 || isHeadingName(column) ? named : indexByNumber(table, Number(column));
  return index < 0 ? refuseColumn(table, column) : { index, header };
}

/** Without a heading, `10,5`, `1 250` and `10,5 20,5` can each be cut into columns in two ways. */
function requireClearColumns({ rows, separator }: Table, index: number, decimal: DecimalMark): void {
  if (separator !== " " && (separator !== "," || decimal !== "auto")) return;
  const lineOf = ({ cells }: Row): string => cells.join(separator);
  const mayBeOneColumn = index === 0 && rows.every((row) => looksLikeNumber(lineOf(row)));
  const unclear = rows.find(({ cells }) =>
    mayBeOneColumn ? cells.length > 1 : cells.some((cell) => /^[+-]?\d+ +[+-]?\d+$/.test(String(cell))),
  );
  if (unclear)
    refuse(
      phrase("nodes.positionsUnclearColumns", { row: unclear.number, value: describeValue(lineOf(unclear)) }),
    );
}

function requireNoHeading(cell: unknown): void {
  if (typeof cell === "string" && /^\s*\p{L}/u.test(cell))
    refuse(phrase("nodes.positionsHeading", { value: describeValue(cell) }));
}

function requireNoTotal(last: Row | undefined): void {
  const label = last?.cells[0];
  if (last && typeof label === "string" && TOTAL.test(label.trim()))
    refuse(phrase("table.totalRow", { row: last.number, label: describeValue(label) }));
}

/** `column` is a key, a heading, or a number from 1. */
export function positionsInTable(table: Table, column: string | undefined, decimal: DecimalMark): number[] {
  const { separator } = table;
  if (table.rows.length === 0) return [];
  const { index, header } = locate(table, column);
  const rows = table.rows.slice(header + 1);
  const cells = rows.map((row) => row.cells[index]);
  if (header < 0) {
    requireNoHeading(cells[0]);
    requireClearColumns(table, index, decimal);
  }
  requireRegularRows(rows, separator, table.rows[header]);
  requireNoTotal(rows.at(-1));
  return numbersOf(cells, {
    decimal,
    separator,
    otherCells: () => rows.flatMap((row) => row.cells),
    placeOf: (at) =>
      phrase(table.keys ? "nodes.positionsEntry" : "nodes.positionsRow", { number: rows[at]?.number ?? 0 }),
  });
}
