import type { Check } from "../bench";
import { homeZero, latchNumbers } from "./by-hand";
import { comparatorCodes } from "./comparators";
import { inputInterrupts, interruptBits } from "./interrupts";
import { arcDirection, leadingAxes, pulses, stopCauses } from "./moves";
import { queueStatus, ramplessSegments } from "./queue";

/** In the order in which they run. The others rest on the first. */
export const CHECKS: readonly Check[] = [
  pulses,
  arcDirection,
  queueStatus,
  ramplessSegments,
  leadingAxes,
  stopCauses,
  comparatorCodes,
  interruptBits,
  homeZero,
  latchNumbers,
  inputInterrupts,
];

export const BLENDING_CHECKS: readonly Check[] = [queueStatus, ramplessSegments];
