// The record of the trigger pulses that went out.
import type { Trigger } from "../contract/requests/simulator";
import type { Axis } from "./axis";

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
