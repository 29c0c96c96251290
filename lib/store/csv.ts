// Cuts the text of a CSV file into a table, whichever separator it has.
import { CsvError, parse } from "csv-parse/sync";
import { refuse } from "../contract/errors";
import { ignoringErrors } from "../contract/ignoring-errors";
import { phrase } from "../contract/phrase";
import { findHeader, rowsOf, TITLE_ROWS, type Row, type Table } from "./table";

/** In order of priority, so that a line with semicolons is not cut at a decimal comma. */
const SEPARATORS = [";", "\t", "|", ",", " "];
/** For a file of one column. `CsvText` refuses a text that has this character. */
const NO_SEPARATOR = "\0";
/** Excel's way to name the separator. */
const SEPARATOR_LINE = /^"?sep=(.)"?[,;\t]*\n/i;
const WORKBOOKS = ["PK\x03\x04", "\xd0\xcf\x11\xe0"];
const CTRL_Z = "\x1a";

export function requirePlainText(text: string): void {
  if (WORKBOOKS.some((start) => text.startsWith(start))) refuse(phrase("table.workbook"));
  if (text.includes(NO_SEPARATOR)) refuse(phrase("table.notText"));
}

export class CsvText {
  private readonly text: string;
  private readonly separators: readonly string[];

  constructor(source: string) {
    requirePlainText(source);
    const text = (source.endsWith(CTRL_Z) ? source.slice(0, -1) : source).replace(/\r\n?/g, "\n");
    const named = SEPARATOR_LINE.exec(text)?.[1];
    // A spreadsheet does not count that line as a row either.
    this.text = text.replace(SEPARATOR_LINE, "");
    this.separators = named ? [named] : SEPARATORS.filter((separator) => text.includes(separator));
  }

  /** The table, cut so that a row has one of these headings. Undefined if no separator gives that. */
  withHeading(headings: readonly string[]): Table | undefined {
    const headers = [undefined, ...this.separators].flatMap((separator) => {
      const rows = this.firstRows(separator);
      const header = rows[findHeader(rows, headings)];
      return header ? [{ separator, number: header.number, width: header.cells.length }] : [];
    });
    // A title may hold the heading as one of its words, or as its only word.
    const isCut = ({ separator, width }: (typeof headers)[number]): boolean => width > 1 && separator !== " ";
    const best = headers.find(isCut) ?? headers[0];
    return best && this.cutAt(best.separator, best.width);
  }

  /** The table, cut at the first separator that makes columns. */
  withoutHeading(except?: string): Table {
    const widthWith = (separator: string): number =>
      Math.max(1, ...this.firstRows(separator).map(({ cells }) => cells.length));
    const separator = this.separators.find((one) => one !== except && widthWith(one) > 1);
    // A comma that comes only further down must not pass for a decimal mark.
    const fallback = this.separators.find((one) => one !== except && one === ",");
    return this.cutAt(separator ?? fallback, separator ? widthWith(separator) : 1);
  }

  private cutAt(separator: string | undefined, width: number): Table {
    try {
      return { separator, rows: this.parse(separator, width) };
    } catch (error) {
      if (!(error instanceof CsvError)) throw error;
      // The count includes the record that `parse` adds.
      return refuse(phrase("table.openQuote", { row: Number(error.records) }));
    }
  }

  private firstRows(separator: string | undefined): Row[] {
    const rows: string[][] = [];
    ignoringErrors(() => this.parse(separator, 1, (cells) => rows.push(cells)));
    return rowsOf(rows.slice(1));
  }

  private parse(separator: string | undefined, width: number, sample?: (cells: string[]) => void): Row[] {
    const delimiter = separator ?? NO_SEPARATOR;
    const text = separator === " " ? this.text.replace(/ +/g, " ").replace(/^ | $/gm, "") : this.text;
    // The library is slow on each record that is not as wide as the first, and the first may be a title.
    const records = parse(`${delimiter.repeat(width - 1)}\n${text}`, {
      delimiter,
      record_delimiter: "\n",
      relax_column_count: true,
      relax_quotes: true,
      // So that a quote after `, ` still opens a cell.
      ltrim: delimiter.trim() !== "",
      ...(sample && { to: TITLE_ROWS, on_record: (cells: string[]) => (sample(cells), cells) }),
    });
    return rowsOf(records.slice(1));
  }
}
