import type { FromDriver } from "../contract/protocol";
import { flightRecorder } from "./recorder";

/** A channel that has closed is no error: the driver process then has a machine to stop. */
export function send(message: FromDriver): void {
  if (process.connected) process.send?.(message, undefined, undefined, () => undefined);
}

/** Node-RED keeps a copy of the flight record, which outlasts this process. */
export function sendRecord(): void {
  const entries = flightRecorder.handOver();
  if (entries.length > 0) send({ kind: "record", entries });
}
