// Auto compare: counters and outputs in the card's own logic, beside the chip.
import type { Trigger } from "../contract/requests/simulator";
import { AUTO_COMPARE, TRIGGER_WIDTH_STEP_US } from "../driver/values";
import type { ChipAxis } from "./chip-axis";
import { Counter, type Watch } from "./counter";
import { TIME_TOLERANCE } from "./motion";

const SHORTEST_GAP_MS = 1000 / AUTO_COMPARE.topRate;
const RANGE = { min: -(2 ** 31), max: 2 ** 31 - 1 };

/** Counts one axis's encoder, at every edge and never reversed, whatever the chip is set to. */
export class CompareCounter extends Counter {
  constructor(private source: ChipAxis) {
    super(RANGE);
    this.follow(source);
  }

  follow(source: ChipAxis): void {
    this.source.compareCounters.delete(this);
    this.source = source;
    source.compareCounters.add(this);
  }
}

/** One channel. It stays on after its last pulse. */
export class AutoCompare implements Watch {
  on = false;
  idlesHigh = false;
  width = 0;
  private total = 0;
  private given = 0;
  private passed = 0;
  private direction = 1;
  private positionOf: (listIndex: number) => number | undefined = () => undefined;
  private firedAt = -Infinity;

  constructor(
    private readonly channel: number,
    private source: ChipAxis,
    private readonly counters: readonly CompareCounter[],
  ) {
    this.watch(source);
  }

  /** What `get_auto_compare_count` gives. */
  get count(): number {
    return this.source.card.quirks.countsDown ? this.total - this.given : this.given;
  }

  watch(source: ChipAxis): void {
    this.source = source;
    for (const { watches } of this.counters) watches.delete(this);
    const counter =
      this.counters[source.card.quirks.compareEncoderOf === "axis" ? source.index : this.channel];
    counter?.follow(source);
    counter?.watches.add(this);
  }

  /** Loading turns the channel off. */
  load(direction: number, total: number, positionOf: AutoCompare["positionOf"]): void {
    this.on = false;
    this.direction = direction;
    this.total = total;
    this.positionOf = positionOf;
    this.given = this.passed = 0;
  }

  /** The library makes this a run of one pulse, in place of the run that was loaded. */
  force(): void {
    this.on = true;
    this.total = this.given = this.passed = 1;
    this.fire("forced");
  }

  awaited(direction: number): number | undefined {
    const waits = this.on && direction === this.direction && this.passed < this.total;
    return waits ? this.positionOf(this.passed) : undefined;
  }

  reached(): void {
    const { time } = this.source.card;
    this.passed++;
    // Above its top rate the output is still busy with the pulse before.
    if (time - this.firedAt < SHORTEST_GAP_MS - 100 * TIME_TOLERANCE) return;
    this.firedAt = time;
    this.given++;
    this.fire("auto-compare");
  }

  private fire(source: Trigger["source"]): void {
    this.source.recordTrigger({
      source,
      channel: this.channel,
      position: this.source.feedback.value,
      type: "pulse",
      widthUs: this.width * TRIGGER_WIDTH_STEP_US,
      idlesHigh: this.idlesHigh,
    });
  }
}
