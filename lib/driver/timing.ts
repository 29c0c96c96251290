import { constants, getPriority, setPriority } from "node:os";
import { kernel32, loadNative, stdcall, type NativeFunction } from "./koffi";

const PROCESS_POWER_THROTTLING = 4;
const THROTTLING_STATE_VERSION = 1;
const EXECUTION_SPEED = 0x1;
const IGNORE_TIMER_RESOLUTION = 0x4;

/** What the system has granted. Only Windows has the last two. */
export interface Timing {
  readonly highPriority: boolean;
  readonly fineTimer?: boolean;
  /** Windows before 11 refuses this, and does not throttle timers either. */
  readonly timerUnthrottled?: boolean;
}

// Kept in a variable, since koffi unloads a library that nothing refers to.
let timeBeginPeriod: NativeFunction | undefined;

/** An old Windows may lack a function. The scan measures its period, so a refusal is noticed where it matters. */
function granted(request: () => boolean): boolean {
  try {
    return request();
  } catch {
    return false;
  }
}

/** Windows wakes a process every 15.6 ms unless it asks for better, and the scan needs 1 ms. */
function requestFineTimer(): boolean {
  timeBeginPeriod ??= stdcall(loadNative("winmm.dll"), "timeBeginPeriod", "uint32_t", ["uint32_t"]);
  return timeBeginPeriod(1) === 0;
}

/** Each call replaces the one before it. */
function switchThrottlingOff(kinds: number): boolean {
  // A handle is as wide as a pointer, and -1 stands for this process.
  const set = kernel32("SetProcessInformation", "int", ["intptr_t", "int", "void *", "uint32_t"]);
  // The version, the kinds that this process controls itself, and those of them that are on.
  const state = Uint32Array.of(THROTTLING_STATE_VERSION, kinds, 0);
  return set(-1, PROCESS_POWER_THROTTLING, state, state.byteLength) !== 0;
}

/** Windows allows it to anyone. Elsewhere it takes special rights, and no real card is there. */
function raisePriority(): boolean {
  // The real-time class would let a busy scan starve the system's own drivers.
  setPriority(constants.priority.PRIORITY_HIGH);
  return getPriority() <= constants.priority.PRIORITY_HIGH;
}

/** Asks the system to run this process on time. Never throws. */
export function requestPreciseTiming(): Timing {
  // A blended path stops abruptly if other programs keep this process from filling the card's queue.
  const highPriority = granted(raisePriority);
  if (process.platform !== "win32") return { highPriority };
  // Windows 11 may ignore the fine timer of a process that has no visible window, and run it on a slow core.
  const timerUnthrottled = granted(() => switchThrottlingOff(EXECUTION_SPEED | IGNORE_TIMER_RESOLUTION));
  if (!timerUnthrottled) granted(() => switchThrottlingOff(EXECUTION_SPEED));
  return { highPriority, timerUnthrottled, fineTimer: granted(requestFineTimer) };
}
