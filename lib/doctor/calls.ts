import type { Clock } from "../driver/clock";

export function pause(clock: Clock, milliseconds: number): Promise<void> {
  return new Promise((resolve) => clock.after(milliseconds, resolve));
}

/** For a library call whose failure does not matter. */
export function tryCall(call: () => void): void {
  try {
    call();
  } catch {
    // The calls after it must still run.
  }
}
