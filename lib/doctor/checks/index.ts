import type { Check } from "../bench";
import { arcDirection, arcSpeed } from "./arcs";
import { chainOfThree, chainOfTwo } from "./chains";
import { homeZero } from "./homing";
import { interrupts } from "./interrupts";
import { pulses, ringArgument, stopCauses } from "./moves";
import { compareCount, compareEncoder, trainCount } from "./outputs";
import { rampEnd, stopTime } from "./slow-ends";

/** In the order in which they run. The others run only if the first passes. */
export const CHECKS: readonly Check[] = [
  pulses,
  chainOfTwo,
  chainOfThree,
  stopCauses,
  stopTime,
  rampEnd,
  ringArgument,
  arcDirection,
  arcSpeed,
  interrupts,
  compareCount,
  trainCount,
  compareEncoder,
  homeZero,
];

export const BLENDING_CHECKS: readonly Check[] = [chainOfTwo, chainOfThree];
