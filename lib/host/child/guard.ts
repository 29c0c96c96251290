// Node-RED ends a driver process that hangs. When Node-RED is gone or blocked too, a second thread does it.
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import type { CardSettings } from "../../motion/settings";

const BEAT_MS = 250;

export interface Duties {
  /** The cards that somebody must stop if this process cannot. */
  readonly cards: readonly CardSettings[];
  readonly opening: boolean;
}

/** The result tells the guard of each change. */
export function startGuard(library: string): (duties: Duties) => void {
  const thread = new Worker(join(__dirname, "guard-thread.js"), { workerData: library });
  // Without its guard the process still has Node-RED to watch it.
  thread.on("error", () => undefined).unref();
  setInterval(() => thread.postMessage(undefined), BEAT_MS).unref();
  return (duties) => thread.postMessage(duties);
}
