/**
 * Follows the play between an axis's motor and its slide, in pulses. The card's own compensation is not used:
 * it runs at a forbidden speed, stops a blend dead, and is switched off by `jog_stop`.
 */
export class Backlash {
  /** Pulses that the command counter has counted, and that only took up play. Signed. */
  takeUpPulses = 0;
  /** During a take-up the counters say nothing about the slide. `ending` is the one scan after it. */
  takeUpPhase: "none" | "running" | "ending" = "none";
  /** How far the motor can turn the positive way before the slide follows. */
  private play = 0;

  constructor(readonly size: number) {}

  copy(): Backlash {
    return Object.assign(new Backlash(this.size), { play: this.play });
  }

  /** The signed pulses that take up the play in a direction. */
  takeUpDistance(direction: number): number {
    return direction > 0 ? this.play : direction < 0 ? this.play - this.size : 0;
  }

  /** The motor has turned by these pulses, all in one direction. */
  trackMotor(pulses: number): void {
    const taken = Math.max(this.play - this.size, Math.min(this.play, pulses));
    this.play -= taken;
    this.takeUpPulses += taken;
  }

  /** The slide was last driven in this direction. */
  setLastDirection(direction: number): void {
    this.play = direction > 0 ? 0 : this.size;
  }
}
