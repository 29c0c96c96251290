import { fork } from "node:child_process";
import type { ChildProcess } from "node:child_process";
import { join } from "node:path";
import type { LaunchPlan } from "./launch-plan";

/** Throws where the program cannot run at all. */
export function forkDriver({ node, library }: LaunchPlan): ChildProcess {
  return fork(join(__dirname, "child", "main.js"), library === undefined ? [] : [library], {
    execPath: node,
    // Each of V8's helper threads keeps memory of its own, and may take a core from the scan.
    execArgv: ["--v8-pool-size=1"],
    // Otherwise Windows ends it with its parent, before it has stopped the axes.
    detached: true,
    ...{ windowsHide: true },
    // A full pipe would block the process that has to stop the machine.
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
}
