// Reads each value from the card once per scan, however many subscribers ask for it.
import type { Axis } from "../axis/axis";
import type { Card, Feature } from "../core/card";
import { latchedPosition } from "../io/latch-counters";

export class ScanCache implements Feature {
  private readonly values = new Map<string, number>();

  constructor(private readonly card: Card) {}

  scan(): void {
    this.values.clear();
  }

  input(channel: number): boolean {
    const { library, cardNo } = this.card;
    return this.cached(`input ${channel}`, () => library.get_axis_input(cardNo, channel)) !== 0;
  }

  /** In units. */
  position(axis: Axis): number {
    return this.cached(`position ${axis.name}`, () => axis.position());
  }

  /** In units. */
  latched(axis: Axis): number {
    return this.cached(`latched ${axis.name}`, () => axis.scale.units(latchedPosition(axis)));
  }

  /** Since the start of the axis's last move. */
  stopCauses(axis: Axis): number {
    return this.cached(`causes ${axis.name}`, () => axis.readStopCauses());
  }

  private cached(key: string, read: () => number): number {
    const value = this.values.get(key) ?? read();
    this.values.set(key, value);
    return value;
  }
}
