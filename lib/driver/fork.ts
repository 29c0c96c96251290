import { fork } from "node:child_process";
import type { EventEmitter } from "node:events";
import { join } from "node:path";
import { OrphanProcess } from "./orphan-process";

const SERVER = join(__dirname, "..", "server", "main.js");
/**
 * Each of V8's helper threads keeps memory of its own, and may take a core from the scan.
 * A collection that shares its work with one must wait for it, and on a busy computer that starves a path.
 */
const NODE_OPTIONS = ["--v8-pool-size=1", "--no-parallel-scavenge"];

interface Handle {
  ref(): void;
  unref(): void;
}

/** Emits "message", "error" and "close", as a `ChildProcess` does. */
export interface DriverChild extends EventEmitter, Handle {
  /** Undefined if Node.js could not be started. */
  readonly pid?: number;
  readonly connected: boolean;
  readonly channel?: Handle | null;
  send(message: object, onSent: () => void): unknown;
  kill(signal: "SIGKILL"): unknown;
}

export interface Launch {
  node: string;
  /** Missing for the simulator. */
  library?: string;
  /** The script to run in place of the server. */
  script?: string;
  /** Whether the process leaves its owner's process tree. By default it does where a card can be real. */
  orphan?: boolean;
}

/** Starts a driver process. `errorOutput` is a file, never a pipe. Throws if `node` cannot be started. */
export function forkDriver(launch: Launch, errorOutput: number | "ignore" = "ignore"): DriverChild {
  const { node, library, script = SERVER } = launch;
  const args = library === undefined ? [] : [library];
  if (launch.orphan ?? (process.platform === "win32" && library !== undefined))
    return new OrphanProcess(node, [...NODE_OPTIONS, script, ...args], errorOutput);
  return fork(script, args, {
    execPath: node,
    execArgv: NODE_OPTIONS,
    // Otherwise Windows ends the process with its parent, before it has stopped the axes.
    detached: true,
    ...{ windowsHide: true },
    stdio: ["ignore", "ignore", errorOutput, "ipc"],
  });
}
