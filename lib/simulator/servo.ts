/** Each step of the model lasts this share of the lag at most. */
const STEP_SHARE = 0.25;

/** A servo drive that trails its pulses: it turns at a speed in proportion to the pulses that are still pending. */
export class Servo {
  private pendingPulses = 0;
  /** The pending pulses that came during the present step. */
  private newPulses = 0;

  /** `lag` is in ms. At a steady speed the motor trails by the distance that it moves in this time. */
  constructor(public lag: number) {}

  get settled(): boolean {
    return this.pendingPulses === 0;
  }

  get direction(): number {
    return Math.sign(this.pendingPulses);
  }

  /** Takes pulses, and gives those that the motor turns at once. */
  take(pulses: number): number {
    if (this.lag === 0) return pulses;
    this.pendingPulses += pulses;
    this.newPulses += pulses;
    return 0;
  }

  /** ERC, an alarm or a loss of power throws the pending pulses away. */
  clear(): void {
    this.pendingPulses = this.newPulses = 0;
  }

  /** The longest step, in ms, in which the motor turns no more than so many pulses, while more come at `speed`. */
  longestStep(pulses: number, speed: number): number {
    const fastest = Math.max(Math.abs(this.pendingPulses) / this.lag, Math.abs(speed) / 1000);
    return Math.min(STEP_SHARE * this.lag, (pulses - 0.5) / fastest);
  }

  /** Gives the whole pulses that the motor turns in a step. The new pulses are taken to have come evenly. */
  turn(milliseconds: number): number {
    const { pendingPulses, newPulses } = this;
    const lags = milliseconds / this.lag;
    const decay = Math.exp(-lags);
    this.pendingPulses = (pendingPulses - newPulses) * decay + (newPulses * -Math.expm1(-lags)) / lags;
    this.newPulses = 0;
    if (Math.round(this.pendingPulses) === 0) this.pendingPulses = 0;
    return Math.round(pendingPulses) - Math.round(this.pendingPulses);
  }
}
