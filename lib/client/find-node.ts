// Finds a Node.js for the driver process. A candidate's file header is read; the file is never run.
import { readdirSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { MotionError } from "../contract/errors";
import { ignoringErrors } from "../contract/ignoring-errors";
import { phrase, type Phrase } from "../contract/phrase";
import type { BinaryFile } from "../driver/binary-file";
import { isFile } from "../driver/library-file";
import { foldersIn, tryReadHeader, type Host } from "./host";

const MIN_VERSION = { major: 20, minor: 19 };

export interface NodeProgram {
  path: string;
  /** Missing for a script that starts Node.js. */
  arch?: string;
}

function isTooOld({ version }: BinaryFile): boolean {
  return version !== undefined && (version[0] - MIN_VERSION.major || version[1] - MIN_VERSION.minor) < 0;
}

function programName({ platform }: Host): string {
  return platform === "win32" ? "node.exe" : "node";
}

/** The Node.js that `nodePath` names: the program, its folder, or a name on the PATH. */
export function namedNode(given: string, host: Host): NodeProgram {
  const version = `${MIN_VERSION.major}.${MIN_VERSION.minor}`;
  const remedy = phrase("process.nodePathRemedy", { program: programName(host), version });
  const values = { path: given, remedy };
  const refuse = (text: Phrase): never => {
    throw new MotionError("CARD_OFFLINE", text);
  };
  const folders = basename(given) === given ? [".", ...foldersIn("PATH", host)] : ["."];
  const path =
    folders
      .map((folder) => resolve(folder, given))
      .flatMap((candidate) => [candidate, `${candidate}.exe`, join(candidate, programName(host))])
      .find(isFile) ?? refuse(phrase("process.nodeMissing", values));
  const file = tryReadHeader(path);
  if (host.platform === "win32" && (file?.format !== "PE" || file.isLibrary))
    refuse(phrase("process.nodeNotAProgram", values));
  if (file && isTooOld(file))
    refuse(phrase("process.nodeTooOld", { ...values, version: file.version?.join(".") ?? "" }));
  return { path, arch: file?.arch };
}

/** Newest first, if the folders are named after versions. */
function subfolders(folder: string | undefined): string[] {
  if (folder === undefined) return [];
  const names = ignoringErrors(() => readdirSync(folder)) ?? [];
  return names.sort((a, b) => b.localeCompare(a, "en", { numeric: true })).map((name) => join(folder, name));
}

/** Searches the library's folder, the folders of the installer and of nvm, and the PATH. */
export function installedNode(arch: string, library: string, host: Host): string | undefined {
  const { env } = host;
  const programFolders = [env["ProgramFiles(x86)"], env.ProgramW6432, env.ProgramFiles];
  const folders = [
    dirname(library),
    ...programFolders.flatMap((folder) => (folder === undefined ? [] : join(folder, "nodejs"))),
    ...foldersIn("PATH", host),
    ...subfolders(env.NVM_HOME),
  ];
  // nvm renames the 32-bit or 64-bit program that is not in use.
  const names = [programName(host), "node32.exe", "node64.exe"];
  return folders
    .flatMap((folder) => names.map((name) => resolve(folder, name)))
    .find((path) => {
      const file = tryReadHeader(path);
      return file?.arch === arch && !isTooOld(file);
    });
}
