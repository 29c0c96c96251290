// Ties the pool of open cards to Node-RED's deploys.
import type { NodeAPI } from "node-red";
import { CardPool } from "../../lib/client/card-pool";

/** The cards of flows that were stopped close after this time. */
const STOPPED_MS = 2000;
/** A deploy may clean context stores and install modules before its flows start. */
const DEPLOY_MS = 120_000;

interface RuntimeEvent {
  id: string;
  payload?: { state?: string; deploy?: boolean };
}

let dismissLastPool: (() => void) | undefined;

/** A runtime that loads the nodes anew, as a test harness does, starts with no card open. */
export function poolFor({ events }: NodeAPI): CardPool {
  dismissLastPool?.();
  const pool = new CardPool();
  let timer: NodeJS.Timeout | undefined;
  const closeAfter = (delay: number): void => {
    clearTimeout(timer);
    timer = setTimeout(() => pool.closeUnclaimed(), delay).unref();
  };
  const listeners = Object.entries({
    "flows:stopped": (): void => closeAfter(STOPPED_MS),
    // It follows "flows:stopped", and comes again without `deploy` if the new flows cannot start.
    "runtime-event": ({ id, payload }: RuntimeEvent): void => {
      if (id === "runtime-state" && payload?.state === "stop")
        closeAfter(payload.deploy ? DEPLOY_MS : STOPPED_MS);
    },
    "flows:starting": (): void => clearTimeout(timer),
    "flows:started": (): void => pool.closeUnclaimed(),
  });
  for (const [event, listener] of listeners) events.on(event, listener);
  dismissLastPool = () => {
    for (const [event, listener] of listeners) events.removeListener(event, listener);
    clearTimeout(timer);
    pool.closeUnclaimed();
  };
  return pool;
}
