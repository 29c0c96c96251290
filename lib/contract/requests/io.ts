// Requests for GPIO, the position latch, Motionnet slaves and the licence.
import type { BAUD_RATE, LATCH_NUMBER } from "../../driver/values";
import type { ErrorData } from "../errors";
import type { Outcome } from "../outcome";

export interface ReadGpioRequest {
  action: "read" | "read-output" | "pulse-count";
  channel: number;
}

export interface SetGpioRequest {
  action: "write" | "toggle" | "pulse" | "stop-pulse";
  channel: number;
  value?: boolean;
  onTimeUs?: number;
  offTimeUs?: number;
  train?: "counted" | "endless";
  count?: number;
}

export interface GpioOutcome extends Outcome {
  /** Missing if the command never reached the output. */
  channel?: number;
  /** The output's level after a write or a toggle. */
  value?: boolean;
}

export type LatchCounter = keyof typeof LATCH_NUMBER;

export interface LatchRequest {
  axis: string;
  counter: LatchCounter;
}

export interface CaptureRequest extends LatchRequest {
  timeout: number;
  stop: "none" | "ramp" | "immediate";
}

export interface Captured extends Outcome {
  /** Set only if the outcome is done. */
  value?: number;
}

/** `idle` is sent just before the end of a capture that should stop the axis, if the axis never moved. */
export type CaptureNotice = "armed" | "idle";

export type BaudRate = keyof typeof BAUD_RATE;

export interface Slave {
  ring: number;
  slave: number;
  type: number;
  /** Only a digital slave can be read and written. */
  digital: boolean;
  /** Port numbers. */
  inputs: readonly number[];
  outputs: readonly number[];
}

/** A bit is a boolean. A port, or all of a slave's ports with the first one lowest, is a number. */
export type SlaveValue = boolean | number;

export interface SlaveRequest {
  ring?: number;
  baudRate?: BaudRate;
  slave: number;
  port?: number;
  bit?: number;
}

export interface WriteRequest extends SlaveRequest {
  value: SlaveValue | null;
  safeValue?: SlaveValue | null;
}

export type SlaveNotice =
  | { error: ErrorData }
  /** `lost` counts the changes before this one that found the buffer full. */
  | { value: SlaveValue; previous?: SlaveValue; time: number; lost: number };

export interface LicenseRequest {
  action: "id" | "generate" | "check";
  /** A credential. */
  integratorKey?: string;
  /** Another card's secure id, to make a key for that card. */
  secureId?: string;
  key?: string;
}
