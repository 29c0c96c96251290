import { basename, join, resolve } from "node:path";
import { MotionError } from "../contract/errors";
import { bitsOf } from "../driver/binary-file";
import { fileNamesOf, isFile } from "../driver/library-file";
import { foldersIn, headerOf, type Computer } from "./computer";

function systemFolders(computer: Computer): string[] {
  if (computer.platform !== "win32") {
    return [...foldersIn("LD_LIBRARY_PATH", computer), "/usr/local/lib", "/usr/lib"];
  }
  const windows = computer.env.SystemRoot ?? "C:\\Windows";
  return [join(windows, "System32"), join(windows, "SysWOW64"), windows, ...foldersIn("PATH", computer)];
}

/**
 * The setting may be a file, a folder that holds TPM's library, a bare file name, or nothing. Of several
 * finds, one that `arch` can load wins. A path that leads nowhere comes back as it is.
 */
export function findLibrary(given: string | undefined, arch: string, computer: Computer): string {
  const tpmNames = fileNamesOf("PCI_M114", computer.platform, bitsOf(arch));
  const search = (folders: string[], names: string[]): string | undefined => {
    const found = folders.flatMap((folder) => names.map((name) => resolve(folder, name))).filter(isFile);
    return found.find((path) => headerOf(path)?.arch === arch) ?? found[0];
  };
  if (given !== undefined) {
    const bare = basename(given) === given;
    const found = bare ? search([".", ...systemFolders(computer)], [given]) : undefined;
    return found ?? search([given], tpmNames) ?? resolve(given);
  }
  const found = search(systemFolders(computer), tpmNames);
  if (found !== undefined) return found;
  const remedy =
    computer.platform === "win32"
      ? "Install TPM's driver package, or give the card the library's full path."
      : "TPM's library is for Windows only. Give the card a library's full path, or choose the simulator.";
  throw new MotionError(
    "CARD_OFFLINE",
    `There is no ${tpmNames.join(" or ")} in the system's folders. ${remedy}`,
  );
}
