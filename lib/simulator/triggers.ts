// The record of the trigger pulses that went out.
import type { TRIGGER_TYPE } from "../driver/values";
import type { Axis } from "./axis";

export interface Trigger {
  source: "comparator" | "auto-compare" | "forced";
  /** The output: an auto compare channel, or the axis of a trigger comparator. */
  channel: number;
  /** The axis that was watched. */
  axis: number;
  /** The axis's counter that was watched, in pulses. For auto compare, the feedback counter. */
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
