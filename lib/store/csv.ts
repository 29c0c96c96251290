// Cuts the text of a CSV file into a table, whichever separator it has.
import { CsvError, parse } from "csv-parse/sync";
import { refuse } from "../contract/errors";
import { ignoringErrors } from "../contract/ignoring-errors";
import { phrase } from "../contract/phrase";
import { findHeader, rowsOf, TITLE_ROWS, type Row, type Table } from "./table";

/** In order of priority, so that a line with semicolons is not cut at a decimal comma. */
const SEPARATORS = [";", "\t", "|", ",", " "];
/** No plain text has this character. */
const ROW_END = "\0";
/** Excel's way to name the separator. */
const SEPARATOR_LINE = /^"?sep=(.)"?[,;\t]*\n/i;
const WORKBOOKS = ["PK\x03\x04", "\xd0\xcf\x11\xe0"];
const CTRL_Z = "\x1a";

export function requirePlainText(text: string): void {
  if (WORKBOOKS.some((start) => text.startsWith(start))) refuse(phrase("table.workbook"));
  if (text.includes(ROW_END)) refuse(phrase("table.notText"));
}

/**
 * The library builds an error for each record that is not as wide as the first, which takes seconds in a long
 * file with a title or empty rows. So it gets the whole text as one record, with a cell that marks each row's end.
 */
function parseRows(source: string, separator = "\n"): Row[] {
  const text = separator === " " ? source.replace(/ +/g, " ").replace(/^ | $/gm, "") : source;
  const record = text.split("\n").join(separator + ROW_END + separator);
  const rows: string[][] = [[]];
  try {
    // With `ltrim`, a quote after `, ` still opens a cell.
    const options = {
      delimiter: separator,
      record_delimiter: "\r",
      relax_quotes: true,
      ltrim: separator.trim() !== "",
    };
    for (const cell of parse(record, options)[0] ?? []) {
      if (cell === ROW_END) rows.push([]);
      else
        rows
          .at(-1)
          ?.push(cell.includes(ROW_END) ? cell.split(separator + ROW_END + separator).join("\n") : cell);
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const parsed = Buffer.from(record).toString("utf8", 0, Number(error.bytes));
    refuse(phrase("table.openQuote", { row: parsed.split(ROW_END).length }));
  }
  return rowsOf(rows);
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
      return header ? [{ separator, width: header.cells.length }] : [];
    });
    // A title may hold the heading as one of its words, or as its only word.
    const isCut = ({ separator, width }: (typeof headers)[number]): boolean => width > 1 && separator !== " ";
    const best = headers.find(isCut) ?? headers[0];
    return best && { separator: best.separator, rows: parseRows(this.text, best.separator) };
  }

  /** The table, cut at the first separator that makes columns. */
  withoutHeading(except?: string): Table {
    const separators = this.separators.filter((separator) => separator !== except);
    const makesColumns = (separator: string): boolean =>
      this.firstRows(separator).some(({ cells }) => cells.length > 1);
    // A comma that comes only further down must not pass for a decimal mark.
    const separator = separators.find(makesColumns) ?? separators.find((one) => one === ",");
    return { separator, rows: parseRows(this.text, separator) };
  }

  private firstRows(separator: string | undefined): Row[] {
    const sample = this.text.split("\n", TITLE_ROWS).join("\n");
    // The sample may end inside quotes.
    return (
      ignoringErrors(() => parseRows(sample, separator)) ?? parseRows(sample.replaceAll('"', ""), separator)
    );
  }
}
