// A table, from a CSV file or from the rows that a flow made. The editor uses it too.
import { refuse } from "../contract/errors";
import { describeValue } from "../contract/fields";
import { phrase } from "../contract/phrase";
import { inAscii } from "./cell-numbers";
import { keyOf } from "./names";

/** How far down a heading is looked for. */
export const TITLE_ROWS = 100;

export interface Row {
  /** From 1, as a spreadsheet shows it. */
  readonly number: number;
  readonly cells: readonly unknown[];
}

export interface Table {
  /** Without the empty ones. */
  readonly rows: readonly Row[];
  /** The keys, if the rows were objects. */
  readonly keys?: readonly string[];
  /** Only for a text of several columns. */
  readonly separator?: string;
}

export function isEmptyText(cell: unknown): boolean {
  return typeof cell === "string" && cell.trim() === "";
}

export function isRow(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

/** A null alone is more likely a value that a flow failed to find. */
function isEmptyRow(cells: readonly unknown[]): boolean {
  return cells.every((cell) => isEmptyText(cell) || (cell === null && cells.length > 1));
}

export function rowsOf(records: readonly (readonly unknown[])[]): Row[] {
  return records
    .map((cells, index) => ({ number: index + 1, cells }))
    .filter(({ cells }) => !isEmptyRow(cells));
}

/** A CSV node leaves empty cells out, so only the fullest row shows the order of the columns. */
function keysOf(objects: readonly object[]): string[] {
  const keys = new Set<string>();
  let fullest: string[] = [];
  for (const own of objects.map((object) => Object.keys(object))) {
    if (own.length > fullest.length) fullest = own;
    for (const key of own) keys.add(key);
  }
  return [...new Set([...fullest, ...keys])];
}

export function tableOf(records: readonly object[]): Table {
  if (records.every((record) => Array.isArray(record))) return { rows: rowsOf(records) };
  const keys = keysOf(records);
  const cellsOf = (record: object): unknown[] => keys.map((key) => (record as Record<string, unknown>)[key]);
  return {
    keys,
    rows: rowsOf(records.map((record) => (isEmptyRow(Object.values(record)) ? [] : cellsOf(record)))),
  };
}

export function isHeading(cell: unknown, heading: string): boolean {
  return typeof cell === "string" && keyOf(cell) === keyOf(heading);
}

/** The index of the row that has one of these headings, or -1. A title may hold the same word. */
export function findHeader(rows: readonly Row[], headings: readonly string[]): number {
  const hasHeading = (row?: Row): boolean =>
    row?.cells.some((cell) => headings.some((heading) => isHeading(cell, heading))) ?? false;
  const first = rows.slice(0, TITLE_ROWS).findIndex(hasHeading);
  const isTitle = (row?: Row): boolean =>
    row?.cells.filter((cell) => cell && !isEmptyText(cell)).length === 1;
  return isTitle(rows[first]) && hasHeading(rows[first + 1]) && !isTitle(rows[first + 1]) ? first + 1 : first;
}

export function requireOneColumn(headings: readonly unknown[], heading: string): void {
  if (headings.filter((other) => isHeading(other, heading)).length > 1)
    refuse(phrase("table.sameHeading", { heading: describeValue(heading) }));
}

/** Whether two neighbouring cells may be the halves of one number. */
function hasSplitNumber(cells: readonly unknown[]): boolean {
  const texts = cells.map((cell) => inAscii(String(cell)));
  return texts.some((text, at) => /^[+-]?[\d. ]*\d$/.test(text) && /^\d/.test(texts[at + 1] ?? ""));
}

export function refuseRowLength({ number, cells }: Row, expected: number): never {
  refuse(phrase("table.rowLength", { row: number, count: cells.length, expected }));
}

/** Refuses a row whose cells may have slipped into other columns. */
export function requireRegularRows(rows: readonly Row[], separator: string | undefined, header?: Row): void {
  if (separator === undefined) return;
  const width =
    header?.cells.length ?? rows.reduce((least, { cells }) => Math.min(least, cells.length), Infinity);
  const named = header ? header.cells.findLastIndex((cell) => !isEmptyText(cell)) + 1 : width;
  for (const row of rows) {
    const { cells } = row;
    if (cells.length === width && named === width) continue;
    const isFilledFrom = (first: number): boolean => !cells.slice(first).every(isEmptyText);
    // Spaces show no empty cell, and half a Big5 character can look like a bar.
    if (cells.length !== width && (separator === " " || separator === "|")) refuseRowLength(row, width);
    if (header && isFilledFrom(width)) refuseRowLength(row, width);
    if (separator === "," && (cells.length > width || isFilledFrom(named)) && hasSplitNumber(cells))
      refuseRowLength(row, named);
  }
}
