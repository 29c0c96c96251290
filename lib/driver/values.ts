// What the library's numbers mean, and how well each meaning is known.
import { behaviour, fact } from "./facts";

/** Turns bit numbers into masks. */
function masks<Name extends string>(bits: Record<Name, number>): Readonly<Record<Name, number>> {
  const entries = Object.entries<number>(bits).map(([name, bit]) => [name, 2 ** bit]);
  return Object.fromEntries(entries) as Record<Name, number>;
}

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
export const LAST_CARD_NUMBER = fact("assumed", "The highest number of the rotary switch", 15);
export const COUNTER = fact("card", "The 28-bit counters' range", { min: -134_217_728, max: 134_217_727 });
export const ERROR_COUNTER = fact("card", "The error counter's range", { min: -32_768, max: 32_767 });
export const TOP_RATE = fact("family", "The top rate, in pulses a second", 6_553_500);
export const AXES_PER_GROUP = fact("assumed", "An M118 interpolates within each group of this many axes", 4);
behaviour("assumed", "Homing creeps at the start speed, which must then be above 0");
behaviour("assumed", "A ring counter's argument is the count of one turn, so it shows 0 to one less");
behaviour("assumed", "The ramp time of `sd_stop` and `v_change` runs from the speed at that moment");

// Status

export const IO = masks(
  fact("card", "The bits of `get_io_status`", {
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
behaviour("assumed", "Reading the stop causes clears them");

export const INTERRUPT = masks({
  ...fact("card", "The bit of `set_int_factor` for room in the move queue", { moveQueueRoom: 2 }),
  ...fact("family", "The other bits of `set_int_factor`, and of the event word", {
    normalStop: 0,
    nextMove: 1,
    triggerQueueRoom: 3,
    accelerationBegan: 4,
    accelerationEnded: 5,
    decelerationBegan: 6,
    decelerationEnded: 7,
    positiveSoftLimit: 8,
    negativeSoftLimit: 9,
    errorComparator: 10,
    generalComparator: 11,
    triggerComparator: 12,
    counterCleared: 13,
    latchInput: 14,
    homeLatch: 15,
    slowDown: 16,
  }),
});
behaviour("assumed", "`int_control` takes 0 for off and 1 for on, and `int_check` gives a mask of axes");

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
export const ARC_DIRECTION = fact("family", "`dir` of arcs and `get_center`", { cw: 0, ccw: 1 });
export const HANDWHEEL_STEPS = fact("card", "The handwheel's `step`", [1, 10, 100]);
behaviour("assumed", "`pulser_dir` 1 reverses the handwheel");
behaviour("assumed", "`jog_stop` ends a jog mode with a ramp, and does no harm after another stop");
behaviour("assumed", "After `v_change`, a move still ramps down onto its target at its own deceleration");
behaviour("card", "`p_change` takes an absolute position");
behaviour("assumed", "The speed of a helix is along the helix");
behaviour("assumed", "`leading_axes` is a mask, with bit n for axis n");

/** `seeks` is the switch that a mode runs to; `rests` says that it ends on its reference. */
export const HOME_MODES = fact("family", "`home_mode` 0 to 12", [
  { seeks: "home", rests: false },
  { seeks: "home", rests: true },
  { seeks: "home", rests: true },
  { seeks: "home", rests: false },
  { seeks: "home", rests: true },
  { seeks: "home", rests: false },
  { seeks: "limit", rests: true },
  { seeks: "limit", rests: true },
  { seeks: "limit", rests: false },
  { seeks: "home", rests: true },
  { seeks: "home", rests: true },
  { seeks: "home", rests: true },
  { seeks: "limit", rests: true },
]);
export const LAST_INDEX_COUNT = fact("assumed", "The highest `ez_count`; n means index pulse n + 1", 15);
behaviour("card", "Homing zeroes the command counter");
behaviour("assumed", "Homing puts zero at the reference edge, not where the axis comes to rest");
behaviour(
  "assumed",
  "`home_search` copes with a start on or beyond the switch, and steps off it by `org_offset`",
);
behaviour("assumed", "`escape_home` moves until the switch clears, and `search_ez` to the counted index");

export const MOVE_QUEUE_DEPTH = fact("card", "Moves that the card holds: one running, two waiting", 3);
behaviour("assumed", "`set_continuous_move` is set on the lowest axis of the pair");
behaviour("assumed", "The queue also takes the moves of a single axis");
behaviour("assumed", "An arc that ends on its start is a full circle");
behaviour("assumed", "A ramp time of 0 leaves that ramp out of a move");
behaviour(
  "assumed",
  "`check_continuous_buffer` gives 1 when full, and `get_continuous_buffer_status` the moves held",
);

// Counters, latch and comparators

export const GENERAL_SOURCE = fact("family", "`cnt_src`", { command: 0, encoder: 1, handwheel: 2, clock: 3 });
export const LATCH_NUMBER = fact("assumed", "`latch_no`", { command: 1, feedback: 2, error: 3, general: 4 });
export const COMPARE_SOURCE = fact("family", "`cmp_src`", { command: 0, feedback: 1, error: 2, general: 3 });
export const COMPARE_METHOD = fact("family", "`cmp_method`", {
  off: 0,
  equal: 1,
  "equal-up": 2,
  "equal-down": 3,
  below: 4,
  above: 5,
});
export const COMPARE_ACTION = fact("family", "`cmp_action`", { event: 0, immediate: 1, ramp: 2 });
export const COMPARATOR = fact("assumed", "`comp_type`; the bit in `cmp_sts` is one less", {
  positiveSoftLimit: 1,
  negativeSoftLimit: 2,
  error: 3,
  general: 4,
  trigger: 5,
});
export const TRIGGER_TYPE = fact("assumed", "`trigger_type`", { pulse: 0, level: 1 });
export const TRIGGER_AXES = fact("card", "The axes that have a trigger comparator", [2, 3]);
export const TRIGGER_QUEUE_DEPTH = fact("assumed", "Positions that a trigger comparator holds", 3);
behaviour("assumed", "A trigger comparator's room counts the position that it is waiting for as held");
behaviour("assumed", "Auto compare counts its pulses from 0 each time that it is turned on");
export const AUTO_COMPARE = fact(
  "card",
  "Auto compare: its channels, the axes it can watch, its top rate in Hz",
  {
    channels: 2,
    sourceAxes: 3,
    topRate: 100_000,
  },
);
export const TRIGGER_WIDTH_STEP_US = fact("family", "One count of auto compare's `width`, in µs", 0.9);

// GPIO and Motionnet

export const GPIO = fact("card", "GPIO: its channels, those with a pulse train, and a train's times in µs", {
  channels: 4,
  pulseChannels: 2,
  shortestUs: 100,
  longestUs: 65_535,
});
export const BAUD_RATE = fact("card", "A ring's baud rate, by Mbit/s", {
  "2.5": 0,
  "5": 1,
  "10": 2,
  "20": 3,
});
export const RING_ADDRESSES = fact("card", "Slave addresses on a ring", 64);
export const DIGITAL_SLAVES = {
  ...fact("card", "The ports of slave type 0xB2", { 0xb2: { inputs: [0, 1], outputs: [2, 3] } }),
  ...fact("family", "The ports of slave types 0xB0 and 0xB4", {
    0xb0: { inputs: [], outputs: [0, 1, 2, 3] },
    0xb4: { inputs: [0, 1, 2, 3], outputs: [] },
  }),
};
behaviour(
  "card",
  "`get_start_ring_num` gives the card's first ring number, as one program uses it; the manual calls it a count",
);
