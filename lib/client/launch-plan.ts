// Chooses the Node.js and the library for a driver process, without loading either.
import { join, sep } from "node:path";
import type { CardSettings } from "../contract/card-fields";
import { MotionError } from "../contract/errors";
import { ignoringErrors } from "../contract/ignoring-errors";
import { phrase } from "../contract/phrase";
import { archText } from "../driver/binary-file";
import { canonicalPath } from "../driver/canonical-path";
import { cleanPath } from "../driver/clean-path";
import type { Launch } from "../driver/fork";
import { inspectLibrary } from "../driver/library-file";
import { findLibrary } from "./find-library";
import { installedNode, namedNode, type NodeProgram } from "./find-node";
import type { Host } from "./host";

type LaunchSettings = Pick<CardSettings, "library" | "nodePath" | "backend">;

export type LaunchPlan = Launch;

function preferredNode(settings: LaunchSettings, host: Host): NodeProgram {
  const given = cleanPath(settings.nodePath);
  return given === undefined ? { path: host.execPath, arch: host.arch } : namedNode(given, host);
}

function archMismatch(library: string, arch: string, node: string, nodeArch: string): MotionError {
  const key = arch === "ia32" ? "process.needs32BitNode" : "process.needsOtherNode";
  const values = { library, libraryArch: archText(arch), node, nodeArch: archText(nodeArch) };
  return new MotionError("CARD_OFFLINE", phrase(key, values));
}

/** For a 32-bit program, Windows redirects System32 to SysWOW64. The real System32 is then named Sysnative. */
function asSeenBy32Bits(path: string, { env, arch }: Host): string {
  if (env.SystemRoot === undefined || arch === "ia32") return path;
  const system = join(env.SystemRoot, "System32") + sep;
  const inside = path.toLowerCase().startsWith(system.toLowerCase());
  return inside ? join(env.SystemRoot, "Sysnative", path.slice(system.length)) : path;
}

function planLibrary(settings: LaunchSettings, preferred: NodeProgram, host: Host): LaunchPlan {
  const library = findLibrary(cleanPath(settings.library), preferred.arch ?? host.arch, host);
  const { arch } = inspectLibrary(library, host.platform);
  let node = preferred.path;
  if (arch !== undefined && preferred.arch !== undefined && arch !== preferred.arch) {
    // A Node.js that the user named is never swapped for another.
    const other = cleanPath(settings.nodePath) ? undefined : installedNode(arch, library, host);
    if (other === undefined) throw archMismatch(library, arch, preferred.path, preferred.arch);
    node = other;
  }
  return { node, library: arch === "ia32" ? asSeenBy32Bits(library, host) : library };
}

/** Throws a MotionError CARD_OFFLINE that says what to do. */
export function planLaunch(settings: LaunchSettings, host: Host = process): LaunchPlan {
  try {
    const node = preferredNode(settings, host);
    return settings.backend === "simulator" ? { node: node.path } : planLibrary(settings, node, host);
  } catch (error) {
    throw new MotionError("CARD_OFFLINE", MotionError.from(error).text);
  }
}

/** Cards with the same key share a driver process. Every path to one library gives the same key. */
export function libraryKey(settings: LaunchSettings, host: Host = process): string {
  if (settings.backend === "simulator") return "simulator";
  const given = cleanPath(settings.library);
  // `planLaunch` reports an error in this search.
  const path =
    ignoringErrors(() => findLibrary(given, preferredNode(settings, host).arch ?? host.arch, host)) ?? given;
  return `library:${path === undefined ? "" : canonicalPath(path, host.platform)}`;
}
