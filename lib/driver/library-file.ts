// What can be told about a library before it is loaded. Safe in Node-RED's process.
import { statSync } from "node:fs";
import { readBinaryFile, type BinaryFile } from "./binary-file";
import { driverText, LibraryLoadError, messageOf } from "./errors";

const SYSTEM_OF = { PE: "Windows", ELF: "Linux", "Mach-O": "macOS" } as const;

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The file names of one of TPM's libraries, with the name for the given `bits` first. */
export function fileNamesOf(stem: "PCI_M114" | "MNet", platform: string, bits: 32 | 64): string[] {
  if (platform === "win32") {
    const names = [`${stem}.dll`, `${stem}_x64.dll`];
    return bits === 32 ? names : names.reverse();
  }
  const extensions = platform === "darwin" ? ["dylib", "so"] : ["so"];
  return extensions.flatMap((extension) => [`${stem}.${extension}`, `lib${stem}.${extension}`]);
}

/** Reads a library's header, and refuses a file that this platform could never load. */
export function inspectLibrary(path: string, platform: string): BinaryFile {
  if (!isFile(path)) throw new LibraryLoadError(driverText("fileMissing", { path }));
  let file: BinaryFile | undefined;
  try {
    file = readBinaryFile(path);
  } catch (error) {
    throw new LibraryLoadError(driverText("unreadable", { path, cause: messageOf(error) }));
  }
  if (!file?.isLibrary) throw new LibraryLoadError(driverText("notALibrary", { path }));
  const format = platform === "win32" ? "PE" : platform === "darwin" ? "Mach-O" : "ELF";
  if (file.format !== format) {
    throw new LibraryLoadError(
      driverText("wrongSystem", { path, builtFor: SYSTEM_OF[file.format], system: SYSTEM_OF[format] }),
    );
  }
  return file;
}
