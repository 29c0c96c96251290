// A recipe as one table: a row for each point, grid and value, and a column for each axis.
import { refuse } from "../contract/errors";
import { describeValue } from "../contract/fields";
import { phrase, type Phrase } from "../contract/phrase";
import { numbersOf, type DecimalMark } from "./cell-numbers";
import type { JsonObject } from "./json-text";
import { keyOf } from "./names";
import type { RecipeContent } from "./recipe-format";
import {
  findHeader,
  isEmptyText,
  refuseRowLength,
  requireOneColumn,
  requireRegularRows,
  type Row,
  type Table,
} from "./table";

export const NAME_HEADINGS = ["name", "point", "label"];
const NOTES = ["note", "notes", "comment", "comments", "remark", "remarks", "description", "備註", "备注"];
const CORNERS = ["corner1", "corner2", "corner3", "corner4"];
const COUNTS = ["count1", "count2"];
const RESERVED = [...NAME_HEADINGS, ...NOTES, ...CORNERS, ...COUNTS, "value"];
const MAX_COLUMNS = 256;
/** Goes before the heading of an axis that has a reserved name. */
const AXIS_PREFIX = "axis:";

// A spreadsheet runs a cell that starts like this as a formula. One that uses another separator may begin a cell
// inside our quotes. An apostrophe makes the cell text.
const FORMULA_START = /(^|[,;])(?=\s*["'=+\-@＝＋－＠])/g;
const ESCAPED_START = /(^|[,;])'(?=\s*["'=+\-@＝＋－＠])/g;
/** Without it, Excel reads the file in the computer's own code page. */
const BYTE_ORDER_MARK = "\ufeff";

type Cell = string | number | undefined;

function encodeCell(cell: Cell): string {
  if (typeof cell !== "string") return String(cell ?? "");
  const text = cell.replace(FORMULA_START, "$1'");
  return /[",;| ]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function decodeText(cell: unknown): string {
  return String(cell).trim().replace(ESCAPED_START, "$1");
}

function headingOf(axis: string): string {
  return RESERVED.includes(keyOf(axis)) || axis.startsWith(AXIS_PREFIX) ? AXIS_PREFIX + axis : axis;
}

export function recipeToCsv({ points, grids, values }: RecipeContent): string {
  const inColumns = (headings: string[], cells: readonly Cell[]): [string, Cell][] =>
    cells.map((cell, at) => [headings[at] ?? "", cell]);
  const row = (name: string, cells: [string, Cell][]): [string, Cell][] => [["name", name], ...cells];
  const rows = [
    ...[...points.values()].map(({ name, coordinates }) =>
      row(name, inColumns(Object.keys(coordinates).map(headingOf), Object.values(coordinates))),
    ),
    ...[...values.values()].map(({ name, value }) => row(name, [["value", value]])),
    ...[...grids.values()].map(({ name, corners, count }) =>
      row(name, [...inColumns(CORNERS, corners), ...inColumns(COUNTS, count)]),
    ),
  ];
  const headings = new Map([
    ["name", "name"],
    ...rows.flat().map(([heading]) => [keyOf(heading), heading] as const),
  ]);
  const cellsOf = (entries: [string, Cell][]): Cell[] => {
    const byKey = new Map(entries.map(([heading, cell]) => [keyOf(heading), cell]));
    return [...headings.keys()].map((key) => byKey.get(key));
  };
  const lines = [[...headings.values()], ...rows.map(cellsOf)].map((cells) =>
    cells.map(encodeCell).join(","),
  );
  return `${BYTE_ORDER_MARK}${lines.join("\r\n")}\r\n`;
}

interface FilledCell {
  readonly row: Row;
  readonly heading: string;
  readonly key: string;
  readonly content: unknown;
}

function isFilled(cell: unknown): boolean {
  return cell !== undefined && cell !== null && !isEmptyText(cell);
}

function placeOf({ row, heading }: FilledCell): Phrase {
  return phrase("table.cell", { row: row.number, column: describeValue(heading) });
}

/** The cells of each row below the header, without notes and empty cells. */
function filledCells(table: Table): { nameKey: string; rows: FilledCell[][] } {
  const { keys = [], separator } = table;
  const hasKeys = keys.some((key) => NAME_HEADINGS.includes(keyOf(key)));
  const headerIndex = hasKeys ? -1 : findHeader(table.rows, NAME_HEADINGS);
  const header = table.rows[headerIndex];
  const headings = (header?.cells ?? keys).map((cell) => (isFilled(cell) ? decodeText(cell) : ""));
  const headingKeys = headings.map(keyOf);
  const nameKey = NAME_HEADINGS.find((key) => headingKeys.includes(key)) ?? refuse(phrase("recipe.noHeader"));
  if (headings.length > MAX_COLUMNS) refuse(phrase("recipe.tooManyColumns", { limit: MAX_COLUMNS }));
  for (const heading of headings) if (heading !== "") requireOneColumn(headings, heading);
  const body = table.rows.slice(headerIndex + 1);
  requireRegularRows(body, separator, header);
  const width = headings.findLastIndex((heading) => heading !== "") + 1;
  const rows = body.map((row) => {
    // A row that was cut short would be a point without its last axes.
    if (row.cells.length < width) refuseRowLength(row, width);
    return row.cells
      .map((content, at) => ({ row, heading: headings[at] ?? "", key: headingKeys[at] ?? "", content }))
      .filter(({ key, content }) => isFilled(content) && !NOTES.includes(key));
  });
  return { nameKey, rows: rows.filter((cells) => cells.length > 0) };
}

export function recipeFromTable(table: Table, decimal: DecimalMark): JsonObject {
  const { nameKey, rows } = filledCells(table);
  if (rows.length === 0) refuse(phrase("recipe.noRows"));
  const unnamed = rows.flat().find(({ key }) => key === "");
  if (unnamed) refuse(phrase("recipe.noHeading", { row: unnamed.row.number }));
  const numeric = rows.flat().filter(({ key }) => key !== nameKey && !CORNERS.includes(key));
  const numbers = numbersOf(
    numeric.map(({ content }) => content),
    { decimal, separator: table.separator, placeOf: (at) => placeOf(numeric[at] as FilledCell) },
  );
  const numberIn = new Map(numeric.map((cell, at) => [cell, numbers[at]]));
  const sections = {
    points: new Map<string, unknown>(),
    grids: new Map<string, unknown>(),
    values: new Map<string, unknown>(),
  };

  for (const cells of rows) {
    const row = cells[0]?.row.number ?? 0;
    const under = (keys: readonly string[]): FilledCell[] =>
      keys.flatMap((one) => cells.filter(({ key }) => key === one));
    const name = decodeText(under([nameKey])[0]?.content ?? refuse(phrase("recipe.noName", { row })));
    const add = (section: Map<string, unknown>, entry: unknown): void => {
      if (section.has(name)) refuse(phrase("recipe.nameAgain", { row, name: describeValue(name) }));
      section.set(name, entry);
    };
    const [[value], corners, counts] = [under(["value"]), under(CORNERS), under(COUNTS)];
    const axes = cells.filter(({ key }) => ![nameKey, "value", ...CORNERS, ...COUNTS].includes(key));
    const kinds = [value, corners[0] ?? counts[0], axes[0]].filter(Boolean);
    if (kinds.length !== 1) refuse(phrase("recipe.rowKind", { row, name: describeValue(name) }));
    const axisOf = ({ heading }: FilledCell): string =>
      heading.slice(heading.startsWith(AXIS_PREFIX) ? AXIS_PREFIX.length : 0);
    if (value) add(sections.values, numberIn.get(value));
    else if (axes[0])
      add(sections.points, Object.fromEntries(axes.map((cell) => [axisOf(cell), numberIn.get(cell)])));
    else
      add(sections.grids, {
        corners: corners.map(({ content }) => decodeText(content)),
        count: counts.map((cell) => numberIn.get(cell)),
      });
  }
  return Object.fromEntries(
    Object.entries(sections).map(([section, entries]) => [section, Object.fromEntries(entries)]),
  );
}
