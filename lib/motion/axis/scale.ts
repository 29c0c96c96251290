import type { AxisSettings } from "../../contract/card-fields";
import { modulo } from "./modulo";

/** Makes half a pulse always round the same way, despite floating-point errors. */
const ROUNDING_TOLERANCE = 1e-6;
const ALMOST_HALF = 0.5 - 2 * ROUNDING_TOLERANCE;

/** Converts between a flow's units and the card's pulses. */
export class Scale {
  /** The pulses of one turn, on a rotary axis. */
  readonly turnLength: number | undefined;

  constructor(private readonly settings: AxisSettings) {
    this.turnLength = settings.ringLength === undefined ? undefined : this.pulses(settings.ringLength);
  }

  pulses(units: number): number {
    const whole = Math.floor(Math.abs(units * this.settings.pulsesPerUnit) + 0.5 + ROUNDING_TOLERANCE);
    return units < 0 ? 0 - whole : whole;
  }

  units(pulses: number): number {
    return pulses / this.settings.pulsesPerUnit;
  }

  /** A position, moved by whole pulses. Half a pulse rounds away from zero, so it must not cross zero as a half. */
  shift(units: number, pulses: number): number {
    if (pulses === 0) return units;
    const whole = this.pulses(units);
    const fraction = units * this.settings.pulsesPerUnit - whole;
    return this.units(whole + pulses + Math.max(-ALMOST_HALF, Math.min(ALMOST_HALF, fraction)));
  }

  /** What the counter shows at this many pulses from zero. */
  wrap(pulses: number): number {
    return this.turnLength === undefined ? pulses : modulo(pulses, this.turnLength);
  }

  /** The shortest way from one count to another. */
  between(from: number, to: number): number {
    const forwards = this.wrap(to - from);
    return this.turnLength !== undefined && forwards > this.turnLength / 2
      ? forwards - this.turnLength
      : forwards;
  }

  /** A length with its unit, for a message. */
  text(units: number): string {
    return `${Number(units.toPrecision(10))} ${this.settings.unit}`;
  }

  pulsesText(pulses: number): string {
    return this.text(this.units(pulses));
  }
}
