import { fork, type ChildProcess } from "node:child_process";
import { join } from "node:path";

const SERVER = join(__dirname, "..", "server", "main.js");

/** Starts a driver process. Without `library` it runs the simulator. Throws if `node` cannot be started. */
export function forkDriver(launch: { node: string; library?: string; script?: string }): ChildProcess {
  const { node, library, script = SERVER } = launch;
  return fork(script, library === undefined ? [] : [library], {
    execPath: node,
    // Each of V8's helper threads keeps memory of its own, and may take a core from the scan.
    execArgv: ["--v8-pool-size=1"],
    // Otherwise Windows ends the process with its parent, before it has stopped the axes.
    detached: true,
    ...{ windowsHide: true },
    // A full pipe would block the process that has to stop the machine.
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
}
