// The simulator's signals, as the nodes and their forms see them.
import { SIMULATED_SIGNALS } from "../simulator/signals";
import type { SignalSpec, SimulatedSignal } from "../simulator/signals";

export const SIGNAL_NAMES = Object.keys(SIMULATED_SIGNALS) as SimulatedSignal[];

export function signalsThatAddress(part: SignalSpec["addresses"]): SimulatedSignal[] {
  return SIGNAL_NAMES.filter((name) => SIMULATED_SIGNALS[name].addresses === part);
}

export function takesFlag(signal: SimulatedSignal): boolean {
  return SIMULATED_SIGNALS[signal].takes === "flag";
}
