/** Each step of the model lasts this share of the lag at most. */
const STEP_SHARE = 0.25;

/** A servo drive that trails its pulses: it turns at a speed in proportion to the pulses that it still owes. */
export class Servo {
  private owed = 0;

  /** `lag` is in ms. At a steady speed the motor trails by the way that it goes in this time. */
  constructor(public lag: number) {}

  get settled(): boolean {
    return this.owed === 0;
  }

  get direction(): number {
    return Math.sign(this.owed);
  }

  /** Takes pulses, and gives those that the motor turns at once. */
  take(pulses: number): number {
    this.owed += pulses;
    return this.lag === 0 ? this.turn(Infinity) : 0;
  }

  /** ERC, an alarm or a loss of power throws the owed pulses away. */
  clear(): void {
    this.owed = 0;
  }

  /** The longest step, in ms, in which the motor turns no more than so many pulses. */
  longestStep(pulses: number): number {
    return this.lag * Math.min(STEP_SHARE, pulses / Math.abs(this.owed));
  }

  /** Gives the whole pulses that the motor turns in this time. */
  turn(milliseconds: number): number {
    const before = Math.round(this.owed);
    this.owed *= Math.max(0, 1 - milliseconds / this.lag);
    if (Math.round(this.owed) === 0) this.owed = 0;
    return before - Math.round(this.owed);
  }
}
