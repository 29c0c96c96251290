// Reads what a library or a program is from its header, without loading it.
import { closeSync, openSync, readSync } from "node:fs";
import { driverText, type DriverText } from "./errors";

export interface BinaryFile {
  format: "PE" | "ELF" | "Mach-O";
  /** Spelled as in `process.arch`. Missing for a rare processor, or a file that serves several. */
  arch?: string;
  isLibrary: boolean;
  /** PE only: the DLLs that it needs. */
  imports?: string[];
  /** PE only: the major and minor number of its version resource. */
  version?: [number, number];
}

/** Gives fewer bytes at the file's end, so that reading a field of a cut file throws a RangeError. */
type Read = (position: number, length: number) => Buffer;
type Architectures = Readonly<Record<number, string>>;

const PE_MACHINES: Architectures = { 0x14c: "ia32", 0x8664: "x64", 0x1c4: "arm", 0xaa64: "arm64" };
const ELF_MACHINES: Architectures = { 3: "ia32", 62: "x64", 40: "arm", 183: "arm64" };
const MACH_MACHINES: Architectures = { 7: "ia32", 0x100_0007: "x64", 0x100_000c: "arm64" };

const PE = { dll: 0x2000, magic64Bit: 0x20b, headerBytes: 24, sectionBytes: 40, importBytes: 20 };
const PE_TABLE = { imports: 1, resources: 2 };
const VERSION_SIGNATURE = Buffer.from("bd04effe", "hex");
const MAX_TABLE_BYTES = 1 << 20;
const MAX_IMPORTS = 256;
const MAX_NAME_BYTES = 260;

function importsIn(table: Buffer, readAtAddress: Read): string[] {
  const names: string[] = [];
  for (let entry = 0; entry + PE.importBytes <= table.length; entry += PE.importBytes) {
    const address = table.readUInt32LE(entry + 12);
    if (address === 0 || names.length === MAX_IMPORTS) break;
    names.push(readAtAddress(address, MAX_NAME_BYTES).toString("latin1").replace(/\0.*/s, ""));
  }
  return names.filter((name) => name !== "");
}

function versionIn(resources: Buffer): [number, number] | undefined {
  const start = resources.indexOf(VERSION_SIGNATURE);
  return start < 0 ? undefined : [resources.readUInt16LE(start + 10), resources.readUInt16LE(start + 8)];
}

function readPe(read: Read, start: number): BinaryFile | undefined {
  const header = read(start, PE.headerBytes);
  if (header.toString("latin1", 0, 4) !== "PE\0\0") return undefined;
  const optional = read(start + PE.headerBytes, header.readUInt16LE(20));
  const sections = Array.from({ length: header.readUInt16LE(6) }, (_, index) => {
    const entry = read(start + PE.headerBytes + optional.length + index * PE.sectionBytes, PE.sectionBytes);
    return { address: entry.readUInt32LE(12), size: entry.readUInt32LE(16), offset: entry.readUInt32LE(20) };
  });
  // A file that is cut short can still have a complete header.
  if (sections.some(({ offset, size }) => size > 0 && read(offset + size - 1, 1).length === 0)) return;

  const readAtAddress: Read = (address, length) => {
    const section = sections.find((one) => address >= one.address && address < one.address + one.size);
    return section ? read(section.offset + address - section.address, length) : Buffer.alloc(0);
  };
  const table = (index: number): Buffer => {
    const entry = (optional.readUInt16LE(0) === PE.magic64Bit ? 112 : 96) + 8 * index;
    return readAtAddress(
      optional.readUInt32LE(entry),
      Math.min(optional.readUInt32LE(entry + 4), MAX_TABLE_BYTES),
    );
  };
  return {
    format: "PE",
    arch: PE_MACHINES[header.readUInt16LE(4)],
    isLibrary: (header.readUInt16LE(22) & PE.dll) !== 0,
    imports: importsIn(table(PE_TABLE.imports), readAtAddress),
    version: versionIn(table(PE_TABLE.resources)),
  };
}

function identify(read: Read): BinaryFile | undefined {
  const head = read(0, 64);
  const magic = head.toString("hex", 0, 4);
  if (magic.startsWith("4d5a")) return readPe(read, head.readUInt32LE(60));
  if (magic === "7f454c46") {
    const readUInt16 = (offset: number): number =>
      head[5] === 2 ? head.readUInt16BE(offset) : head.readUInt16LE(offset);
    return { format: "ELF", arch: ELF_MACHINES[readUInt16(18)], isLibrary: readUInt16(16) === 3 };
  }
  if (magic === "cffaedfe" || magic === "cefaedfe") {
    const isLibrary = [6, 8].includes(head.readUInt32LE(12));
    return { format: "Mach-O", arch: MACH_MACHINES[head.readUInt32LE(4)], isLibrary };
  }
  return magic === "cafebabe" ? { format: "Mach-O", isLibrary: true } : undefined;
}

/** Gives undefined for a file that is no program or library, or is cut short. Throws if it cannot be read. */
export function readBinaryFile(path: string): BinaryFile | undefined {
  const file = openSync(path, "r");
  try {
    return identify((position, length) => {
      const bytes = Buffer.alloc(length);
      return bytes.subarray(0, readSync(file, bytes, 0, length, position));
    });
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  } finally {
    closeSync(file);
  }
}

export function bitsOf(arch: string): 32 | 64 {
  return arch === "ia32" || arch === "arm" ? 32 : 64;
}

/** As in "32-bit (x86)". */
export function archText(arch: string): DriverText {
  return driverText("arch", { bits: bitsOf(arch), processor: arch === "ia32" ? "x86" : arch });
}
