import type * as V from "../driver/values";
import type { Logic, Wiring } from "./machine";

/**
 * What the library's setting functions have told the card about one axis. Lengths are in pulses.
 * The defaults are the settings after `initial`.
 */
export class AxisRegisters implements Wiring {
  limitLogic: Logic = "active-low";
  homeLogic: Logic = "active-high";
  indexLogic: Logic = "active-high";
  alarmLogic: Logic = "active-high";
  inPositionLogic: Logic = "active-low";
  slowDownLogic: Logic = "active-high";
  latchLogic: Logic = "active-high";
  ercLogic: Logic = "active-high";
  jogLogic: Logic = "active-low";
  pulseMode: keyof typeof V.PULSE_MODE = "cw-ccw-rising";
  encoderMode: keyof typeof V.ENCODER_MODE = "cw-ccw";
  encoderReversed = false;
  alarmStop: keyof typeof V.SIGNAL_STOP = "immediate";
  limitStop: keyof typeof V.SIGNAL_STOP = "immediate";
  waitsForInPosition = false;
  obeysSlowDown = false;
  slowDownMode: keyof typeof V.SLOW_DOWN_MODE = "slow";
  slowDownLatch = false;
  inputFilter = false;
  ercWidth: keyof typeof V.ERC_WIDTH = "12us";
  autoErc = false;
  feedback: keyof typeof V.FEEDBACK = "encoder";
  absoluteReference: keyof typeof V.ABSOLUTE_REFERENCE = "command";
  generalSource: keyof typeof V.GENERAL_SOURCE = "handwheel";
  /** What `get_position` divides the feedback counter by. */
  moveRatio = 1;
  /** Whether the chip waits after it switches the direction output. Any arc turns this off. */
  pausesAtReversal = true;
  backlash = 0;
  /** The speed of creeping and of backlash pulses, in speed steps. */
  creepSteps = 0;
  homeMode = 0;
  /** Which index pulse counts, from 1. */
  homeIndexCount = 1;
  homeErc = false;
  /** The two comparators of the soft limits. Each also holds the last count of a ring. */
  positiveSoftLimit = 0;
  negativeSoftLimit = 0;
  softLimitAction: "off" | keyof typeof V.SOFT_LIMIT_ACTION = "off";
  interruptFactors = 0;
}
