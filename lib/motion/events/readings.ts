// What one scan reads for the events, once, however many subscribers ask.
import type { Axis } from "../axis/axis";
import type { Card, Feature } from "../core/card";
import { latchedPosition } from "../io/latch-counters";

export class Readings implements Feature {
  private readonly values = new Map<string, number>();

  constructor(private readonly card: Card) {}

  scan(): void {
    this.values.clear();
  }

  input(channel: number): boolean {
    const { library, settings } = this.card;
    return this.once(`input ${channel}`, () => library.get_axis_input(settings.cardNo, channel)) !== 0;
  }

  /** In units. */
  position(axis: Axis): number {
    return this.once(`position ${axis.name}`, () => axis.position());
  }

  /** In units. */
  latched(axis: Axis): number {
    return this.once(`latched ${axis.name}`, () => axis.scale.units(latchedPosition(axis)));
  }

  /** Since the axis's last launch. */
  stopCauses(axis: Axis): number {
    return this.once(`causes ${axis.name}`, () => axis.readStopCauses());
  }

  private once(key: string, read: () => number): number {
    const value = this.values.get(key) ?? read();
    this.values.set(key, value);
    return value;
  }
}
