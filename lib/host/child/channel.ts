import type { FromDriver } from "../protocol";

/** A channel that has closed is no error: the driver process then has a machine to stop. */
export function send(message: FromDriver): void {
  if (process.connected) process.send?.(message, undefined, undefined, () => undefined);
}
