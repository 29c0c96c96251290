// Long work in the scan, such as planning, is cut into slices. No slice holds the next scan up for long.
import type { Card } from "./card";

const SLICE_MS = 0.3;
/** Reading the clock costs as much as a small item. */
const ITEMS_PER_READING = 8;

export class TimeSlices {
  private items = 0;
  private began = 0;

  /** Simulated time stands still during a scan, so there only `mostItems` ends a slice. */
  constructor(
    private readonly card: Pick<Card, "clock" | "hurry">,
    private readonly mostItems: number,
  ) {}

  /** The work goes on after a wait. */
  restart(): void {
    this.items = 0;
  }

  /** Counts one item of work. If this returns true, the caller must yield. The next scan then follows at once. */
  isOver(): boolean {
    if (this.items++ % ITEMS_PER_READING !== 0) return false;
    const now = this.card.clock.now();
    if (this.items === 1) this.began = now;
    if (this.items <= this.mostItems && now - this.began < SLICE_MS) return false;
    this.restart();
    this.card.hurry();
    return true;
  }
}
