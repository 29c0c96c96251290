// Reads the recipe that a flow wants to write: an object, rows, or the text or bytes of a JSON or CSV file.
import { decodeUnicode } from "../contract/decode-text";
import { refuse } from "../contract/errors";
import { describeValue } from "../contract/fields";
import { ignoringErrors } from "../contract/ignoring-errors";
import { phrase } from "../contract/phrase";
import type { DecimalMark } from "./cell-numbers";
import { CsvText, requirePlainText } from "./csv";
import { readFormat, requireSize } from "./json-file";
import { looksLikeJson, parseJson } from "./json-text";
import { keyOf } from "./names";
import { NAME_HEADINGS, recipeFromTable } from "./recipe-csv";
import { RECIPE_FORMAT, SECTIONS, type RecipeContent } from "./recipe-format";
import { isRow, tableOf } from "./table";

/** JSON would turn NaN into null, which in a row is an empty cell. */
function keepNotFinite(_key: string, value: unknown): unknown {
  return typeof value === "number" && !Number.isFinite(value) ? String(value) : value;
}

function textOf(value: unknown): string {
  if (typeof value !== "string" && !(value instanceof Uint8Array))
    // Also makes a copy, as the flow may change its object while the write waits.
    return ignoringErrors(() => JSON.stringify(value, keepNotFinite)) ?? refuse(phrase("store.notPlainData"));
  requireSize(value.length);
  // Names are kept, so a code page must not be guessed.
  const text = decodeUnicode(value);
  requirePlainText(text ?? Buffer.from(value).toString("latin1"));
  return text ?? refuse(phrase("store.notUnicode"));
}

function jsonOf(value: unknown, decimal: DecimalMark): unknown {
  if (typeof value !== "string" && !isRow(value))
    refuse(
      phrase("settings.invalid", {
        label: "value",
        value: describeValue(value),
        expects: phrase("recipe.expected"),
      }),
    );
  const text = textOf(value);
  requireSize(text.length);
  if (!looksLikeJson(text))
    return recipeFromTable(
      new CsvText(text).withHeading(NAME_HEADINGS) ?? refuse(phrase("recipe.noHeader")),
      decimal,
    );
  const json = parseJson(text);
  return Array.isArray(json) && json.every(isRow) ? recipeFromTable(tableOf(json), decimal) : json;
}

export function recipeFrom(value: unknown, decimal: DecimalMark = "auto"): RecipeContent {
  const content = readFormat(RECIPE_FORMAT, jsonOf(value, decimal));
  // Taken as an unknown property, it would leave the recipe without that section.
  for (const given of Object.keys(content.json)) {
    const section = SECTIONS.find((name) => name.replace(/s$/, "") === keyOf(given).trim().replace(/s$/, ""));
    if (section && !(section in content.json))
      refuse(phrase("recipe.misspeltSection", { given: describeValue(given), section }));
  }
  // Some other object, sent by mistake, must not empty a recipe.
  if (!SECTIONS.some((section) => section in content.json)) refuse(phrase("recipe.notARecipe"));
  return content;
}
