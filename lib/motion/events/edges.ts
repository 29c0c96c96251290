import type { EventDetails } from "../../contract/events";
import type { Clock } from "../../driver/clock";

/** Turns a level that is sampled each scan into edges. The initial level is not an edge. */
export class EdgeDetector {
  private candidate: { since: number; details: EventDetails } | undefined;

  /** A new level counts once it has held for `debounce` ms. */
  constructor(
    private readonly clock: Clock,
    private readonly debounce: number,
    private level: boolean,
  ) {}

  /** At an edge, returns the details from the scan that first saw the new level. */
  sample(level: boolean, details: () => EventDetails): EventDetails | undefined {
    if (level === this.level) return (this.candidate = undefined);
    const now = this.clock.now();
    const candidate = (this.candidate ??= { since: now, details: details() });
    if (now - candidate.since < this.debounce) return undefined;
    this.level = level;
    this.candidate = undefined;
    return candidate.details;
  }
}
