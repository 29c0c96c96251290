// An axis's general and trigger comparators.
import { TRIGGER_QUEUE_DEPTH } from "../driver/values";
import type * as V from "../driver/values";
import type { Axis } from "./axis";
import { refuse } from "./codes";
import type { Counter, Watch } from "./counter";

export type CompareMethod = keyof typeof V.COMPARE_METHOD;

abstract class Comparator implements Watch {
  protected counter?: Counter;
  protected method: CompareMethod = "off";

  constructor(protected readonly axis: Axis) {}

  abstract get value(): number | undefined;
  abstract reached(): void;

  get met(): boolean {
    const { counter, method, value } = this;
    if (!counter || value === undefined || method === "off") return false;
    if (method === "below") return counter.value < value;
    return method === "above" ? counter.value > value : counter.value === value;
  }

  /** Whether it is met over a range, and so needs no count to come true. */
  get holds(): boolean {
    return (this.method === "below" || this.method === "above") && this.met;
  }

  awaited(direction: number): number | undefined {
    const { method, value } = this;
    if (value === undefined) return undefined;
    if (method === "equal" || method === (direction > 0 ? "equal-up" : "equal-down")) return value;
    return method === (direction > 0 ? "above" : "below") ? value + direction : undefined;
  }

  protected watch(counter: Counter | undefined, method: CompareMethod): void {
    this.counter?.watches.delete(this);
    this.counter = counter;
    this.method = method;
    counter?.watches.add(this);
  }
}

export class GeneralComparator extends Comparator {
  private data = 0;
  private action: keyof typeof V.COMPARE_ACTION = "event";
  private hit = false;

  get value(): number {
    return this.data;
  }

  set(counter: Counter, method: CompareMethod, action: GeneralComparator["action"], data: number): void {
    this.watch(counter, method);
    this.action = action;
    this.data = data;
    if (this.holds) this.reached();
  }

  reached(): void {
    this.hit = this.axis.job !== undefined;
    this.axis.raise("generalComparator");
  }

  /** The stop that the comparator asks for now, if any. */
  takeStop(): "immediate" | "ramp" | undefined {
    const due = this.hit || this.holds;
    this.hit = false;
    return due && this.action !== "event" ? this.action : undefined;
  }
}

export class TriggerComparator extends Comparator {
  type: keyof typeof V.TRIGGER_TYPE = "pulse";
  private positions: number[] = [];

  get value(): number | undefined {
    return this.positions[0];
  }

  get room(): number {
    return TRIGGER_QUEUE_DEPTH - this.positions.length;
  }

  enable(counter: Counter, method: CompareMethod, position: number): void {
    this.watch(counter, method);
    this.positions = [];
    this.add(position);
  }

  disable(): void {
    this.watch(undefined, "off");
    this.positions = [];
  }

  add(position: number): void {
    if (this.room === 0) refuse("CompareBufferFull");
    this.positions.push(position);
    if (this.holds) this.reached();
  }

  cancelWaiting(): void {
    this.positions.splice(1);
  }

  reached(): void {
    const { axis } = this;
    do {
      if (this.room === 0) axis.raise("triggerQueueRoom");
      this.positions.shift();
      axis.raise("triggerComparator");
      axis.card.triggers.record(axis, {
        source: "comparator",
        channel: axis.index,
        position: this.counter?.value ?? 0,
        type: this.type,
      });
    } while (this.holds);
  }
}
