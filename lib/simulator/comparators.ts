// An axis's general and trigger comparators.
import * as V from "../driver/values";
import { refuse } from "./codes";
import type { Counter, Watch } from "./counter";
import type { TriggerPulse } from "./triggers";

type CompareMethod = keyof typeof V.COMPARE_METHOD;

/** What a comparator needs of its axis. */
interface ComparedAxis {
  readonly index: number;
  readonly busy: boolean;
  raise(event: keyof typeof V.INTERRUPT): void;
  recordTrigger(trigger: TriggerPulse): void;
}

abstract class Comparator implements Watch {
  value = 0;
  protected counter?: Counter;
  protected method: CompareMethod = "off";

  constructor(protected readonly axis: ComparedAxis) {}

  abstract reached(direction: number): void;

  get met(): boolean {
    const { counter, method, value } = this;
    if (!counter || method === "off") return false;
    if (method === "below") return counter.value < value;
    return method === "above" ? counter.value > value : counter.value === value;
  }

  /** Whether a "below" or "above" condition is met. Such a condition needs no count to become true. */
  get metOverRange(): boolean {
    return (this.method === "below" || this.method === "above") && this.met;
  }

  awaited(direction: number): number | undefined {
    const { method, value } = this;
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
  private action: keyof typeof V.COMPARE_ACTION = "event";
  private hit = false;

  set(counter: Counter, method: CompareMethod, action: GeneralComparator["action"], value: number): void {
    this.watch(counter, method);
    this.action = action;
    this.value = value;
    if (this.metOverRange) this.reached();
  }

  reached(): void {
    this.hit = this.axis.busy;
    this.axis.raise("generalComparator");
  }

  /** The stop that the comparator asks for now, if any. */
  takeStop(): "immediate" | "ramp" | undefined {
    const due = this.hit || this.metOverRange;
    this.hit = false;
    return due && this.action !== "event" ? this.action : undefined;
  }
}

/** Takes its next position when its condition ends. With none waiting, the last one stays in force. */
export class TriggerComparator extends Comparator {
  type: keyof typeof V.TRIGGER_TYPE = "pulse";
  private queue: number[] = [];
  /** The comparator has fired, and its condition has not ended yet. */
  private firing = false;

  get room(): number {
    return V.TRIGGER_QUEUE_DEPTH - this.queue.length;
  }

  enable(counter: Counter, method: CompareMethod, position: number): void {
    this.cancel();
    this.add(position);
    this.watch(counter, method);
    this.update();
  }

  disable(): void {
    this.cancel();
    this.watch(undefined, "off");
    this.firing = false;
  }

  /** A first position that ends the condition of the old one leaves the queue at once. */
  add(position: number): void {
    if (this.room === 0) refuse("CompareBufferFull");
    if (this.queue.push(position) === 1) this.value = position;
    this.update();
  }

  cancel(): void {
    this.queue = [];
  }

  override awaited(direction: number): number | undefined {
    // Any count may end the condition.
    return this.firing ? this.counter?.after(direction) : super.awaited(direction);
  }

  reached(direction: number): void {
    this.update(direction);
  }

  /** `direction` is the direction of the count that has just come, or 0 with no count. */
  private update(direction = 0): void {
    const isTrue = (): boolean => {
      const counted = this.method === (direction > 0 ? "equal-up" : "equal-down") && direction !== 0;
      return this.met && (counted || this.firing || !this.method.startsWith("equal-"));
    };
    if (this.firing && !isTrue()) {
      this.firing = false;
      if (this.room === 0) this.axis.raise("triggerQueueRoom");
      this.queue.shift();
      this.value = this.queue[0] ?? this.value;
    }
    if (!this.firing && isTrue()) this.fire();
  }

  private fire(): void {
    const { axis, type, counter } = this;
    this.firing = true;
    axis.raise("triggerComparator");
    const position = counter?.value ?? 0;
    axis.recordTrigger({ source: "comparator", channel: axis.index, position, type });
  }
}
