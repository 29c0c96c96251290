import type { Scale } from "./scale";

/** A servo that starts from rest needs some time before its encoder shows a change. */
const START_DELAY_MS = 20;

/**
 * Notices an encoder that stands still while pulses go to a working drive. The counters cannot tell a failed encoder
 * from a jammed motor, so after either one the encoder's count says nothing certain.
 */
export class EncoderWatch {
  /** The encoder has stood still, and has not agreed with the command counter since. */
  missedPulses = false;
  /** The pulses that may bring no count: the in-position window and the backlash. */
  allowance = 1;
  /** The counters when the encoder last changed. */
  private last: { command: number; encoder: number } | undefined;
  private overdueSince: number | undefined;

  constructor(private readonly scale: Scale) {}

  track(command: number, encoder: number, now: number): void {
    const { scale, allowance, last } = this;
    const apart = (from: number, to: number): number => Math.abs(scale.between(from, to));
    if (apart(encoder, command) <= allowance) this.missedPulses = false;
    // An encoder that has lost one of its two channels still counts one up and one down.
    if (!last || apart(last.encoder, encoder) > 1) {
      this.last = { command, encoder };
      this.overdueSince = undefined;
    } else if (Math.min(apart(last.command, command), apart(encoder, command)) <= allowance) {
      this.overdueSince = undefined;
    } else if (now - (this.overdueSince ??= now) >= START_DELAY_MS) this.missedPulses = true;
  }

  /** The pulses from now on are not expected to move the motor. */
  pause(): void {
    this.last = undefined;
  }

  /** The counters were set. */
  reset(): void {
    this.pause();
    this.missedPulses = false;
  }
}
