import { setTimeout as sleep } from "node:timers/promises";
import { loadBinding } from "../driver/binding";
import { realClock } from "../driver/clock";
import { checkedIniFile } from "../driver/ini-file";
import { checkedLibrary } from "../driver/library";
import { openingOnce } from "../driver/once";
import { requestPreciseTiming } from "../driver/timing";
import type { CardSource } from "./card-source";
import { lockLibrary } from "./library-lock";
import { flightRecorder } from "./recorder";

/** How long the previous owner may take to stop its axes, before the library is reported as in use. */
const LOCK_WAIT_MS = 4000;
const LAST_INTERRUPT_WAIT_MS = 1000;

/** The lock is held until the process ends. */
export async function openLibrarySource(path: string): Promise<CardSource> {
  await lockLibrary(path, { waitMs: LOCK_WAIT_MS });
  const library = openingOnce(checkedLibrary(loadBinding(path), flightRecorder.observeCall));
  requestPreciseTiming();
  library.open();

  const waits = new Set<Promise<unknown>>();
  const waitForInterrupt = async (card: number, timeoutMs: number): Promise<void> => {
    const wait = library.int_wait(card, timeoutMs);
    waits.add(wait);
    await wait.finally(() => waits.delete(wait));
  };
  return {
    library: {
      ...library,
      int_wait: waitForInterrupt,
      // Checked only here, after the opening has stopped the axes: a lost file must not prevent that stop.
      config_from_file: (card, file) => library.config_from_file(card, checkedIniFile(file)),
    },
    contextFor: () => ({ clock: realClock }),
    async close() {
      // Closing frees memory that a thread inside int_wait may still use.
      await Promise.race([Promise.allSettled(waits), sleep(LAST_INTERRUPT_WAIT_MS)]);
      // An ordinary exit would wait for that thread forever, and keep the lock.
      process.once("exit", () => waits.size > 0 && process.kill(process.pid, "SIGKILL"));
      library.close();
    },
  };
}
