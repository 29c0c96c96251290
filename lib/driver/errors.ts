// This folder imports no texts, so its errors carry a key and values. `MotionError.from` puts them into words.

/** TPM's error codes, by TPM's names. */
const CODES = {
  OpenCardFailed: -14801,
  MapMemoryFailed: -14802,
  CardNumberRepeated: -14803,
  CardNotExist: -14804,
  CardNotInitYet: -14805,
  LoadLibraryFailed: -14806,
  OpenMNetFailed: -14807,
  InvalidCardNumber: -14808,
  InvalidAxisNumber: -14809,
  SlowDownPointError: -14822,
  Err3PointsInput: -14823,
  GetCenterFailed: -14824,
  CompareBufferFull: -14825,
  AxisNotStoppedYet: -14826,
  ObsoleteFunction: -14827,
  GetSecureIdFailed: -14828,
  GenAesKeyFailed: -14829,
  NotSupported: -14830,
  SetAutoCmpFifoFailed: -14831,
  InvalidBoardID: -14832,
  LoadFileFailed: -14833,
  SetInterruptFailed: -14834,
  WaitInterruptFailed: -14835,
  WaitInterruptTimeout: -14836,
  // The codes of MNet.dll.
  InvalidRing: -2,
  InvalidSlave: -3,
  RingCommunicationTimeOut: -9,
  AxisCommunication: -11,
  FailGetDeviceTable: -74,
  InvalidPort: -113,
  InvalidDeviceType: -152,
} as const;

export type LibraryErrorName = keyof typeof CODES;

type TextName =
  | LibraryErrorName
  | "failed"
  | "functionFailed"
  | "invalidParameter"
  | "unknownCode"
  | "missingExport"
  | "missingMotionnetExport"
  | "inputCount"
  | "wrongInput"
  | "wrongSecretInput"
  | "wantsWholeNumber"
  | "wantsNumber"
  | "wantsRange"
  | "wantsText"
  | "wantsList"
  | "iniPathUnusable"
  | "iniFileMissing"
  | "iniFileUnreadable"
  | "notAnIniFile"
  | "fileMissing"
  | "unreadable"
  | "notALibrary"
  | "wrongSystem"
  | "wrongArch"
  | "wrongCard"
  | "loadFailed"
  | "needsVisualCpp"
  | "needsDependency"
  | "arch";

/** A `Phrase` with one of this folder's keys. */
export interface DriverText {
  readonly key: `library.${TextName}`;
  readonly values: Readonly<Record<string, string | number | DriverText>>;
}

export function driverText(name: TextName, values: DriverText["values"] = {}): DriverText {
  return { key: `library.${name}`, values };
}

const FIRST_PARAMETER_CODE = -14810;
const PARAMETER_CODE_COUNT = 12;

export function codeOf(name: LibraryErrorName): number {
  return CODES[name];
}

/** The code of InvalidParameter1 to 12. */
export function parameterCode(position: number): number {
  return FIRST_PARAMETER_CODE - (position - 1);
}

function explain(code: number): { name: string; reason: DriverText } {
  const position = FIRST_PARAMETER_CODE - code + 1;
  if (position >= 1 && position <= PARAMETER_CODE_COUNT) {
    return { name: `InvalidParameter${position}`, reason: driverText("invalidParameter", { position }) };
  }
  const name = (Object.keys(CODES) as LibraryErrorName[]).find((known) => CODES[known] === code);
  return { name: name ?? "Unknown", reason: driverText(name ?? "unknownCode") };
}

/** Its `message` is for a stack trace only. A user gets `text`. */
export class DriverError extends Error {
  constructor(readonly text: DriverText) {
    super(JSON.stringify(text));
  }
}

/** The library answered with an error code. */
export class LibraryError extends DriverError {
  /** TPM's name for the code. */
  readonly codeName: string;

  constructor(
    readonly code: number,
    readonly symbol?: string,
  ) {
    const { name, reason } = explain(code);
    const values = { name, code, reason };
    super(symbol ? driverText("functionFailed", { symbol, ...values }) : driverText("failed", values));
    this.codeName = name;
  }
}

/** An argument was refused before it reached the library. */
export class ArgumentError extends DriverError {
  constructor(
    readonly problem: "type" | "range",
    text: DriverText,
  ) {
    super(text);
  }
}

/** This build of the library lacks the function. */
export class MissingExportError extends DriverError {
  constructor(readonly symbol: string) {
    super(driverText(symbol.startsWith("_mnet_") ? "missingMotionnetExport" : "missingExport", { symbol }));
  }
}

/** The library could not be loaded. */
export class LibraryLoadError extends DriverError {}

/** For an error that is not ours, such as one of Node.js. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
