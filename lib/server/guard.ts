// Node-RED ends a driver process that hangs. When Node-RED is gone or blocked too, a second thread does it.
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import type { CardSettings } from "../contract/card-fields";

const BEAT_MS = 250;

export interface Duties {
  /** The cards that somebody must stop if this process cannot. */
  readonly cards: readonly CardSettings[];
  readonly opening: boolean;
}

export interface Post {
  readonly library: string;
  /** Its one number is set while the main thread lives. Unlike a message, that does not wake the guard. */
  readonly beat: Int32Array;
}

/** The result tells the guard of each change. */
export function startGuard(library: string): (duties: Duties) => void {
  const beat = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  const thread = new Worker(join(__dirname, "guard-thread.js"), {
    workerData: { library, beat } satisfies Post,
  });
  // Without its guard the process still has Node-RED to watch it.
  thread.on("error", () => undefined).unref();
  setInterval(() => Atomics.store(beat, 0, 1), BEAT_MS).unref();
  return (duties) => thread.postMessage(duties);
}
