// Finds a Node.js for the driver process. Candidates are read, never run.
import { readdirSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { MotionError } from "../contract/errors";
import type { BinaryFile } from "../driver/binary-file";
import { isFile } from "../driver/library-file";
import { foldersIn, headerOf, type Computer } from "./computer";

const OLDEST = { major: 20, minor: 19 };

export interface NodeProgram {
  path: string;
  /** Missing for a script that starts Node.js. */
  arch?: string;
}

function isTooOld({ version }: BinaryFile): boolean {
  return version !== undefined && (version[0] - OLDEST.major || version[1] - OLDEST.minor) < 0;
}

function programName({ platform }: Computer): string {
  return platform === "win32" ? "node.exe" : "node";
}

/** The Node.js that `nodePath` names: the program, its folder, or a name on the PATH. */
export function namedNode(given: string, computer: Computer): NodeProgram {
  const refuse = (problem: string): never => {
    throw new MotionError(
      "CARD_OFFLINE",
      `The card's Node.js path "${given}" ${problem}. Give the full path of ${programName(computer)}, ` +
        `version ${OLDEST.major}.${OLDEST.minor} or later, or leave it empty.`,
    );
  };
  const folders = basename(given) === given ? [".", ...foldersIn("PATH", computer)] : ["."];
  const path =
    folders
      .map((folder) => resolve(folder, given))
      .flatMap((place) => [place, `${place}.exe`, join(place, programName(computer))])
      .find(isFile) ?? refuse("does not exist");
  const file = headerOf(path);
  if (computer.platform === "win32" && (file?.format !== "PE" || file.isLibrary)) refuse("is not a program");
  if (file && isTooOld(file)) refuse(`is version ${file.version?.join(".")}, which is too old`);
  return { path, arch: file?.arch };
}

/** Newest first, where their names hold versions. */
function subfolders(folder: string | undefined): string[] {
  if (folder === undefined) return [];
  try {
    return readdirSync(folder)
      .sort((a, b) => b.localeCompare(a, "en", { numeric: true }))
      .map((name) => join(folder, name));
  } catch {
    return [];
  }
}

/** Looks beside the library, where the installer and nvm put Node.js, and on the PATH. */
export function installedNode(arch: string, library: string, computer: Computer): string | undefined {
  const { env } = computer;
  const installers = [env["ProgramFiles(x86)"], env.ProgramW6432, env.ProgramFiles];
  const folders = [
    dirname(library),
    ...installers.flatMap((folder) => (folder === undefined ? [] : join(folder, "nodejs"))),
    ...foldersIn("PATH", computer),
    ...subfolders(env.NVM_HOME),
  ];
  // nvm keeps the width that is not in use under another name.
  const names = [programName(computer), "node32.exe", "node64.exe"];
  return folders
    .flatMap((folder) => names.map((name) => resolve(folder, name)))
    .find((path) => {
      const file = headerOf(path);
      return file?.arch === arch && !isTooOld(file);
    });
}
