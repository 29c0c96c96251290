// The names of recipes, and of what is in them.
import { refuse } from "../contract/errors";
import { describeValue } from "../contract/fields";
import { phrase } from "../contract/phrase";

/** With four bytes for each, a file's name stays below the usual limit of 255. */
const MAX_RECIPE_NAME = 50;
const MAX_NAME = 120;
const NOT_TEXT = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\ufffd]/u;
const NOT_IN_FILE_NAME = /[<>:"/\\|?*]|^\.|\.$/;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)\d) *(\.|$)/;

/** Names with the same key are one name. Windows compares file names in upper case, so that step comes first. */
export function keyOf(name: string): string {
  return name.normalize("NFKC").trim().toUpperCase().toLowerCase();
}

/** The rules are those of Windows on every system, so that a folder of recipes can be copied anywhere. */
export function isRecipeName(name: string): boolean {
  const { length } = [...name];
  if (length === 0 || length > MAX_RECIPE_NAME || name !== name.trim()) return false;
  return !NOT_TEXT.test(name) && !NOT_IN_FILE_NAME.test(name) && !WINDOWS_DEVICE.test(keyOf(name));
}

export function requireRecipeName(name: string): void {
  if (!isRecipeName(name))
    refuse(phrase("recipe.badFileName", { name: describeValue(name), limit: MAX_RECIPE_NAME }));
}

/** Node-RED would lose a property named `__proto__` when it copies a message. */
export function requireName(path: string, name: string): void {
  if (
    name === "" ||
    name !== name.trim() ||
    name.length > MAX_NAME ||
    NOT_TEXT.test(name) ||
    name === "__proto__"
  )
    refuse(phrase("recipe.badName", { path, name: describeValue(name), limit: MAX_NAME }));
}
