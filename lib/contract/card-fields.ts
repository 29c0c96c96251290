// The settings of a card and of its axes, in the groups that the form shows.
// Lengths are in units, speeds in units a second, and times in milliseconds.
import * as V from "../driver/values";
import { flag, integer, keyOf, number, oneOf, text, type Field, type ValuesOf } from "./fields";
import { baudRate } from "./io-fields";
import { HOUR_MS, type IoTables } from "./io-tables";

const positive = number({ above: 0 });
const offByDefault = flag().default(false);
export const logic = keyOf(V.LOGIC).default("active-low");
const signalStop = keyOf(V.SIGNAL_STOP).default("immediate");
const safeOutput = oneOf("off", "on", "keep").default("off");
const milliseconds = (fallback: number, min = 0): Field<number> =>
  number({ min, max: HOUR_MS }).default(fallback);

export const CARD_FIELDS = {
  backend: oneOf("simulator", "library").default("simulator"),
  library: text().optional().when("backend", "library"),
  nodePath: text().optional(),
  cardNo: integer({ min: 0, max: V.LAST_CARD_NUMBER }).default(0),
  /** Cards with the same text here are one machine. */
  machine: text().optional(),
  iniFile: text().optional().when("backend", "library"),
  model: keyOf(V.MODELS).default("PCE-M114GM"),
  timeScale: number({ min: 0.01, max: 10_000 }).default(1),
  /** Whether the simulated machine has the standard wiring, or the wiring that the axes' settings describe. */
  wiring: oneOf("standard", "as-set").default("standard"),
  /** How long Node-RED may be silent before everything is stopped. */
  watchdog: milliseconds(5000, 200),
  blending: flag().default(true),
  /** The shortest time that a blended move may take, so that the next move is queued in time. */
  segmentTime: number({ min: 1, max: 1000 }).default(5),
  allowRawCalls: offByDefault,
  /** For the Motionnet rings of named inputs and outputs, in Mbit/s. */
  baudRate: baudRate.default("20"),
  /** Each GPIO output's level when the card opens or closes, or Node-RED is silent. */
  safeOutput0: safeOutput,
  safeOutput1: safeOutput,
  safeOutput2: safeOutput,
  safeOutput3: safeOutput,
};

export const AXIS_GROUPS = {
  basics: {
    index: integer({ min: 0, max: V.MAX_AXES - 1 }),
    name: text().optional(),
    unit: text().default("pulse"),
    pulsesPerUnit: positive.default(1),
    speed: positive.optional(),
    maxSpeed: positive.optional(),
    startSpeed: number({ min: 0 }).default(0),
    accel: positive.optional(),
    /** Holds, machine stops, faults, the watchdog and exits brake at least this hard. */
    stopDecel: positive.optional(),
    maxAccel: positive.optional(),
    min: number().optional(),
    max: number().optional(),
    /** Where the axis is clear of everything. A point's `lift` goes here first. */
    safePosition: number().optional(),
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
    /** Which index pulse is the reference, counted from 1. */
    homeIndexCount: integer({ min: 1, max: V.LAST_INDEX_COUNT + 1 }).default(1),
    /** How far a home search moves away from the home switch. */
    homeSearchStep: positive.optional(),
    homeSettleTime: milliseconds(50),
    homeErc: offByDefault,
  },
  signals: {
    limitLogic: logic,
    limitStop: signalStop,
    homeLogic: logic,
    indexLogic: logic,
    alarmLogic: logic,
    alarmStop: signalStop,
    requireReady: offByDefault,
    waitForInPosition: offByDefault,
    inPositionLogic: logic,
    slowDown: oneOf("off", "slow", "stop").default("off"),
    slowDownLogic: logic,
    slowDownLatch: offByDefault,
    latchLogic: logic,
    inputFilter: flag().default(true),
  },
  drive: {
    pulseMode: keyOf(V.PULSE_MODE).default("step-falling-high"),
    encoderMode: keyOf(V.ENCODER_MODE).default("x4"),
    encoderReversed: offByDefault,
    ercLogic: logic,
    ercWidth: keyOf(V.ERC_WIDTH).default("13ms"),
    autoErc: offByDefault,
    servoOnTime: milliseconds(100),
    alarmResetTime: milliseconds(500),
    stayEnergised: offByDefault,
  },
  accuracy: {
    inPositionWindow: number({ min: 0 }).optional(),
    inPositionTimeout: milliseconds(1000, 1),
    followingErrorLimit: positive.optional(),
    softLimitStop: signalStop,
    backlash: number({ min: 0 }).default(0),
    absoluteReference: keyOf(V.ABSOLUTE_REFERENCE).default("command"),
    /** The length of one turn of a rotary axis. */
    ringLength: positive.optional(),
    ringDirection: oneOf("shortest", "positive", "negative").default("shortest"),
  },
};

const { basics, homing, signals, drive, accuracy } = AXIS_GROUPS;
export const AXIS_FIELDS = { ...basics, ...homing, ...signals, ...drive, ...accuracy };

/** The settings whose default depends on other settings. */
type Derived =
  | "speed"
  | "maxSpeed"
  | "accel"
  | "stopDecel"
  | "homeSpeed"
  | "creepSpeed"
  | "homeSearchStep"
  | "inPositionWindow";

/** An axis's settings once they are read: checked, with every default filled in. */
export type AxisSettings = ValuesOf<typeof AXIS_FIELDS> & Record<Derived, number> & { name: string };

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

export type CardSettings = ValuesOf<typeof CARD_FIELDS> &
  IoTables & {
    name: string;
    axes: AxisSettings[];
    /** Another card of its machine, which has interlocks but cannot be used. */
    unreadCard?: string;
  };
