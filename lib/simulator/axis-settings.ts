import type * as V from "../driver/values";
import { STANDARD_WIRING } from "./machine";
import type { Wiring } from "./machine";

/** What the library's setting functions have told the card about one axis. Lengths are in pulses. */
export interface AxisRegisters extends Wiring {
  alarmStop: keyof typeof V.SIGNAL_STOP;
  limitStop: keyof typeof V.SIGNAL_STOP;
  waitsForInPosition: boolean;
  slowDown: "off" | keyof typeof V.SLOW_DOWN_MODE;
  slowDownLatch: boolean;
  inputFilter: boolean;
  /** Infinity for a level. */
  ercMilliseconds: number;
  autoErc: boolean;
  feedback: keyof typeof V.FEEDBACK;
  absoluteReference: keyof typeof V.ABSOLUTE_REFERENCE;
  generalSource: keyof typeof V.GENERAL_SOURCE;
  backlash: number;
  homeMode: number;
  /** Which index pulse counts, from 1. */
  homeIndexCount: number;
  homeErc: boolean;
  positiveSoftLimit: number;
  negativeSoftLimit: number;
  softLimitAction: "off" | keyof typeof V.SOFT_LIMIT_ACTION;
  /** The top of a fixed speed range; 0 with none. */
  speedRange: number;
  continuous: boolean;
  interruptFactors: number;
}

export const AT_POWER_ON: Readonly<AxisRegisters> = {
  ...STANDARD_WIRING,
  alarmStop: "immediate",
  limitStop: "immediate",
  waitsForInPosition: false,
  slowDown: "off",
  slowDownLatch: false,
  inputFilter: false,
  ercMilliseconds: 0,
  autoErc: false,
  feedback: "encoder",
  absoluteReference: "command",
  generalSource: "command",
  backlash: 0,
  homeMode: 0,
  homeIndexCount: 1,
  homeErc: false,
  positiveSoftLimit: 0,
  negativeSoftLimit: 0,
  softLimitAction: "off",
  speedRange: 0,
  continuous: false,
  interruptFactors: 0,
};
