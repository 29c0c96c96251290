import { constants, setPriority } from "node:os";
import { loadNative, stdcall, type NativeFunction } from "./koffi";

// Kept in a variable, since koffi unloads a library that nothing refers to.
let timeBeginPeriod: NativeFunction | undefined;

/** Asks the system to run this process on time. */
export function requestPreciseTiming(): void {
  // Windows wakes a process every 15.6 ms unless it asks for better, and the scan needs 1 ms.
  if (process.platform === "win32" && !timeBeginPeriod) {
    timeBeginPeriod = stdcall(loadNative("winmm.dll"), "timeBeginPeriod", "uint32_t", ["uint32_t"]);
    timeBeginPeriod(1);
  }
  try {
    // A blended path stops abruptly if other programs keep this process from filling the card's queue.
    setPriority(constants.priority.PRIORITY_HIGH);
  } catch {
    // Windows allows it to anyone. Elsewhere it takes special rights, and no real card is there.
  }
}
