// What the library's numbers mean. None of this was tried on hardware.
// A fact comes from TPM's manual, header or libraries, or from programs that drive this card, unless it is marked:
// - (family): from TPM's related libraries, or from cards with the same chip family.
// - (assumed): our best guess.
import { masks } from "./masks";

export * from "./io-values";

// Cards and limits

/** The models, by the code of `get_card_type`. */
export const MODELS = {
  "PCI-M114": { type: 1, axes: 4, rings: 0, gpio: false, interrupts: false },
  "PCI-M114GH": { type: 2, axes: 4, rings: 2, gpio: true, interrupts: false },
  "PCI-M114GM": { type: 3, axes: 4, rings: 2, gpio: true, interrupts: false },
  "PCI-M114GL": { type: 4, axes: 4, rings: 1, gpio: true, interrupts: false },
  "PCE-M114": { type: 5, axes: 4, rings: 0, gpio: false, interrupts: false },
  "PCE-M114GH": { type: 6, axes: 4, rings: 2, gpio: true, interrupts: false },
  "PCE-M114GM": { type: 7, axes: 4, rings: 2, gpio: true, interrupts: true },
  "PCE-M114GL": { type: 8, axes: 4, rings: 1, gpio: true, interrupts: false },
  "PCI-M118GL": { type: 10, axes: 8, rings: 1, gpio: false, interrupts: false },
  "PCE-M118GL": { type: 12, axes: 8, rings: 1, gpio: false, interrupts: false },
} as const;
export type ModelName = keyof typeof MODELS;
export type Model = (typeof MODELS)[ModelName];

/** Finds a model by the number that `get_card_type` gives. */
export function modelOfType(type: number | undefined): [ModelName, Model] | [] {
  return (Object.entries(MODELS) as [ModelName, Model][]).find(([, model]) => model.type === type) ?? [];
}

export const MAX_AXES = Math.max(...Object.values(MODELS).map((model) => model.axes));
/** The highest number of the rotary switch. */
export const LAST_CARD_NUMBER = 15;
/** The 28-bit counters' range. */
export const COUNTER = { min: -134_217_728, max: 134_217_727 } as const;
/** The error counter's range. */
export const ERROR_COUNTER = { min: -32_768, max: 32_767 } as const;
/** The top rate, in pulses a second. */
export const TOP_RATE = 6_553_500;
/** The axes of one chip, which runs one line at a time. */
export const AXES_PER_CHIP = 4;
// A ring's argument is its last count in the 2015 build, and its length in others.
// A ring keeps its last count in a soft limit's comparator, and its counter must start inside (family).

// Speeds and ramps

/**
 * The speed ranges: the step and the top rate, in pulses a second.
 * A rate is a whole number of steps. Without a fixed range, the step is the first one that reaches `max_vel`.
 */
export const SPEED_RANGES = [
  { step: 0.1, top: 6553 },
  { step: 0.2, top: 13_017 },
  { step: 0.5, top: 32_767 },
  { step: 1, top: 65_535 },
  { step: 2, top: 131_070 },
  { step: 5, top: 327_675 },
  { step: 10, top: 655_350 },
  { step: 20, top: 1_310_700 },
  { step: 50, top: 3_276_750 },
  { step: 100, top: TOP_RATE },
] as const;
export type SpeedRange = (typeof SPEED_RANGES)[number];

export function speedRangeOf(rate: number): SpeedRange {
  return SPEED_RANGES.find(({ top }) => rate <= top) ?? SPEED_RANGES[9];
}

/**
 * A ramp's ticks in a second, the ticks for one step, and its greatest length in pulses.
 * A ramp changes the speed by one step after a whole number of ticks. An S-curve's ticks take twice as long.
 */
export const RAMP = {
  ticksPerSecond: 4_915_200,
  fewestTicks: 2,
  mostTicks: 65_536,
  longest: 16_777_215,
} as const;
// The time of `sd_stop` runs from the programmed speed, and that of `v_change` from the present one.
// `v_change` sets a move's last ramp to its own slope when it slows, and spoils that ramp when it speeds up.
// A stop stays busy for one period of its last pulse (family).
// A ramp down may begin one pulse early, so that a move ends with a pulse at its start speed (assumed).

// Status

/** The bits of `get_io_status`; `direction` is set for negative travel. */
export const IO = masks({
  ready: 0,
  alarm: 1,
  positiveLimit: 2,
  negativeLimit: 3,
  home: 4,
  direction: 5,
  emergency: 6,
  erc: 8,
  index: 9,
  latch: 11,
  slowDown: 12,
  inPosition: 13,
  servoOn: 14,
  alarmReset: 15,
});

export const MOTION = {
  // The answers of `motion_done`; 0 is any stop, a limit included.
  stopped: 0,
  waitsForStart: 2,
  waitsForSync: 3,
  waitsForAxis: 4,
  waitsForErc: 5,
  waitsForDirection: 6,
  backlash: 7,
  waitsForHandwheel: 8,
  creeping: 9,
  atStartSpeed: 10,
  accelerating: 11,
  atFullSpeed: 12,
  decelerating: 13,
  waitsForInPosition: 14,
  // Further answers of `motion_done` (family).
  waitsForJogSwitch: 1,
  waitsForPartner: 15,
} as const;

/** The bits of `check_error`, and of the error word of `get_int_status` (family). */
export const STOP_CAUSE = masks({
  positiveSoftLimit: 0,
  negativeSoftLimit: 1,
  errorComparator: 2,
  generalComparator: 3,
  triggerComparator: 4,
  positiveLimit: 5,
  negativeLimit: 6,
  alarm: 7,
  simultaneousStop: 8,
  emergency: 9,
  slowDown: 10,
  interpolationData: 12,
  partnerStopped: 13,
  handwheelOverflow: 14,
  interpolationRange: 15,
  encoderSignal: 16,
  handwheelSignal: 17,
});
// Reading the stop causes clears them.

// Settings

/** `pls_outmode`; the three kinds are known for this card, their edges and levels are not (family). */
export const PULSE_MODE = {
  "step-falling-high": 0,
  "step-rising-high": 1,
  "step-falling-low": 2,
  "step-rising-low": 3,
  "cw-ccw-falling": 4,
  "cw-ccw-rising": 5,
  "quadrature-a": 6,
  "quadrature-b": 7,
} as const;
/** `pls_iptmode`. */
export const ENCODER_MODE = { x1: 0, x2: 1, x4: 2, "cw-ccw": 3 } as const;
/** The feedback source. */
export const FEEDBACK = { encoder: 0, none: 1 } as const;
/** `abs_reference`. */
export const ABSOLUTE_REFERENCE = { feedback: 0, command: 1, target: 2 } as const;
/** A signal's logic. */
export const LOGIC = { "active-low": 0, "active-high": 1 } as const;
// The logic of ERC and of the latch input has the same codes (family).
// The input filter removes spikes of a few microseconds from the switch inputs (family).
/** `alm_mode` and `ell_mode`. */
export const SIGNAL_STOP = { immediate: 0, ramp: 1 } as const;
/** `sd_mode`. */
export const SLOW_DOWN_MODE = { slow: 0, stop: 1 } as const;
/** `erc_on_time`: seven pulse widths and a level. */
export const ERC_WIDTH = {
  "12us": 0,
  "102us": 1,
  "409us": 2,
  "1.6ms": 3,
  "13ms": 4,
  "52ms": 5,
  "104ms": 6,
  level: 7,
} as const;
/** The ERC pulse widths, in ms (family). */
export const ERC_PULSE_MS = [0.012, 0.102, 0.409, 1.6, 13, 52, 104] as const;
/** The soft limits' `action`. */
export const SOFT_LIMIT_ACTION = { event: 0, immediate: 1, ramp: 2 } as const;

// Motion

/** `dir` of velocity, homing and auto compare. */
export const DIRECTION = { negative: 0, positive: 1 } as const;
/** `dir` of arcs in the 2015 builds; others have it the other way round. */
export const ARC_DIRECTION = { ccw: 0, cw: 1 } as const;
/** `dir` of `get_center`. */
export const CENTER_DIRECTION = { cw: 0, ccw: 1 } as const;
/** The handwheel's `step`. */
export const HANDWHEEL_STEPS = [1, 10, 100] as const;
// `pulser_dir` 1 reverses the handwheel (assumed).
// `jog_stop` stops without a ramp.
/** The most pulses that `backlash_comp` takes. */
export const MAX_BACKLASH = 4095;

/**
 * `seeks` is the switch that a mode runs to. `creeps` is its last speed as a share of the start speed, where it
 * stops on its reference. `returnsAfter` is the mode that it runs before it goes back to the feedback counter's zero.
 */
export interface HomeMode {
  readonly seeks: "home" | "limit";
  readonly creeps?: number;
  readonly returnsAfter?: number;
}
/** `home_mode` 0 to 12 (family). */
export const HOME_MODES: readonly HomeMode[] = [
  { seeks: "home" },
  { seeks: "home", creeps: 0.5 },
  { seeks: "home", creeps: 1 },
  { seeks: "home" },
  { seeks: "home", creeps: 0.5 },
  { seeks: "home" },
  { seeks: "limit", creeps: 0.5 },
  { seeks: "limit", creeps: 0.5 },
  { seeks: "limit" },
  { seeks: "home", returnsAfter: 0 },
  { seeks: "home", returnsAfter: 3 },
  { seeks: "home", returnsAfter: 5 },
  { seeks: "limit", returnsAfter: 8 },
];
/** The highest `ez_count`; n means index pulse n + 1 (family). */
export const LAST_INDEX_COUNT = 15;
// Homing zeroes all four counters at the reference edge, not where the axis comes to rest (family).
// `home_search` copes with a start on or beyond the switch, and steps off it by `org_offset` (family).
// `escape_home` runs at the start speed until the switch clears (family).
// `search_ez` ramps down after the counted index pulse (family).

/** Moves that the card holds: one running, two waiting. */
export const MOVE_QUEUE_DEPTH = 3;
// The queue is always on, and drops a move without an error when it is full.
// Queued lines on three or four axes follow each other as those on two do (family).
// A ramp time of 0 leaves that ramp out, but only while the speed range is not fixed.
// Each axis of a line reports the speed of the axis that moves farthest (assumed).

/** The keys of MyLink's ini file, with the numbers by which `get_axis_parameter` reads them back. */
export const AXIS_PARAMETER = {
  alm_logic: 1,
  alm_mode: 2,
  inp_logic: 3,
  inp_enable: 4,
  erc_logic: 5,
  erc_acttime: 6,
  el_logic: 7,
  el_mode: 8,
  sd_enable: 9,
  sd_logic: 10,
  sd_mode: 11,
  sd_latch: 12,
  ltc_logic: 13,
  pls_out_mode: 21,
  pls_in_mode: 22,
  pls_in_dir: 23,
  pls_in_src: 24,
  abs_ref: 25,
  move_ratio: 26,
  home_mode: 31,
  org_logic: 32,
  ez_logic: 33,
  ez_count: 34,
  erc_out: 35,
} as const;
