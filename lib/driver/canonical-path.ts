import { realpathSync } from "node:fs";
import { resolve } from "node:path";

/** Returns the same path for a file, whatever links, letter case or short names lead to it. */
export function canonicalPath(path: string, platform: string): string {
  let real = resolve(path);
  try {
    real = realpathSync.native(real);
  } catch {
    // A missing file keeps the given path.
  }
  return platform === "win32" ? real.toLowerCase() : real;
}
