// The PC as the search for a library and for Node.js sees it.
import { realpathSync } from "node:fs";
import { resolve } from "node:path";
import { readBinaryFile, type BinaryFile } from "../driver/binary-file";
import { isFile } from "../driver/library-file";

/** `process` is one. */
export interface Computer {
  platform: string;
  arch: string;
  execPath: string;
  env: Readonly<Record<string, string | undefined>>;
}

/** A path as a user gave it, without the quotes of "Copy as path" and the mark that Properties puts first. */
export function typedPath(text: string | undefined): string | undefined {
  const path = text
    ?.replace(/[\u202a\u202c]/g, "")
    .trim()
    .replace(/^(["'])(.*)\1$/s, "$2")
    .trim();
  return path === "" ? undefined : path;
}

/** The folders that a variable such as PATH lists. */
export function foldersIn(variable: string, { env, platform }: Computer): string[] {
  return (env[variable] ?? "").split(platform === "win32" ? ";" : ":").flatMap((one) => typedPath(one) ?? []);
}

/** One spelling for each file, whatever links, letter case or short names lead to it. */
export function canonicalPath(path: string, platform: string): string {
  let real = resolve(path);
  try {
    real = realpathSync.native(real);
  } catch {
    // A file that is missing has only the name that it was given.
  }
  return platform === "win32" ? real.toLowerCase() : real;
}

/** For a search, which passes over what it cannot read. */
export function headerOf(path: string): BinaryFile | undefined {
  try {
    return isFile(path) ? readBinaryFile(path) : undefined;
  } catch {
    return undefined;
  }
}
