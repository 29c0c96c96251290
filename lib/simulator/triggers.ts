// The trigger outputs: auto compare, and the record of the pulses that went out.
import { AUTO_COMPARE, TRIGGER_WIDTH_STEP_US } from "../driver/values";
import type { TRIGGER_TYPE } from "../driver/values";
import type { Axis } from "./axis";
import { INSTANT } from "./motion";
import type { Watch } from "./counter";

export interface Trigger {
  source: "comparator" | "auto-compare" | "forced";
  /** The output: an auto compare channel, or the axis of a trigger comparator. */
  channel: number;
  /** The axis that was watched. */
  axis: number;
  /** The watched counter, in pulses. */
  position: number;
  truePosition: number;
  /** On the card's clock, in ms. */
  time: number;
  type: keyof typeof TRIGGER_TYPE;
  /** Auto compare only. */
  widthUs?: number;
  idlesHigh?: boolean;
}

/** `lost` counts the pulses that came once the record was full. It is not enumerable. */
export type Triggers = Trigger[] & { readonly lost: number };

const MOST_TRIGGERS = 100_000;

export class TriggerRecord {
  private triggers: Trigger[] = [];
  private lost = 0;

  record(axis: Axis, trigger: Omit<Trigger, "axis" | "truePosition" | "time">): void {
    if (this.triggers.length >= MOST_TRIGGERS) this.lost++;
    else {
      const { index, machine, card } = axis;
      this.triggers.push({ ...trigger, axis: index, truePosition: machine.position, time: card.time });
    }
  }

  take(): Triggers {
    const taken = Object.defineProperty(this.triggers, "lost", { value: this.lost }) as Triggers;
    this.triggers = [];
    this.lost = 0;
    return taken;
  }
}

const SHORTEST_GAP_MS = 1000 / AUTO_COMPARE.topRate;

export class AutoCompare implements Watch {
  on = false;
  /** Pulses since it was turned on. */
  count = 0;
  idlesHigh = false;
  width = 0;
  private direction = 1;
  private positionOf: (place: number) => number | undefined = () => undefined;
  private passed = 0;
  private firedAt = -Infinity;

  constructor(
    private readonly channel: number,
    private source: Axis,
  ) {
    this.watch(source);
  }

  watch(source: Axis): void {
    this.source.compareEncoder.watches.delete(this);
    this.source = source;
    source.compareEncoder.watches.add(this);
  }

  /** `positionOf` gives the positions in their order, and undefined after the last. */
  load(direction: number, positionOf: AutoCompare["positionOf"]): void {
    this.direction = direction;
    this.positionOf = positionOf;
    this.passed = 0;
  }

  switch(on: boolean): void {
    this.on = on;
    if (on) this.count = this.passed = 0;
  }

  awaited(direction: number): number | undefined {
    return this.on && direction === this.direction ? this.positionOf(this.passed) : undefined;
  }

  reached(): void {
    const { time } = this.source.card;
    this.on = this.positionOf(++this.passed) !== undefined;
    // Above its top rate the output is still busy with the pulse before.
    if (time - this.firedAt < SHORTEST_GAP_MS - 100 * INSTANT) return;
    this.firedAt = time;
    this.count++;
    this.fire("auto-compare");
  }

  fire(source: Trigger["source"]): void {
    this.source.card.triggers.record(this.source, {
      source,
      channel: this.channel,
      position: this.source.compareEncoder.value,
      type: "pulse",
      widthUs: this.width * TRIGGER_WIDTH_STEP_US,
      idlesHigh: this.idlesHigh,
    });
  }
}
