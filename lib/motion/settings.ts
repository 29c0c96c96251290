// A card's settings once they are read: checked, with every default filled in. Lengths are in units, speeds
// in units a second, and times in milliseconds.
import type * as V from "../driver/values";

type Logic = keyof typeof V.LOGIC;
type SafeOutput = "off" | "on" | "keep";
type SignalStop = keyof typeof V.SIGNAL_STOP;

export interface AxisSettings {
  index: number;
  name: string;
  unit: string;
  pulsesPerUnit: number;
  speed: number;
  maxSpeed: number;
  startSpeed: number;
  accel: number;
  min?: number;
  max?: number;
  requireHoming: boolean;
  feedback: keyof typeof V.FEEDBACK;

  homeMode: number;
  homeDirection: keyof typeof V.DIRECTION;
  homeSpeed: number;
  creepSpeed: number;
  homePosition: number;
  parkPosition?: number;
  homeTimeout: number;
  /** Which index pulse counts, from 1. */
  homeIndexCount: number;
  /** The step off the switch of a search. */
  homeSearchStep: number;
  homeSettleTime: number;
  homeErc: boolean;

  limitLogic: Logic;
  limitStop: SignalStop;
  homeLogic: Logic;
  indexLogic: Logic;
  alarmLogic: Logic;
  alarmStop: SignalStop;
  waitForInPosition: boolean;
  inPositionLogic: Logic;
  slowDown: "off" | keyof typeof V.SLOW_DOWN_MODE;
  slowDownLogic: Logic;
  slowDownLatch: boolean;
  latchLogic: Logic;
  inputFilter: boolean;

  pulseMode: keyof typeof V.PULSE_MODE;
  encoderMode: keyof typeof V.ENCODER_MODE;
  encoderReversed: boolean;
  ercLogic: Logic;
  ercWidth: keyof typeof V.ERC_WIDTH;
  autoErc: boolean;
  servoOnTime: number;
  alarmResetTime: number;
  stayEnergised: boolean;

  inPositionWindow: number;
  inPositionTimeout: number;
  followingErrorLimit?: number;
  softLimitStop: SignalStop;
  backlash: number;
  absoluteReference: keyof typeof V.ABSOLUTE_REFERENCE;
  /** The length of one turn, on an axis that counts in a ring. */
  ringLength?: number;
  ringDirection: "shortest" | keyof typeof V.DIRECTION;
}

/** The settings that an ini file replaces, as far as motion depends on them. */
export type SignalSettings = Pick<
  AxisSettings,
  | "limitStop"
  | "alarmLogic"
  | "alarmStop"
  | "waitForInPosition"
  | "inPositionLogic"
  | "slowDown"
  | "slowDownLogic"
  | "slowDownLatch"
>;

export interface CardSettings {
  name: string;
  backend: "simulator" | "library";
  library?: string;
  nodePath?: string;
  cardNo: number;
  iniFile?: string;
  /** How long Node-RED may be silent before everything is stopped. */
  watchdog: number;
  model: V.ModelName;
  timeScale: number;
  /** Whether the simulated machine has the standard wiring, or whatever the axes' settings say. */
  wiring: "standard" | "as-set";
  blending: boolean;
  /** The least time that a blended move takes, so that the next one is fed in time. */
  segmentTime: number;
  allowRawCalls: boolean;
  /** What each GPIO output is set to when the card opens, closes, or is left alone. */
  safeOutput0: SafeOutput;
  safeOutput1: SafeOutput;
  safeOutput2: SafeOutput;
  safeOutput3: SafeOutput;
  axes: AxisSettings[];
}
