/** TPM's error codes, with their names and what each means for a technician. */
const NAMED = {
  OpenCardFailed: [
    -14801,
    "the card could not be opened. Check that it is seated and that its Windows driver is installed",
  ],
  MapMemoryFailed: [
    -14802,
    "the card's memory could not be mapped. Reinstall its Windows driver and restart the PC",
  ],
  CardNumberRepeated: [-14803, "two cards have the same number. Give each its own rotary switch setting"],
  CardNotExist: [-14804, "there is no such card. Compare the card number with the rotary switch"],
  CardNotInitYet: [-14805, "the card is not initialised. Close other programs that use it, and deploy again"],
  LoadLibraryFailed: [-14806, "a further library could not be loaded. Put MNet.dll beside the main library"],
  OpenMNetFailed: [
    -14807,
    "Motionnet could not be opened, as all ring slots are taken. Use fewer rings, or restart Node-RED",
  ],
  InvalidCardNumber: [-14808, "the card number is not valid. Compare it with the rotary switch"],
  InvalidAxisNumber: [-14809, "this card has no such axis for this function. Check the axis's index"],
  SlowDownPointError: [-14822, "the ramp does not fit the move. Lower the speed or raise the deceleration"],
  Err3PointsInput: [-14823, "the points do not make an arc. Check its centre and its end"],
  GetCenterFailed: [-14824, "no centre fits the arc. Raise the radius, or bring the ends closer"],
  CompareBufferFull: [-14825, "the comparator's queue is full. Wait until a position has passed"],
  AxisNotStoppedYet: [-14826, "the axis is still moving. Stop it, or wait until it rests"],
  ObsoleteFunction: [-14827, "this library no longer has the function. Ask TPM for a matching build"],
  GetSecureIdFailed: [-14828, "the secure id could not be read. Check that this model has the security chip"],
  GenAesKeyFailed: [-14829, "the key could not be made. Check the integrator's key"],
  NotSupported: [-14830, "this model does not have the function. Check the card's model"],
  SetAutoCmpFifoFailed: [
    -14831,
    "the auto compare table could not be loaded. Check that the library matches the card",
  ],
  InvalidBoardID: [-14832, "the board's id is not valid. Check that the library matches the card"],
  LoadFileFailed: [-14833, "the ini file could not be loaded. Check its path, and save it again from MyLink"],
  SetInterruptFailed: [-14834, "interrupts could not be set up. Check the card's Windows driver"],
  WaitInterruptFailed: [-14835, "waiting for an interrupt failed. Check the card's Windows driver"],
  WaitInterruptTimeout: [-14836, "no interrupt came in time. Wait again"],
  // Those of MNet.dll.
  InvalidRing: [-2, "there is no such ring, or it is not open. Scan the rings first"],
  InvalidSlave: [-3, "the slave's address or type does not suit the function. Check the address"],
  RingCommunicationTimeOut: [-9, "the slave did not answer in time. Check its cable, power and baud rate"],
  AxisCommunication: [-11, "the slave did not answer. Check its cable, power and baud rate"],
  FailGetDeviceTable: [-74, "the ring's scan timed out. Check its cable, power and baud rate"],
  InvalidPort: [-113, "the slave has no such port. Check the slave's type"],
  InvalidDeviceType: [
    -152,
    "no digital slave is known at this address. Scan the ring, and check the address",
  ],
} as const;

export type LibraryErrorName = keyof typeof NAMED;

const FIRST_PARAMETER_CODE = -14810;
const PARAMETER_CODES = 12;

export function codeOf(name: LibraryErrorName): number {
  return NAMED[name][0];
}

/** The code of InvalidParameter1 to 12. */
export function parameterCode(position: number): number {
  return FIRST_PARAMETER_CODE - (position - 1);
}

function explain(code: number): { name: string; sentence: string } {
  const position = FIRST_PARAMETER_CODE - code + 1;
  if (position >= 1 && position <= PARAMETER_CODES) {
    const sentence = `argument ${position} was refused. Check the setting or value that it comes from`;
    return { name: `InvalidParameter${position}`, sentence };
  }
  const known = Object.entries(NAMED).find(([, [knownCode]]) => knownCode === code);
  if (known) return { name: known[0], sentence: known[1][1] };
  return { name: "Unknown", sentence: "the library gave a code that we do not know. Ask TPM what it means" };
}

/** The library answered with an error code. */
export class LibraryError extends Error {
  /** TPM's name for the code. */
  readonly codeName: string;

  constructor(
    readonly code: number,
    readonly symbol = "The library",
  ) {
    const { name, sentence } = explain(code);
    super(`${symbol} failed with ${name} (${code}): ${sentence}.`);
    this.codeName = name;
  }
}

/** An argument was stopped before it reached the library. */
export class ArgumentError extends Error {
  constructor(
    readonly problem: "type" | "range",
    message: string,
  ) {
    super(message);
  }
}

/** This build of the library lacks the function. */
export class MissingExportError extends Error {
  constructor(readonly symbol: string) {
    const remedy = symbol.startsWith("_mnet_")
      ? "Put TPM's MNet.dll (64-bit: MNet_x64.dll) beside the main library"
      : "Install a newer build of TPM's library";
    super(`The library does not export ${symbol}. ${remedy}.`);
  }
}

/** The library could not be loaded. The text says why, and what to do. */
export class LibraryLoadError extends Error {}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
