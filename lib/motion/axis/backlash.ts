/**
 * Tracks the backlash between an axis's motor and its slide, in pulses. The card's own compensation is not used: it
 * runs at a forbidden speed, stops blended moves abruptly, and is switched off by `jog_stop`.
 */
export class Backlash {
  /** Signed pulses that are in the command counter, but only took up backlash and did not move the slide. */
  takeUpPulses = 0;
  /** During a take-up the counters say nothing about the slide. `ending` is the one scan after it. */
  takeUpPhase: "none" | "running" | "ending" = "none";
  /** How far the motor can turn the positive way before the slide follows. */
  private positiveGap = 0;

  constructor(public size: number) {}

  /** The motor stays on the side on which it last drove the slide. */
  resize(size: number): void {
    const { lastDirection } = this;
    this.size = size;
    this.positiveGap = lastDirection < 0 ? size : Math.min(this.positiveGap, size);
  }

  copy(): Backlash {
    return Object.assign(new Backlash(this.size), { positiveGap: this.positiveGap });
  }

  /** The signed pulses that take up the backlash in a direction. */
  takeUpDistance(direction: number): number {
    return direction > 0 ? this.positiveGap : direction < 0 ? this.positiveGap - this.size : 0;
  }

  /** The direction in which the slide follows the motor at once, or 0 while the motor is within the gap. */
  get lastDirection(): number {
    return this.positiveGap === 0 ? 1 : this.positiveGap === this.size ? -1 : 0;
  }

  /** The motor has turned by these pulses, all in one direction. */
  trackMotor(pulses: number): void {
    const taken = Math.max(this.positiveGap - this.size, Math.min(this.positiveGap, pulses));
    this.positiveGap -= taken;
    this.takeUpPulses += taken;
  }

  /** The slide was last driven in this direction. */
  setLastDirection(direction: number): void {
    this.positiveGap = direction > 0 ? 0 : this.size;
  }
}
