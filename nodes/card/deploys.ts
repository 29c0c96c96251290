// Keeps cards open through a deploy, and closes those that no flow uses afterwards.
import type { NodeAPI } from "node-red";
import { CardPool } from "../../lib/client/card-pool";

const CLOSE_AFTER_STOP_MS = 2000;
/** A deploy may clean context stores and install modules before its flows start. */
const CLOSE_AFTER_DEPLOY_MS = 120_000;

interface RuntimeEvent {
  id: string;
  payload?: { state?: string; deploy?: boolean };
}

let disposeLastPool: (() => void) | undefined;

/** If the nodes are loaded again, as in a test harness, the cards of the previous pool are closed. */
export function createPool({ events }: NodeAPI): CardPool {
  disposeLastPool?.();
  const pool = new CardPool();
  let timer: NodeJS.Timeout | undefined;
  const closeAfter = (delay: number): void => {
    clearTimeout(timer);
    timer = setTimeout(() => pool.closeUnclaimed(), delay).unref();
  };
  const listeners = Object.entries({
    "flows:stopping": (): void => pool.abortCycles(),
    "flows:stopped": (): void => closeAfter(CLOSE_AFTER_STOP_MS),
    // This event follows "flows:stopped", and comes again without `deploy` if the new flows cannot start.
    "runtime-event": ({ id, payload }: RuntimeEvent): void => {
      if (id === "runtime-state" && payload?.state === "stop")
        closeAfter(payload.deploy ? CLOSE_AFTER_DEPLOY_MS : CLOSE_AFTER_STOP_MS);
    },
    "flows:starting": (): void => clearTimeout(timer),
    "flows:started": (): void => pool.closeUnclaimed(),
  });
  for (const [event, listener] of listeners) events.on(event, listener);
  disposeLastPool = () => {
    for (const [event, listener] of listeners) events.removeListener(event, listener);
    clearTimeout(timer);
    pool.closeUnclaimed();
  };
  return pool;
}
