import { basename, join, resolve } from "node:path";
import { MotionError } from "../contract/errors";
import { phrase, type TextValue } from "../contract/phrase";
import { bitsOf } from "../driver/binary-file";
import { fileNamesOf, isFile } from "../driver/library-file";
import { foldersIn, tryReadHeader, type Host } from "./host";

function systemFolders(host: Host): string[] {
  if (host.platform !== "win32") {
    return [...foldersIn("LD_LIBRARY_PATH", host), "/usr/local/lib", "/usr/lib"];
  }
  const windows = host.env.SystemRoot ?? "C:\\Windows";
  return [join(windows, "System32"), join(windows, "SysWOW64"), windows, ...foldersIn("PATH", host)];
}

/**
 * `given` may be a file, a folder with TPM's library, a bare file name, or undefined. If several files are
 * found, one that `arch` can load is preferred. A path that does not exist is returned, and fails later.
 */
export function findLibrary(given: string | undefined, arch: string, host: Host): string {
  const tpmNames = fileNamesOf("PCI_M114", host.platform, bitsOf(arch));
  const search = (folders: string[], names: string[]): string | undefined => {
    const found = folders.flatMap((folder) => names.map((name) => resolve(folder, name))).filter(isFile);
    return found.find((path) => tryReadHeader(path)?.arch === arch) ?? found[0];
  };
  if (given !== undefined) {
    const bare = basename(given) === given;
    const found = bare ? search([".", ...systemFolders(host)], [given]) : undefined;
    return found ?? search([given], tpmNames) ?? resolve(given);
  }
  const found = search(systemFolders(host), tpmNames);
  if (found !== undefined) return found;
  const files = (tpmNames as TextValue[]).reduce((first, second) =>
    phrase("process.eitherFile", { first, second }),
  );
  const key = host.platform === "win32" ? "process.libraryNotFound" : "process.libraryNeedsWindows";
  throw new MotionError("CARD_OFFLINE", phrase(key, { files }));
}
