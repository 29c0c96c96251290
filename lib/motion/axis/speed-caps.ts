import type { AxisSettings } from "../../contract/card-fields";
import { MotionError } from "../../contract/errors";
import { phrase, type Phrase } from "../../contract/phrase";
import type { Scale } from "./scale";

/** A temporary speed limit, such as the speed above which an axis's triggers come too fast. */
export interface SpeedCap {
  /** In pulses a second. */
  readonly rate: number;
  /** Completes the text `axis.aboveSpeedCap`, and gives the remedy. */
  readonly reason: Phrase;
}

export class SpeedCaps {
  private readonly caps = new Set<SpeedCap>();

  constructor(
    private readonly settings: AxisSettings,
    private readonly scale: Scale,
  ) {}

  /** The highest rate that the axis's `maxSpeed` and the caps allow now. */
  get maxRate(): number {
    const { maxSpeed, pulsesPerUnit } = this.settings;
    return Math.min(maxSpeed * pulsesPerUnit, ...[...this.caps].map(({ rate }) => rate));
  }

  add(cap: SpeedCap): void {
    this.caps.add(cap);
  }

  remove(cap: SpeedCap): void {
    this.caps.delete(cap);
  }

  /** Throws if the rate, in pulses a second, is above a cap. */
  check(rate: number, caps: Iterable<SpeedCap> = this.caps): void {
    for (const cap of caps) {
      if (Math.round(rate) <= cap.rate) continue;
      const [speed, max] = [this.scale.pulsesText(rate), this.scale.pulsesText(cap.rate)];
      const text = phrase("axis.aboveSpeedCap", { speed, max, reason: cap.reason });
      throw new MotionError("OUT_OF_RANGE", text).about(this.settings.name);
    }
  }
}
