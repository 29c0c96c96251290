// Lets any part of the driver process send an event to the subscribers of m114-interrupt.
import type { Axis } from "../axis/axis";

export interface PublishedEvent {
  readonly event: "compare";
  readonly axis: Axis;
  /** In units. By default, where the axis is now. */
  readonly position?: number;
}

export class Publisher {
  readonly listeners = new Set<(event: PublishedEvent) => void>();

  /** Call it once for each occurrence, in the scan that saw it. Subscribers' reactions run before it returns. */
  publish(event: PublishedEvent): void {
    for (const listener of this.listeners) listener(event);
  }
}
