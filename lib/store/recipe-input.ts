// Reads the recipe that a flow wants to write: an object, or the text or bytes of a file.
import { decodeUnicode } from "../contract/decode-text";
import { refuse } from "../contract/errors";
import { ignoringErrors } from "../contract/ignoring-errors";
import { phrase } from "../contract/phrase";
import { readFormat, requireSize } from "./json-file";
import { parseJson } from "./json-text";
import { RECIPE_FORMAT, SECTIONS, type RecipeContent } from "./recipe-format";

function textOf(value: unknown): string {
  if (typeof value === "string" || value instanceof Uint8Array) {
    requireSize(value.length);
    return decodeUnicode(value) ?? refuse(phrase("store.notUnicode"));
  }
  // Also makes a copy, as the flow may change its object while the write waits.
  return ignoringErrors(() => JSON.stringify(value)) ?? refuse(phrase("store.notPlainData"));
}

export function recipeFrom(value: unknown): RecipeContent {
  const text = textOf(value);
  requireSize(text.length);
  const content = readFormat(RECIPE_FORMAT, parseJson(text));
  // Some other object, sent by mistake, must not empty a recipe.
  if (!SECTIONS.some((section) => section in content.json)) refuse(phrase("recipe.notARecipe"));
  return content;
}
