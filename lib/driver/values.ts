// What the library's numbers mean, and how well each meaning is known.
import { behaviour, fact, masks } from "./facts";

export * from "./io-values";

// Cards and limits

export const MODELS = fact("card", "The models, by the code of `get_card_type`", {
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
});
export type ModelName = keyof typeof MODELS;
export type Model = (typeof MODELS)[ModelName];

export const MOST_AXES = Math.max(...Object.values(MODELS).map((model) => model.axes));
export const LAST_CARD_NUMBER = fact("card", "The highest number of the rotary switch", 15);
export const COUNTER = fact("card", "The 28-bit counters' range", { min: -134_217_728, max: 134_217_727 });
export const ERROR_COUNTER = fact("card", "The error counter's range", { min: -32_768, max: 32_767 });
export const TOP_RATE = fact("card", "The top rate, in pulses a second", 6_553_500);
export const AXES_PER_GROUP = fact("card", "The axes of one chip, which runs one line at a time", 4);
behaviour("card", "A ring's argument is its last count in the 2015 build, and its length in others");
behaviour(
  "family",
  "A ring keeps its last count in a soft limit's comparator, and its counter must start inside",
);

// Speeds and ramps

/** A rate is a whole number of steps. Without a fixed range, the step is the first one that reaches `max_vel`. */
export const SPEED_RANGES = fact("card", "The speed ranges: the step and the top rate, in pulses a second", [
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
]);
export type SpeedRange = (typeof SPEED_RANGES)[number];

export function speedRangeOf(rate: number): SpeedRange {
  return SPEED_RANGES.find(({ top }) => rate <= top) ?? SPEED_RANGES[9];
}

/** A ramp changes the speed by one step after a whole number of ticks. An S-curve's ticks take twice as long. */
export const RAMP = fact(
  "card",
  "A ramp's ticks in a second, the ticks for one step, and its longest way in pulses",
  {
    ticksPerSecond: 4_915_200,
    fewestTicks: 2,
    mostTicks: 65_536,
    longest: 16_777_215,
  },
);
behaviour(
  "card",
  "The time of `sd_stop` runs from the programmed speed, and that of `v_change` from the present one",
);
behaviour(
  "card",
  "`v_change` sets a move's last ramp to its own slope when it slows, and spoils that ramp when it speeds up",
);
behaviour("family", "A stop stays busy for one period of its last pulse");
behaviour(
  "assumed",
  "A ramp down may begin one pulse early, so that a move ends with a pulse at its start speed",
);

// Status

export const IO = masks(
  fact("card", "The bits of `get_io_status`; `direction` is set for negative travel", {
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
  }),
);

export const MOTION = {
  ...fact("card", "The answers of `motion_done`; 0 is any stop, a limit included", {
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
  }),
  ...fact("family", "Further answers of `motion_done`", { waitsForJogSwitch: 1, waitsForPartner: 15 }),
};

export const STOP_CAUSE = masks(
  fact("family", "The bits of `check_error`, and of the error word of `get_int_status`", {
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
  }),
);
behaviour("card", "Reading the stop causes clears them");

// Settings

export const PULSE_MODE = fact(
  "family",
  "`pls_outmode`; the three kinds are known for this card, their edges and levels are not",
  {
    "step-falling-high": 0,
    "step-rising-high": 1,
    "step-falling-low": 2,
    "step-rising-low": 3,
    "cw-ccw-falling": 4,
    "cw-ccw-rising": 5,
    "quadrature-a": 6,
    "quadrature-b": 7,
  },
);
export const ENCODER_MODE = fact("card", "`pls_iptmode`", { x1: 0, x2: 1, x4: 2, "cw-ccw": 3 });
export const FEEDBACK = fact("card", "The feedback source", { encoder: 0, none: 1 });
export const ABSOLUTE_REFERENCE = fact("card", "`abs_reference`", { feedback: 0, command: 1, target: 2 });
export const LOGIC = fact("card", "A signal's logic", { "active-low": 0, "active-high": 1 });
behaviour("family", "The logic of ERC and of the latch input has the same codes");
behaviour("family", "The input filter removes spikes of a few microseconds from the switch inputs");
export const SIGNAL_STOP = fact("card", "`alm_mode` and `ell_mode`", { immediate: 0, ramp: 1 });
export const SLOW_DOWN_MODE = fact("card", "`sd_mode`", { slow: 0, stop: 1 });
export const ERC_WIDTH = fact("card", "`erc_on_time`: seven pulse widths and a level", {
  "12us": 0,
  "102us": 1,
  "409us": 2,
  "1.6ms": 3,
  "13ms": 4,
  "52ms": 5,
  "104ms": 6,
  level: 7,
});
export const ERC_PULSE_MS = fact(
  "family",
  "The ERC pulse widths, in ms",
  [0.012, 0.102, 0.409, 1.6, 13, 52, 104],
);
export const SOFT_LIMIT_ACTION = fact("card", "The soft limits' `action`", {
  event: 0,
  immediate: 1,
  ramp: 2,
});

// Motion

export const DIRECTION = fact("card", "`dir` of velocity, homing and auto compare", {
  negative: 0,
  positive: 1,
});
export const ARC_DIRECTION = fact(
  "card",
  "`dir` of arcs in the 2015 builds; others have it the other way round",
  {
    ccw: 0,
    cw: 1,
  },
);
export const CENTER_DIRECTION = fact("card", "`dir` of `get_center`", { cw: 0, ccw: 1 });
export const HANDWHEEL_STEPS = fact("card", "The handwheel's `step`", [1, 10, 100]);
behaviour("assumed", "`pulser_dir` 1 reverses the handwheel");
behaviour("card", "`jog_stop` stops dead");
export const MOST_BACKLASH = fact("card", "The most pulses that `backlash_comp` takes", 4095);

/**
 * `seeks` is the switch that a mode runs to. `creeps` is its last speed as a share of the start speed, where it
 * stops on its reference. `returnsAfter` is the mode that it runs before it goes back to the feedback counter's zero.
 */
export interface HomeMode {
  readonly seeks: "home" | "limit";
  readonly creeps?: number;
  readonly returnsAfter?: number;
}
export const HOME_MODES: readonly HomeMode[] = fact("family", "`home_mode` 0 to 12", [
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
]);
export const LAST_INDEX_COUNT = fact("family", "The highest `ez_count`; n means index pulse n + 1", 15);
behaviour(
  "family",
  "Homing zeroes all four counters at the reference edge, not where the axis comes to rest",
);
behaviour(
  "family",
  "`home_search` copes with a start on or beyond the switch, and steps off it by `org_offset`",
);
behaviour("family", "`escape_home` runs at the start speed until the switch clears");
behaviour("family", "`search_ez` ramps down after the counted index pulse");

export const MOVE_QUEUE_DEPTH = fact("card", "Moves that the card holds: one running, two waiting", 3);
behaviour("card", "The queue is always on, and loses a move in silence when it is full");
behaviour("family", "Queued lines on three or four axes follow each other as those on two do");
behaviour("card", "A ramp time of 0 leaves that ramp out, but only while the speed range is not fixed");
behaviour("assumed", "Each axis of a line reports the speed of the axis with the longest way");

/** The keys of MyLink's ini file, with the numbers by which `get_axis_parameter` reads them back. */
export const AXIS_PARAMETER = fact("card", "The settings of an ini file", {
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
});
