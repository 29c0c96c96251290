import type { AxisSettings } from "../../contract/card-fields";
import { COUNTER } from "../../driver/values";
import type { SoftLimits } from "./motor";
import type { Scale } from "./scale";

/** In units. An end without a limit is infinite. */
export interface Limits {
  readonly min: number;
  readonly max: number;
}

export const NO_LIMITS: Limits = { min: -Infinity, max: Infinity };

export function withinCounter(pulses: number): number {
  return Math.min(Math.max(pulses, COUNTER.min), COUNTER.max);
}

/** The soft limits in the axis's present positions, even while they do not apply. A new zero changes their numbers. */
export class TravelLimits implements Limits {
  /** The pulses that new zeros have added to every position since the homing. */
  #shift = 0;

  constructor(
    private readonly settings: AxisSettings,
    private readonly scale: Scale,
  ) {}

  get shift(): number {
    return this.#shift;
  }

  get min(): number {
    return this.shifted(this.settings.min) ?? NO_LIMITS.min;
  }

  get max(): number {
    return this.shifted(this.settings.max) ?? NO_LIMITS.max;
  }

  shiftBy(pulses: number): void {
    this.#shift += pulses;
  }

  /** The counters count from the homing's reference again. */
  restore(): void {
    this.#shift = 0;
  }

  private shifted(limit: number | undefined): number | undefined {
    const { scale, shift } = this;
    return limit === undefined || shift === 0
      ? limit
      : scale.units(withinCounter(scale.pulses(limit) + shift));
  }
}

/** The limits for the card. Its command counter also counts the pulses that take up backlash. */
export function cardLimits(
  { min, max }: Limits,
  scale: Scale,
  backlash: number,
  stop: SoftLimits["stop"],
): SoftLimits | undefined {
  if (min === -Infinity && max === Infinity) return undefined;
  return {
    min: withinCounter(scale.pulses(min) - backlash),
    max: withinCounter(scale.pulses(max) + backlash),
    stop,
  };
}
