import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { cleanPath } from "./clean-path";
import { ArgumentError, driverText, messageOf } from "./errors";
import { isFile } from "./library-file";

/** Returns the file's full path. The library's own error names no path, and it takes any file that it can open. */
export function checkedIniFile(given: string): string {
  const path = resolve(cleanPath(given) ?? given);
  if (!isFile(path)) throw new ArgumentError("type", driverText("iniFileMissing", { path }));
  let text: string;
  try {
    // Without its zero bytes, a UTF-16 file reads like any other.
    text = readFileSync(path, "latin1").replaceAll("\0", "");
  } catch (error) {
    throw new ArgumentError("type", driverText("iniFileUnreadable", { path, cause: messageOf(error) }));
  }
  if (!/\[\s*AxisNo \d/i.test(text)) throw new ArgumentError("type", driverText("notAnIniFile", { path }));
  return path;
}
