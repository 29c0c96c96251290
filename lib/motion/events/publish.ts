// How any part of the driver process tells the subscribers of m114-interrupt that something happened.
import type { Axis } from "../axis/axis";

export interface Happening {
  readonly event: "compare";
  readonly axis: Axis;
  /** In units. By default, where the axis is now. */
  readonly position?: number;
}

export class Publisher {
  readonly listeners = new Set<(happening: Happening) => void>();

  /** Call it once for each occurrence, in the scan that saw it. Subscribers' reactions run before it returns. */
  publish(happening: Happening): void {
    for (const listener of this.listeners) listener(happening);
  }
}
