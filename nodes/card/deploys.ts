// Ties the pool of open cards to Node-RED's deploys.
import type { NodeAPI } from "node-red";
import { CardPool } from "../../lib/host/card-pool";

/** Flows that do not start again within this time were stopped, not deployed. */
const RESTART_MS = 2000;

let dismissLastPool: (() => void) | undefined;

/** A runtime that loads the nodes anew, as a test harness does, starts with no card open. */
export function poolFor({ events }: NodeAPI): CardPool {
  dismissLastPool?.();
  const pool = new CardPool();
  let timer: NodeJS.Timeout | undefined;
  const listeners = Object.entries({
    "flows:stopped": (): void => {
      clearTimeout(timer);
      timer = setTimeout(() => pool.closeUnclaimed(), RESTART_MS).unref();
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
