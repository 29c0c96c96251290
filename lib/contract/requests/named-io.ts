// Requests for named inputs, outputs and flags. Times are in milliseconds.
import type { Condition } from "../condition";

/** Sets `output` if it is given, and then waits for `until` and `settle` if they are given. */
export interface IoRequest {
  output?: string;
  value?: boolean;
  until?: Condition;
  /** Without it, the wait has no end. */
  timeout?: number;
  /** How long `until` must go on holding. */
  settle?: number;
  /** In a cycle, a time-out holds the machine with this text. */
  alarm?: string;
}

/** Every input, output and flag of the machine, by name. Null is unknown. */
export type IoValues = Record<string, boolean | null>;

export interface IoNotice {
  values: IoValues;
  /** The changes before this one that found the buffer full. */
  lost: number;
}

export interface SimulateInputRequest {
  input: string;
  /** It stays at a value until null lets it follow its condition again. */
  value: boolean | null;
}
