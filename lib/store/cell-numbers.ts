// Reads the numbers of a table in any country's spelling. What has two meanings is refused. The editor uses it too.
import { refuse } from "../contract/errors";
import { describeValue, number, oneOf } from "../contract/fields";
import { phrase, type Phrase } from "../contract/phrase";

export const decimalMark = oneOf("auto", "point", "comma").default("auto");
export type DecimalMark = ReturnType<typeof decimalMark.read>;
type Mark = Exclude<DecimalMark, "auto">;

const NUMBER = number();
const PLAIN = {
  point: /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i,
  comma: /^[+-]?(\d+(,\d+)?|,\d+)(e[+-]?\d+)?$/i,
};
const GROUPED = {
  point: /^[+-]?[1-9]\d{0,2}([,'’ \u00a0\u2009\u202f])\d{3}(\1\d{3})*(\.\d+)?$/,
  comma: /^[+-]?[1-9]\d{0,2}([.'’ \u00a0\u2009\u202f])\d{3}(\1\d{3})*(,\d+)?$/,
};
/** Without a full-width comma, which is never a decimal mark. */
const FULL_WIDTH = /[０-９＋－．]/g;
const FULL_WIDTH_OFFSET = 0xfee0;

/** Unicode's own normal forms would also turn 10² into 102. */
export function inAscii(cell: string): string {
  if (!/[^ -~]/.test(cell)) return cell.trim();
  return cell
    .replace(/[\u200b\u200e\u200f\u202a-\u202e\u2060]/g, "")
    .trim()
    .replace(/^[\u2010-\u2013\u2212]|(?<=e)\u2212/gi, "-")
    .replace(FULL_WIDTH, (wide) => String.fromCharCode(wide.charCodeAt(0) - FULL_WIDTH_OFFSET));
}

/** NaN if the text is no number with this decimal mark. */
function valueWith(mark: Mark, text: string): number {
  const group = PLAIN[mark].test(text) ? "" : GROUPED[mark].exec(text)?.[1];
  if (group === undefined) return NaN;
  const digits = group === "" ? text : text.replaceAll(group, "");
  return Number(mark === "comma" ? digits.replace(",", ".") : digits);
}

export function looksLikeNumber(cell: string): boolean {
  const text = inAscii(cell);
  return !Number.isNaN(valueWith("point", text)) || !Number.isNaN(valueWith("comma", text));
}

/** The only decimal mark with which the text is a number. */
function markShownBy(text: string): Mark | undefined {
  const [isPoint, isComma] = [
    !Number.isNaN(valueWith("point", text)),
    !Number.isNaN(valueWith("comma", text)),
  ];
  return isPoint === isComma ? undefined : isPoint ? "point" : "comma";
}

/** For each decimal mark, a cell that shows it. */
function examplesIn(cells: readonly unknown[]): Partial<Record<Mark | "groupedByComma", string>> {
  const examples: ReturnType<typeof examplesIn> = {};
  for (const cell of cells) {
    if (typeof cell !== "string") continue;
    const text = inAscii(cell);
    if (!text.includes(",") && (examples.point !== undefined || !text.includes("."))) continue;
    const mark = markShownBy(text);
    if (mark) examples[mark] ??= text;
    if (mark === "point" && text.includes(",")) examples.groupedByComma = text;
  }
  return examples;
}

export interface NumberContext {
  readonly decimal?: DecimalMark;
  /** Of the file. Spreadsheets use `;` where the decimal mark is a comma. */
  readonly separator?: string;
  /** The table's other cells, which may show its decimal mark. */
  readonly otherCells?: () => readonly unknown[];
  placeOf(index: number): Phrase;
}

/** The cells share one decimal mark. `1,234` and `1.234` are read only if something shows which one it is. */
export function numbersOf(cells: readonly unknown[], context: NumberContext): number[] {
  const { decimal = "auto", separator } = context;
  const examples = decimal === "auto" ? examplesIn(cells) : {};
  let elsewhere: typeof examples | undefined;

  const markFor = (text: string, index: number): Mark => {
    const mixed = (other: string): never =>
      refuse(
        phrase("table.mixedMarks", {
          place: context.placeOf(index),
          value: describeValue(text),
          other: describeValue(other),
        }),
      );
    if (examples.comma === undefined && !text.includes(",") && (examples.point ?? !text.includes(".")))
      return "point";
    const shown = markShownBy(text);
    const other = shown && examples[shown === "point" ? "comma" : "point"];
    if (shown) return other === undefined ? shown : mixed(other);
    const [asPoint, asComma] = [valueWith("point", text), valueWith("comma", text)];
    if (Object.is(asPoint, asComma)) return "point";
    // One number that was typed with the wrong mark must not become a thousand times larger.
    if (text.includes(",")) {
      if (examples.groupedByComma) return "point";
      if (examples.comma) return "comma";
    } else if (!examples.comma) {
      elsewhere ??= examplesIn(context.otherCells?.() ?? []);
      if (elsewhere.point ?? (separator !== ";" && (separator === "," || !elsewhere.comma))) return "point";
    }
    const [small, large] = [asPoint, asComma]
      .sort((one, other) => Math.abs(one) - Math.abs(other))
      .map(String);
    const values = {
      place: context.placeOf(index),
      value: describeValue(text),
      small: small ?? "",
      large: large ?? "",
    };
    return refuse(phrase("table.ambiguousNumber", values));
  };

  // Unlike map, this also visits the gaps of a sparse array.
  return Array.from(cells, (cell, index) => {
    if (typeof cell === "number" && Number.isFinite(cell)) return cell;
    if (typeof cell !== "string") return NUMBER.read(context.placeOf(index), cell);
    const text = inAscii(cell);
    const value = valueWith(decimal === "auto" ? markFor(text, index) : decimal, text);
    if (Number.isFinite(value)) return value;
    if (Number.isNaN(value) && looksLikeNumber(text))
      refuse(phrase("table.wrongMark", { place: context.placeOf(index), value: describeValue(text) }));
    return NUMBER.read(context.placeOf(index), cell);
  });
}
