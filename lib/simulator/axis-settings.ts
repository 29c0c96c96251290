import type * as V from "../driver/values";
import { STANDARD_WIRING, type Wiring } from "./machine";

/** What the library's setting functions have told the card about one axis. Lengths are in pulses. */
export interface AxisRegisters extends Wiring {
  alarmStop: keyof typeof V.SIGNAL_STOP;
  limitStop: keyof typeof V.SIGNAL_STOP;
  waitsForInPosition: boolean;
  obeysSlowDown: boolean;
  slowDownMode: keyof typeof V.SLOW_DOWN_MODE;
  slowDownLatch: boolean;
  inputFilter: boolean;
  ercWidth: keyof typeof V.ERC_WIDTH;
  autoErc: boolean;
  feedback: keyof typeof V.FEEDBACK;
  absoluteReference: keyof typeof V.ABSOLUTE_REFERENCE;
  generalSource: keyof typeof V.GENERAL_SOURCE;
  /** What `get_position` divides the feedback counter by. */
  moveRatio: number;
  /** Whether the chip waits after it switches the direction output. Any arc turns this off. */
  pausesAtReversal: boolean;
  backlash: number;
  /** The speed of creeping and of backlash pulses, in speed steps. */
  creepSteps: number;
  homeMode: number;
  /** Which index pulse counts, from 1. */
  homeIndexCount: number;
  homeErc: boolean;
  /** The two comparators of the soft limits. Each also holds the last count of a ring. */
  positiveSoftLimit: number;
  negativeSoftLimit: number;
  softLimitAction: "off" | keyof typeof V.SOFT_LIMIT_ACTION;
  interruptFactors: number;
}

export const AFTER_INITIAL: Readonly<AxisRegisters> = {
  ...STANDARD_WIRING,
  alarmLogic: "active-high",
  ercLogic: "active-high",
  slowDownLogic: "active-high",
  latchLogic: "active-high",
  homeLogic: "active-high",
  indexLogic: "active-high",
  pulseMode: "cw-ccw-rising",
  encoderMode: "cw-ccw",
  alarmStop: "immediate",
  limitStop: "immediate",
  waitsForInPosition: false,
  obeysSlowDown: false,
  slowDownMode: "slow",
  slowDownLatch: false,
  inputFilter: false,
  ercWidth: "12us",
  autoErc: false,
  feedback: "encoder",
  absoluteReference: "command",
  generalSource: "handwheel",
  moveRatio: 1,
  pausesAtReversal: true,
  backlash: 0,
  creepSteps: 0,
  homeMode: 0,
  homeIndexCount: 1,
  homeErc: false,
  positiveSoftLimit: 0,
  negativeSoftLimit: 0,
  softLimitAction: "off",
  interruptFactors: 0,
};
