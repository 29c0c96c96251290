import { ArgumentError, LibraryError, MissingExportError } from "../driver/errors";

export type ErrorCode =
  | "INVALID_INPUT"
  | "OUT_OF_RANGE"
  | "NOT_ENABLED"
  | "NOT_HOMED"
  | "BUSY"
  | "QUEUE_FULL"
  | "AXIS_FAULT"
  | "END_LIMIT"
  | "SOFT_LIMIT"
  | "DRIVE_ALARM"
  | "EMERGENCY_STOP"
  | "FOLLOWING_ERROR"
  | "POSITION_MISSED"
  | "TIMEOUT"
  | "NOT_SUPPORTED"
  | "CARD_OFFLINE"
  | "LIBRARY_ERROR"
  | "PATH_ERROR";

/** An error as it crosses between processes. */
export interface ErrorData {
  code: ErrorCode;
  message: string;
  cause?: unknown;
}

/** The only error that a flow sees. Its text names the axis, the value, the cause and the remedy. */
export class MotionError extends Error {
  constructor(
    readonly code: ErrorCode,
    message: string,
    cause?: unknown,
  ) {
    super(message, cause === undefined ? undefined : { cause });
  }

  /** Gives any thrown thing a code. `subject` is put before a text that does not name one yet. */
  static from(error: unknown, subject?: string): MotionError {
    if (error instanceof MotionError) return error;
    const text = (subject ? `${subject}: ` : "") + (error instanceof Error ? error.message : String(error));
    if (error instanceof LibraryError) {
      return new MotionError("LIBRARY_ERROR", text, {
        code: error.code,
        name: error.codeName,
        function: error.symbol,
      });
    }
    if (error instanceof ArgumentError) {
      return new MotionError(error.problem === "range" ? "OUT_OF_RANGE" : "INVALID_INPUT", text);
    }
    return new MotionError(error instanceof MissingExportError ? "NOT_SUPPORTED" : "LIBRARY_ERROR", text);
  }

  static revive({ code, message, cause }: ErrorData): MotionError {
    return new MotionError(code, message, cause);
  }

  get data(): ErrorData {
    return { code: this.code, message: this.message, cause: this.cause };
  }
}

/** Narrows a value that only some actions have. */
export function required<Value>(value: Value | undefined, name: string): Value {
  if (value === undefined) throw new MotionError("INVALID_INPUT", `${name} is missing. Give it a value.`);
  return value;
}
