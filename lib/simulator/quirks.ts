import type { FunctionName } from "../driver/functions";
import * as V from "../driver/values";
import type { AxisRegisters } from "./axis-settings";

type Codes<Table> = Readonly<Record<keyof Table, number>>;

/** Ways in which a real card may differ from the facts that we hold only as family or assumed. */
export interface Quirks {
  /** Whether `dir` 0 of an arc is anticlockwise. */
  arcReversed: boolean;
  /** With `free`, the queue's status counts free places, and its check gives 1 for room. */
  queueStatus: "held" | "free";
  /** What a move makes of one ramp time of 0. With `mirrored` it takes the other ramp's time. */
  zeroRamp: "left-out" | "mirrored" | "refused";
  leadingAxes: "mask" | "number";
  compareSources: Codes<typeof V.COMPARE_SOURCE>;
  compareMethods: Codes<typeof V.COMPARE_METHOD>;
  compareActions: Codes<typeof V.COMPARE_ACTION>;
  /** Masks, as in `INTERRUPT`. */
  interruptBits: Codes<typeof V.INTERRUPT>;
  /** The `latch_no` of the command counter. */
  latchBase: number;
  homeZero: "edge" | "rest";
  /** Whether homing zeroes the feedback and error counters along with the command counter. */
  homeZeroesFeedback: boolean;
  /** How long `motion_done` still answers 0 after a start, in ms. */
  busyDelay: number;
  /** How long a start waits after the direction output changed, in ms. */
  directionDelay: number;
  /** Positions that an auto compare table holds. */
  tableCapacity: number;
  /** What any ini file sets on every axis. The real format is unknown, so the file is not read. */
  iniSettings: Partial<AxisRegisters>;
  /** Exports belong to the library, so these are missing for all of its cards. */
  missingExports: readonly FunctionName[];
}

export const NO_QUIRKS: Quirks = {
  arcReversed: false,
  queueStatus: "held",
  zeroRamp: "left-out",
  leadingAxes: "mask",
  compareSources: V.COMPARE_SOURCE,
  compareMethods: V.COMPARE_METHOD,
  compareActions: V.COMPARE_ACTION,
  interruptBits: V.INTERRUPT,
  latchBase: V.LATCH_NUMBER.command,
  homeZero: "edge",
  homeZeroesFeedback: true,
  busyDelay: 0,
  directionDelay: 0,
  tableCapacity: 1024,
  iniSettings: {},
  missingExports: [],
};
