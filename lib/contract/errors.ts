import { ArgumentError, DriverError, LibraryError, messageOf, MissingExportError } from "../driver/errors";
import { about, inWords, phrase, type Phrase } from "./phrase";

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
  | "PATH_ERROR"
  | "MACHINE_STOPPED"
  | "INTERLOCK";

/** An error as it crosses between processes. */
export interface ErrorData {
  code: ErrorCode;
  /** `text` in English. */
  message: string;
  text: Phrase;
  cause?: unknown;
}

/** The only error that a flow sees. Its text names the axis, the value, the cause and the remedy. */
export class MotionError extends Error {
  constructor(
    readonly code: ErrorCode,
    readonly text: Phrase,
    cause?: unknown,
  ) {
    super(inWords(text), cause === undefined ? undefined : { cause });
  }

  /** Gives any thrown thing a code. `subject` goes before the text, unless the error is a MotionError already. */
  static from(thrown: unknown, subject?: string | Phrase): MotionError {
    if (thrown instanceof MotionError) return thrown;
    const error = fromDriver(thrown);
    return subject ? error.about(subject) : error;
  }

  static revive({ code, text, cause }: ErrorData): MotionError {
    return new MotionError(code, text, cause);
  }

  /** The same error, with a prefix before its text. */
  about(subject: string | Phrase): MotionError {
    return new MotionError(this.code, about(subject, this.text), this.cause);
  }

  get data(): ErrorData {
    return { code: this.code, message: this.message, text: this.text, cause: this.cause };
  }
}

function fromDriver(error: unknown): MotionError {
  const text: Phrase =
    error instanceof DriverError ? error.text : phrase("common.foreign", { text: messageOf(error) });
  if (error instanceof LibraryError) {
    const cause = { code: error.code, name: error.codeName, function: error.symbol };
    return new MotionError("LIBRARY_ERROR", text, cause);
  }
  if (error instanceof ArgumentError) {
    return new MotionError(error.problem === "range" ? "OUT_OF_RANGE" : "INVALID_INPUT", text);
  }
  return new MotionError(error instanceof MissingExportError ? "NOT_SUPPORTED" : "LIBRARY_ERROR", text);
}

/** Narrows a value that only some actions have. */
export function required<Value>(value: Value | undefined, name: string): Value {
  if (value === undefined) throw new MotionError("INVALID_INPUT", phrase("common.missing", { name }));
  return value;
}

export function refuse(text: Phrase): never {
  throw new MotionError("INVALID_INPUT", text);
}

/** Puts the prefix before the text of any error that `read` throws. */
export function withPrefix<Result>(prefix: Phrase, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw MotionError.from(error).about(prefix);
  }
}
