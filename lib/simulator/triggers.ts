// The record of the trigger pulses that went out.
import type { Trigger } from "../contract/requests/simulator";

/** `lost` counts the pulses that came once the record was full. It is not enumerable. */
export type Triggers = Trigger[] & { readonly lost: number };

/** A trigger as its output knows it. The axis adds the rest. */
export type TriggerPulse = Omit<Trigger, "axis" | "truePosition" | "time">;

const MAX_TRIGGERS = 100_000;

export class TriggerRecord {
  private triggers: Trigger[] = [];
  private lost = 0;

  record(trigger: Trigger): void {
    if (this.triggers.length >= MAX_TRIGGERS) this.lost++;
    else this.triggers.push(trigger);
  }

  take(): Triggers {
    const taken = Object.defineProperty(this.triggers, "lost", { value: this.lost }) as Triggers;
    this.triggers = [];
    this.lost = 0;
    return taken;
  }
}
