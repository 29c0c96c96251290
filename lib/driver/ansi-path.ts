// TPM's library takes paths in the system's code page, which cannot spell every name.
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { ArgumentError, driverText } from "./errors";
import { kernel32 } from "./koffi";

const MAX_PATH = 260;
const UTF8_CODE_PAGE = 65001;
/** Without this flag, Windows replaces a missing character with a similar one, and so names another file. */
const WC_NO_BEST_FIT_CHARS = 0x400;

function inCodePage(path: string, codePage: number): Buffer | undefined {
  const convert = kernel32("WideCharToMultiByte", "int", [
    ...["uint32_t", "uint32_t", "str16", "int"],
    ...["void *", "int", "void *", "void *"],
  ]);
  const bytes = Buffer.alloc(MAX_PATH);
  const lossy = new Int32Array(1);
  // UTF-8 has every character, and Windows refuses both arguments for it.
  const [flags, report] = codePage === UTF8_CODE_PAGE ? [0, null] : [WC_NO_BEST_FIT_CHARS, lossy];
  const length = convert(codePage, flags, path, -1, bytes, bytes.length, null, report);
  return length > 0 && lossy[0] === 0 ? bytes : undefined;
}

/** The 8.3 name, which only a file that exists has, and only on a drive that keeps them. */
function shortName(path: string): string | undefined {
  const shorten = kernel32("GetShortPathNameW", "uint32_t", ["str16", "void *", "uint32_t"]);
  const wide = Buffer.alloc(2 * MAX_PATH);
  const length = shorten(path, wide, MAX_PATH);
  return length > 0 && length < MAX_PATH ? wide.toString("utf16le", 0, 2 * length) : undefined;
}

/** A path as the bytes that the library expects, with the closing zero. */
export function ansiPath(given: string): Buffer {
  if (process.platform !== "win32") return Buffer.from(`${given}\0`);
  // Windows looks for an ini file with a bare name in its own folder.
  const path = resolve(given);
  const codePage = kernel32("GetACP", "uint32_t", [])();
  const bytes = inCodePage(path, codePage) ?? inCodePage(shortName(path) ?? path, codePage);
  if (bytes) return bytes;
  const problem = existsSync(path) ? "iniPathUnusable" : "iniFileMissing";
  throw new ArgumentError("type", driverText(problem, { path, codePage }));
}
