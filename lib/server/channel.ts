import type { FromDriver } from "../contract/protocol";
import { flightRecorder } from "./recorder";

/** Ignores a closed channel, because the driver process must still stop the machine. */
export function send(message: FromDriver, onSent = (): void => undefined): void {
  if (process.connected) process.send?.(message, undefined, undefined, () => onSent());
  else onSent();
}

/** Resolves when the message has left this process, or cannot be sent. */
export function sendAndWait(message: FromDriver): Promise<void> {
  return new Promise((resolve) => send(message, resolve));
}

/** Node-RED keeps a copy of the flight record, which survives the end of this process. */
export function sendRecord(): void {
  const entries = flightRecorder.takeUnsent();
  if (entries.length > 0) send({ kind: "record", entries });
}

/** Calls `shutDown` when the parent process is gone, or this process is told to end. */
export function onShutdown(shutDown: () => void): void {
  // A service manager signals all of Node-RED's processes at once, and the axes must still be stopped.
  for (const event of ["disconnect", "SIGINT", "SIGTERM", "SIGHUP"]) process.on(event, () => shutDown());
}
