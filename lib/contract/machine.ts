// A machine's state, and what can be asked of it. The states have PackML's names.
import type { ErrorCode } from "./errors";
import type { Outcome } from "./outcome";
import type { Phrase } from "./phrase";
import type { StopMode } from "./requests/axis";

export const MACHINE_STATES = ["idle", "execute", "held", "stopped", "aborted"] as const;
export type MachineState = (typeof MACHINE_STATES)[number];

export interface Alarm {
  /** `ALARM` is the code of a flow's own alarm. */
  code: ErrorCode | "ALARM";
  text: Phrase;
  /** Milliseconds since 1970. */
  time: number;
}

export interface MachineStatus {
  state: MachineState;
  /** Why the machine is held, stopped or aborted. */
  cause?: Phrase;
  /** In percent. */
  override: number;
  /** The oldest comes first. */
  alarms: Alarm[];
}

export const MACHINE_COMMANDS = [
  "start",
  "finish",
  "hold",
  "resume",
  "return",
  "stop",
  "alarm",
  "reset",
  "override",
] as const;

export const OVERRIDE = { min: 1, max: 100 };

export interface MachineRequest {
  action: (typeof MACHINE_COMMANDS)[number];
  /** For `stop`. */
  mode?: StopMode;
  /** For `alarm`. */
  text?: string;
  /** For `override`. */
  value?: number;
}

export interface MachineOutcome extends Outcome {
  /** The id of the cycle that `start` began. */
  cycle?: string;
}

/** Whether only a reset leaves this state. */
export function needsReset(state: MachineState): boolean {
  return state === "stopped" || state === "aborted";
}

/** The same for all cards of one machine on one library. A card without a `machine` is a machine by itself. */
export function machineKey({ machine, cardNo }: { machine?: string; cardNo: number }): string {
  return machine === undefined ? `card ${cardNo}` : `machine ${machine.toLowerCase()}`;
}
