// Helpers for the search for a library and for Node.js.
import { ignoringErrors } from "../contract/ignoring-errors";
import { readBinaryFile, type BinaryFile } from "../driver/binary-file";
import { cleanPath } from "../driver/clean-path";
import { isFile } from "../driver/library-file";

/** The part of `process` that the search reads. Tests pass their own. */
export interface Host {
  platform: string;
  arch: string;
  execPath: string;
  env: Readonly<Record<string, string | undefined>>;
}

/** The folders that a variable such as PATH lists. */
export function foldersIn(variable: string, { env, platform }: Host): string[] {
  return (env[variable] ?? "").split(platform === "win32" ? ";" : ":").flatMap((one) => cleanPath(one) ?? []);
}

/** Returns undefined for a file that cannot be read, so that a search skips it. */
export function tryReadHeader(path: string): BinaryFile | undefined {
  return ignoringErrors(() => (isFile(path) ? readBinaryFile(path) : undefined));
}
