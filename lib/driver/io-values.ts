// The rest of values.ts, with the same marks: interrupts, the latch, comparators, GPIO and Motionnet.
import { masks } from "./masks";

// Interrupts

export const INTERRUPT = masks({
  // The bit of `set_int_factor` for room in the move queue.
  moveQueueRoom: 2,
  // The other bits of `set_int_factor`, and of the event word (family).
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
});
// `get_int_status` gives only the words that `int_check` last fetched from the chip.
// `int_check` and turning interrupts on both clear the stop causes.
// The home switch raises no interrupt, as the latch stays on the latch input (family).

// Counters, latch and comparators

/** `cnt_src`; `initial` chooses the handwheel. */
export const GENERAL_SOURCE = { command: 0, encoder: 1, handwheel: 2, clock: 3 } as const;
/** `latch_no`. */
export const LATCH_NUMBER = { command: 0, feedback: 1, error: 2, general: 3 } as const;
/** `cmp_src` (family). */
export const COMPARE_SOURCE = { command: 0, feedback: 1, error: 2, general: 3 } as const;
/** `cmp_method` (family). */
export const COMPARE_METHOD = {
  off: 0,
  equal: 1,
  "equal-up": 2,
  "equal-down": 3,
  below: 4,
  above: 5,
} as const;
/** `cmp_action` (family). */
export const COMPARE_ACTION = { event: 0, immediate: 1, ramp: 2 } as const;
/** `comp_type`; the bit in `cmp_sts` is one less. */
export const COMPARATOR = {
  positiveSoftLimit: 1,
  negativeSoftLimit: 2,
  error: 3,
  general: 4,
  trigger: 5,
} as const;
/** `trigger_type` (assumed). */
export const TRIGGER_TYPE = { pulse: 0, level: 1 } as const;
/** Positions that a trigger comparator holds. */
export const TRIGGER_QUEUE_DEPTH = 3;
// Enabling, disabling or cancelling empties a trigger comparator's queue.
// A trigger comparator holds a position until the counter leaves it, and keeps its last one (family).

export interface CompareHardware {
  /** The axes that have a trigger comparator. */
  readonly triggerAxes: readonly number[];
  /** The outputs of auto compare. */
  readonly channels: number;
  /** Auto compare can watch the axes below this number. */
  readonly sourceAxes: number;
  /** Without a choice, each channel watches the axis of its own number. */
  readonly choosesSource: boolean;
}

const COMPARE_HARDWARE = {
  // The comparators of the models that the 2015 library opens.
  "PCI-M114": { triggerAxes: [2, 3], channels: 2, sourceAxes: 2, choosesSource: false },
  "PCI-M118": { triggerAxes: [4, 5, 6, 7], channels: 2, sourceAxes: 2, choosesSource: false },
  "PCE-M114GM": { triggerAxes: [2, 3], channels: 2, sourceAxes: 2, choosesSource: true },
  "PCE-M118": { triggerAxes: [4, 5, 6, 7], channels: 4, sourceAxes: 4, choosesSource: true },
  // The comparators of the other PCE-M114 models (assumed).
  "PCE-M114": { triggerAxes: [2, 3], channels: 2, sourceAxes: 3, choosesSource: true },
} as const;

export function compareHardwareOf(modelName: string): CompareHardware {
  const [, hardware] = Object.entries(COMPARE_HARDWARE).find(([name]) => modelName.startsWith(name)) ?? [];
  return hardware ?? COMPARE_HARDWARE["PCE-M114"];
}

/** Auto compare: the most channels of any model, its top rate in Hz, and its least `width`. */
export const AUTO_COMPARE = { channels: 4, topRate: 100_000, leastWidth: 3 } as const;
// Auto compare has counters of its own, which ignore the settings for x1, x2 and a reversed encoder.
// Those counters count all four edges of a quadrature encoder (assumed).
// `set_auto_compare_encoder` names a counter either by its channel or by its axis (assumed).
// The counts of auto compare and of a pulse train are the pulses given, or those left (assumed).
// `force_trigger_output` replaces a channel's run with a run of one pulse.
/** One count of auto compare's `width`, in µs (family). */
export const TRIGGER_WIDTH_STEP_US = 0.9;

// GPIO and Motionnet

/** GPIO: its channels, those with a pulse train, and a train's times in µs. */
export const GPIO = {
  channels: 4,
  pulseChannels: 2,
  shortestUs: 100,
  longestUs: 65_535,
  stepUs: 10,
} as const;
/** A ring's baud rate, by Mbit/s. */
export const BAUD_RATE = { "2.5": 0, "5": 1, "10": 2, "20": 3 } as const;
/** Slave addresses on a ring. */
export const RING_ADDRESSES = 64;
/** Of one card. */
export const MAX_RINGS = 2;
/** The rings that a process can link; each `open_mnet` takes new ones. */
export const RING_SLOTS = 8;
/** The answers of `mnet_get_com_status`; 5 to 7 are further errors. */
export const COM_STATUS = { healthy: 1, ioError: 2, stopped: 3 } as const;
// A lost slave gives no error: its ports keep their last data.
// Resetting a ring clears its outputs, and listing its slaves starts it; each sleeps 50 ms.

/** The digital slaves: input ports and output ports, by type. */
const SLAVE_SIZES = {
  0xb0: [0, 4],
  0xb2: [2, 2],
  0xb4: [4, 0],
  0xb5: [12, 0],
  0xb6: [10, 2],
  0xb7: [8, 4],
  0xb8: [6, 6],
  0xb9: [4, 8],
  0xba: [2, 10],
  0xbb: [0, 12],
  0xc0: [2, 0],
  0xc4: [1, 1],
  0xc7: [0, 2],
  0xc8: [2, 0],
  0xcc: [1, 1],
  0xcf: [0, 2],
} as const;
export const MAX_PORTS = 12;

export interface SlavePorts {
  readonly inputs: readonly number[];
  readonly outputs: readonly number[];
}

/** The port numbers of a digital slave. Its inputs come first. */
export function portsOfType(type: number): SlavePorts | undefined {
  if (!(type in SLAVE_SIZES)) return undefined;
  const [inputs, outputs] = SLAVE_SIZES[type as keyof typeof SLAVE_SIZES];
  const ports = Array.from({ length: inputs + outputs }, (_, port) => port);
  return { inputs: ports.slice(0, inputs), outputs: ports.slice(inputs) };
}
// `get_start_ring_num` gives the card's first ring number; the manual calls it a count.
