// What Linux tells of a process.
import { readdirSync, readFileSync } from "node:fs";

function read(pid: number | string, file: string): string {
  return readFileSync(`/proc/${pid}/${file}`, "utf8");
}

/** In ms, of all its threads, in user and in kernel mode. */
export function cpuTime(pid: number): number {
  const threads = readdirSync(`/proc/${pid}/task`);
  return threads.reduce((sum, thread) => sum + parseInt(read(pid, `task/${thread}/schedstat`)) / 1e6, 0);
}

function statusField(pid: number | string, name: string): number {
  return Number(new RegExp(`^${name}:\\s+(\\d+)`, "m").exec(read(pid, "status"))?.[1]);
}

/** Resident, in MiB. */
export const memory = (pid: number): number => statusField(pid, "VmRSS") / 1024;
export const peakMemory = (pid: number): number => statusField(pid, "VmHWM") / 1024;

/** The first release has it in `child`. */
const DRIVER_SCRIPT = /(server|child)\/main\.js/;

export function driverOf(nodeRed: number): number {
  const isDriver = (pid: string): boolean => {
    try {
      return statusField(pid, "PPid") === nodeRed && DRIVER_SCRIPT.test(read(pid, "cmdline"));
    } catch {
      // No process, or one that has just ended.
      return false;
    }
  };
  const pid = readdirSync("/proc").find(isDriver);
  if (!pid) throw new Error("Node-RED has no driver process.");
  return Number(pid);
}
