// The inputs and faults that a flow can set on a simulated card. Pure data: the editor bundles it.

export interface SignalSpec {
  /** A length is in pulses on the card, and in units in a flow. A count is a whole number that is never scaled. */
  readonly takes: "flag" | "length" | "count";
  /** What the number beside the signal names. A slave of the second ring is its address plus 64. */
  readonly addresses: "axis" | "channel" | "slave" | "card";
}

const AXIS_FLAG = { takes: "flag", addresses: "axis" } as const;

export const SIMULATED_SIGNALS = {
  "positive-limit": AXIS_FLAG,
  "negative-limit": AXIS_FLAG,
  home: AXIS_FLAG,
  "slow-down": AXIS_FLAG,
  index: AXIS_FLAG,
  latch: AXIS_FLAG,
  alarm: AXIS_FLAG,
  emergency: { takes: "flag", addresses: "card" },
  noise: AXIS_FLAG,
  "not-ready": AXIS_FLAG,
  "not-in-position": AXIS_FLAG,
  "lost-steps": { takes: "length", addresses: "axis" },
  stall: AXIS_FLAG,
  "encoder-failure": AXIS_FLAG,
  "servo-lag": { takes: "count", addresses: "axis" },
  "latch-at": { takes: "length", addresses: "axis" },
  "jog-positive": AXIS_FLAG,
  "jog-negative": AXIS_FLAG,
  handwheel: { takes: "count", addresses: "axis" },
  "wait-for-start": AXIS_FLAG,
  "wait-for-sync": AXIS_FLAG,
  input: { takes: "flag", addresses: "channel" },
  "slave-input": { takes: "count", addresses: "slave" },
  "slave-offline": { takes: "flag", addresses: "slave" },
  "interrupt-failure": { takes: "flag", addresses: "card" },
} as const satisfies Record<string, SignalSpec>;

export type SimulatedSignal = keyof typeof SIMULATED_SIGNALS;

export const SIGNAL_NAMES = Object.keys(SIMULATED_SIGNALS) as SimulatedSignal[];

export function signalsThatAddress(part: SignalSpec["addresses"]): SimulatedSignal[] {
  return SIGNAL_NAMES.filter((name) => SIMULATED_SIGNALS[name].addresses === part);
}

export function takesFlag(signal: SimulatedSignal): boolean {
  return SIMULATED_SIGNALS[signal].takes === "flag";
}
