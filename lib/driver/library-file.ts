// What can be told about a library before it is loaded. Safe in Node-RED's process.
import { statSync } from "node:fs";
import { readBinaryFile } from "./binary-file";
import type { BinaryFile } from "./binary-file";
import { LibraryLoadError, messageOf } from "./errors";

const SYSTEM_OF = { PE: "Windows", ELF: "Linux", "Mach-O": "macOS" } as const;

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The file names of one of TPM's libraries, that for the given width first. */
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
  if (!isFile(path)) {
    throw new LibraryLoadError(
      `There is no file "${path}". Correct the card's library path, or install TPM's driver package.`,
    );
  }
  let file: BinaryFile | undefined;
  try {
    file = readBinaryFile(path);
  } catch (error) {
    throw new LibraryLoadError(
      `The library "${path}" cannot be read (${messageOf(error)}). Let Node-RED's user read it.`,
    );
  }
  if (!file?.isLibrary) {
    throw new LibraryLoadError(
      `"${path}" is not a library, or is damaged. Choose PCI_M114.dll or PCI_M114_x64.dll from TPM's driver package.`,
    );
  }
  const format = platform === "win32" ? "PE" : platform === "darwin" ? "Mach-O" : "ELF";
  if (file.format !== format) {
    throw new LibraryLoadError(
      `"${path}" is a ${SYSTEM_OF[file.format]} library, which ${SYSTEM_OF[format]} cannot load. ` +
        "Run Node-RED on Windows with TPM's DLL, or choose the simulator.",
    );
  }
  return file;
}
