// What can be tripped on a simulated card. Pure data: the editor bundles it.

export interface SignalSpec {
  /** A length is in pulses on the card, and in units in a flow. A count is a whole number as it stands. */
  readonly takes: "flag" | "length" | "count";
  /** What the number beside the signal names. A slave of the second ring is its address plus 64. */
  readonly addresses: "axis" | "channel" | "slave" | "card";
  readonly about: string;
}

const axisFlag = (about: string) => ({ takes: "flag", addresses: "axis", about }) as const;
const forced = (input: string): ReturnType<typeof axisFlag> =>
  axisFlag(`True forces ${input} on; false gives it back to the machine`);

export const SIMULATED_SIGNALS = {
  "positive-limit": forced("the positive limit switch"),
  "negative-limit": forced("the negative limit switch"),
  home: forced("the home switch"),
  "slow-down": forced("the slow-down switch"),
  index: forced("the encoder's index"),
  latch: forced("the latch input"),
  alarm: axisFlag("The drive's alarm; the alarm-reset output clears it, and so does false"),
  emergency: { takes: "flag", addresses: "card", about: "The emergency input, which stops every axis" },
  noise: axisFlag("True puts one short spike on the limit inputs; the input filter removes it"),
  "not-ready": axisFlag("The drive is not ready, and does not follow pulses"),
  "not-in-position": axisFlag("Holds the drive's in-position signal off"),
  "lost-steps": { takes: "length", addresses: "axis", about: "The machine falls back by this length" },
  stall: axisFlag("The machine is jammed: pulses count, and nothing moves"),
  "encoder-failure": axisFlag("The encoder gives no counts, as with a loose cable"),
  "servo-lag": { takes: "count", addresses: "axis", about: "The motor trails its pulses by this many ms" },
  "latch-at": { takes: "length", addresses: "axis", about: "Puts a probe at this position; null removes it" },
  "jog-positive": axisFlag("The positive jog switch"),
  "jog-negative": axisFlag("The negative jog switch"),
  handwheel: { takes: "count", addresses: "axis", about: "Turns the handwheel by this many clicks" },
  "wait-for-start": axisFlag("Moves wait for the simultaneous start input until this is false"),
  "wait-for-sync": axisFlag("Moves wait for a sync signal until this is false"),
  input: { takes: "flag", addresses: "channel", about: "A GPIO input" },
  "slave-input": { takes: "count", addresses: "slave", about: "A slave's inputs as bits, port 0 lowest" },
  "slave-offline": { takes: "flag", addresses: "slave", about: "The slave does not answer" },
  "interrupt-failure": { takes: "flag", addresses: "card", about: "Waiting for an interrupt fails" },
} as const satisfies Record<string, SignalSpec>;

export type SimulatedSignal = keyof typeof SIMULATED_SIGNALS;

export const SIGNAL_NAMES = Object.keys(SIMULATED_SIGNALS) as SimulatedSignal[];

export function signalsThatAddress(part: SignalSpec["addresses"]): SimulatedSignal[] {
  return SIGNAL_NAMES.filter((name) => SIMULATED_SIGNALS[name].addresses === part);
}

export function takesFlag(signal: SimulatedSignal): boolean {
  return SIMULATED_SIGNALS[signal].takes === "flag";
}
