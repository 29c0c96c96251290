/** Each step of the model lasts this share of the lag at most. */
const STEP_SHARE = 0.25;

/** A servo drive that trails its pulses: it turns at a speed in proportion to the pulses that it still owes. */
export class Servo {
  private owed = 0;
  /** Those of the owed pulses that came during the present step. */
  private fresh = 0;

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
    if (this.lag === 0) return pulses;
    this.owed += pulses;
    this.fresh += pulses;
    return 0;
  }

  /** ERC, an alarm or a loss of power throws the owed pulses away. */
  clear(): void {
    this.owed = this.fresh = 0;
  }

  /** The longest step, in ms, in which the motor turns no more than so many pulses, while more come at `speed`. */
  longestStep(pulses: number, speed: number): number {
    const fastest = Math.max(Math.abs(this.owed) / this.lag, Math.abs(speed) / 1000);
    return Math.min(STEP_SHARE * this.lag, (pulses - 0.5) / fastest);
  }

  /** Gives the whole pulses that the motor turns in a step. The fresh pulses are taken to have come evenly. */
  turn(milliseconds: number): number {
    const { owed, fresh } = this;
    const lags = milliseconds / this.lag;
    const decay = Math.exp(-lags);
    this.owed = (owed - fresh) * decay + (fresh * -Math.expm1(-lags)) / lags;
    this.fresh = 0;
    if (Math.round(this.owed) === 0) this.owed = 0;
    return Math.round(owed) - Math.round(this.owed);
  }
}
