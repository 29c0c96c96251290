import type { AxisSettings } from "../../contract/card-fields";
import { modulo } from "./modulo";

/** Makes half a pulse always round the same way, despite floating-point errors. */
const ROUNDING_TOLERANCE = 1e-6;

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
