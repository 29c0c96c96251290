// How any part of the driver process tells the subscribers of m114-interrupt that something happened.
import type { Axis } from "../axis/axis";
import type { Card, Peripheral } from "../core/card";

export interface Happening {
  readonly event: "compare";
  readonly axis: Axis;
  /** In units. By default, where the axis is now. */
  readonly position?: number;
}

export class Publisher implements Peripheral {
  readonly listeners = new Set<(happening: Happening) => void>();

  close(): void {
    this.listeners.clear();
  }
}

/** Call it once for each occurrence, in the scan that saw it. Subscribers' reactions run before it returns. */
export function publish(card: Card, happening: Happening): void {
  for (const listener of card.part(Publisher).listeners) listener(happening);
}
