// The same as values.ts, for interrupts, the latch, comparators, GPIO and Motionnet.
import { behaviour, fact, masks } from "./facts";

// Interrupts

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

// Counters, latch and comparators

export const GENERAL_SOURCE = fact("family", "`cnt_src`", { command: 0, encoder: 1, handwheel: 2, clock: 3 });
export const LATCH_NUMBER = fact("card", "`latch_no`", { command: 0, feedback: 1, error: 2, general: 3 });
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
