// The settings of a card and of its axes, in the groups that the form shows.
import * as V from "../driver/values";
import { flag, integer, keyOf, number, oneOf, text } from "./fields";
import type { Field } from "./fields";

const AN_HOUR = 3_600_000;

const positive = number({ above: 0 });
const off = flag().default(false);
const logic = keyOf(V.LOGIC).default("active-low");
const signalStop = keyOf(V.SIGNAL_STOP).default("immediate");
const safeOutput = oneOf("off", "on", "keep").default("off");
const milliseconds = (fallback: number, min = 0): Field<number> =>
  number({ min, max: AN_HOUR }).default(fallback);

export const CARD_FIELDS = {
  backend: oneOf("simulator", "library").default("simulator"),
  library: text().optional().when("backend", "library"),
  nodePath: text().optional(),
  cardNo: integer({ min: 0, max: V.LAST_CARD_NUMBER }).default(0),
  iniFile: text().optional().when("backend", "library"),
  model: keyOf(V.MODELS).default("PCE-M114GM"),
  timeScale: number({ min: 0.01, max: 10_000 }).default(1),
  wiring: oneOf("standard", "as-set").default("standard"),
  watchdog: milliseconds(5000, 200),
  blending: flag().default(true),
  segmentTime: number({ min: 1, max: 1000 }).default(5),
  allowRawCalls: off,
  safeOutput0: safeOutput,
  safeOutput1: safeOutput,
  safeOutput2: safeOutput,
  safeOutput3: safeOutput,
};

export const AXIS_GROUPS = {
  basics: {
    index: integer({ min: 0, max: V.MOST_AXES - 1 }),
    name: text().optional(),
    unit: text().default("pulse"),
    pulsesPerUnit: positive.default(1),
    speed: positive.optional(),
    maxSpeed: positive.optional(),
    startSpeed: number({ min: 0 }).default(0),
    accel: positive.optional(),
    min: number().optional(),
    max: number().optional(),
    feedback: keyOf(V.FEEDBACK).default("encoder"),
    requireHoming: flag().default(true),
  },
  homing: {
    homeMode: oneOf(...V.HOME_MODES.map((_, mode) => mode)).default(1),
    homeDirection: keyOf(V.DIRECTION).default("negative"),
    homeSpeed: positive.optional(),
    creepSpeed: positive.optional(),
    homePosition: number().default(0),
    parkPosition: number().optional(),
    homeTimeout: milliseconds(120_000, 1),
    homeIndexCount: integer({ min: 1, max: V.LAST_INDEX_COUNT + 1 }).default(1),
    homeSearchStep: positive.optional(),
    homeSettleTime: milliseconds(50),
    homeErc: off,
  },
  signals: {
    limitLogic: logic,
    limitStop: signalStop,
    homeLogic: logic,
    indexLogic: logic,
    alarmLogic: logic,
    alarmStop: signalStop,
    waitForInPosition: off,
    inPositionLogic: logic,
    slowDown: oneOf("off", "slow", "stop").default("off"),
    slowDownLogic: logic,
    slowDownLatch: off,
    latchLogic: logic,
    inputFilter: flag().default(true),
  },
  drive: {
    pulseMode: keyOf(V.PULSE_MODE).default("step-falling-high"),
    encoderMode: keyOf(V.ENCODER_MODE).default("x4"),
    encoderReversed: off,
    ercLogic: logic,
    ercWidth: keyOf(V.ERC_WIDTH).default("13ms"),
    autoErc: off,
    servoOnTime: milliseconds(100),
    alarmResetTime: milliseconds(500),
    stayEnergised: off,
  },
  accuracy: {
    inPositionWindow: number({ min: 0 }).optional(),
    inPositionTimeout: milliseconds(1000, 1),
    followingErrorLimit: positive.optional(),
    softLimitStop: signalStop,
    backlash: number({ min: 0 }).default(0),
    absoluteReference: keyOf(V.ABSOLUTE_REFERENCE).default("command"),
    ringLength: positive.optional(),
    ringDirection: oneOf("shortest", "positive", "negative").default("shortest"),
  },
};

const { basics, homing, signals, drive, accuracy } = AXIS_GROUPS;
export const AXIS_FIELDS = { ...basics, ...homing, ...signals, ...drive, ...accuracy };
