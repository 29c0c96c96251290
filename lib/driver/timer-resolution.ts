import { loadNative, stdcall } from "./koffi";
import type { NativeFunction } from "./koffi";

// Held, since koffi unloads a library that nothing refers to.
let timeBeginPeriod: NativeFunction | undefined;

/** Windows wakes a process every 15.6 ms unless it asks for better, and the scan needs 1 ms. */
export function useFineTimers(): void {
  if (process.platform !== "win32" || timeBeginPeriod) return;
  timeBeginPeriod = stdcall(loadNative("winmm.dll"), "timeBeginPeriod", "uint32_t", ["uint32_t"]);
  timeBeginPeriod(1);
}
