// Decides, in Node-RED's process and without loading anything, what the driver process runs on and loads.
import { join, sep } from "node:path";
import type { CardSettings } from "../contract/card-fields";
import { MotionError } from "../contract/errors";
import { describeArch } from "../driver/binary-file";
import { inspectLibrary } from "../driver/library-file";
import { canonicalPath, typedPath, type Computer } from "./computer";
import { findLibrary } from "./find-library";
import { installedNode, namedNode, type NodeProgram } from "./find-node";

type LaunchSettings = Pick<CardSettings, "library" | "nodePath" | "backend">;

export interface LaunchPlan {
  node: string;
  /** Missing for the simulator. */
  library?: string;
}

function preferredNode(settings: LaunchSettings, computer: Computer): NodeProgram {
  const given = typedPath(settings.nodePath);
  return given === undefined ? { path: computer.execPath, arch: computer.arch } : namedNode(given, computer);
}

function mismatch(library: string, arch: string, node: string, nodeArch: string): MotionError {
  const remedy =
    arch === "ia32"
      ? "Install the 32-bit (x86) Node.js 22, the last of its kind, and give its node.exe as the card's " +
        "Node.js path; or choose TPM's 64-bit library, PCI_M114_x64.dll."
      : `Install a ${describeArch(arch)} Node.js and give it as the card's Node.js path; or choose a ` +
        `${describeArch(nodeArch)} library.`;
  return new MotionError(
    "CARD_OFFLINE",
    `The library "${library}" is ${describeArch(arch)}, but the Node.js "${node}" is ` +
      `${describeArch(nodeArch)}. ${remedy}`,
  );
}

/** Windows shows a 32-bit program SysWOW64 in place of System32, whose own files it finds in Sysnative. */
function asSeenBy32Bits(path: string, { env, arch }: Computer): string {
  if (env.SystemRoot === undefined || arch === "ia32") return path;
  const system = join(env.SystemRoot, "System32") + sep;
  const inside = path.toLowerCase().startsWith(system.toLowerCase());
  return inside ? join(env.SystemRoot, "Sysnative", path.slice(system.length)) : path;
}

function planLibrary(settings: LaunchSettings, preferred: NodeProgram, computer: Computer): LaunchPlan {
  const library = findLibrary(typedPath(settings.library), preferred.arch ?? computer.arch, computer);
  const { arch } = inspectLibrary(library, computer.platform);
  let node = preferred.path;
  if (arch !== undefined && preferred.arch !== undefined && arch !== preferred.arch) {
    // A Node.js that the user named is never swapped for another.
    const other = typedPath(settings.nodePath) ? undefined : installedNode(arch, library, computer);
    if (other === undefined) throw mismatch(library, arch, preferred.path, preferred.arch);
    node = other;
  }
  return { node, library: arch === "ia32" ? asSeenBy32Bits(library, computer) : library };
}

/** Throws a MotionError CARD_OFFLINE that says what to do. */
export function planLaunch(settings: LaunchSettings, computer: Computer = process): LaunchPlan {
  try {
    const node = preferredNode(settings, computer);
    return settings.backend === "simulator" ? { node: node.path } : planLibrary(settings, node, computer);
  } catch (error) {
    throw new MotionError("CARD_OFFLINE", MotionError.from(error).text);
  }
}

/** Cards with one key share a driver process. It is the same for every spelling of a library. */
export function libraryKey(settings: LaunchSettings, computer: Computer = process): string {
  if (settings.backend === "simulator") return "simulator";
  let path = typedPath(settings.library);
  try {
    path = findLibrary(path, preferredNode(settings, computer).arch ?? computer.arch, computer);
  } catch {
    // The launch reports it.
  }
  return `library:${path === undefined ? "" : canonicalPath(path, computer.platform)}`;
}
