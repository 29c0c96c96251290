// Node-RED ends a driver process that hangs. When Node-RED is gone or blocked too, a second thread does it.
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import type { CardSettings } from "../contract/card-fields";

const HEARTBEAT_MS = 250;

export interface MonitorState {
  /** The cards that a new process must stop if this one hangs. */
  readonly cards: readonly CardSettings[];
  readonly opening: boolean;
}

export interface MonitorData {
  readonly library: string;
  /** The main thread keeps setting this to 1. Unlike a message, that does not wake the monitor's thread. */
  readonly heartbeat: Int32Array;
}

/** Returns a function that sends each new state to the monitor. */
export function startHangMonitor(library: string): (state: MonitorState) => void {
  const heartbeat = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  const thread = new Worker(join(__dirname, "hang-monitor-thread.js"), {
    workerData: { library, heartbeat } satisfies MonitorData,
  });
  // If the thread fails, Node-RED still watches this process.
  thread.on("error", () => undefined).unref();
  setInterval(() => Atomics.store(heartbeat, 0, 1), HEARTBEAT_MS).unref();
  return (state) => thread.postMessage(state);
}
