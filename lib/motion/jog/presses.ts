// Remembers presses of jog buttons, so that one that is over starts nothing more.
import type { MotionError } from "../../contract/errors";
import type { AbortReason } from "../../contract/outcome";
import type { Axis } from "../axis/axis";
import type { Task } from "../core/task";
import type { JogJob } from "./jog-job";

/** The presses that a card remembers. The one that has been silent longest is forgotten first. */
export const MAX_PRESSES = 4096;

export interface Press {
  readonly axis: Axis;
  /** Until its jog is over. */
  active?: { readonly job: JogJob; readonly task: Task };
  /** Why it started no jog. */
  refusal?: MotionError;
  /** Why its renewals are ignored, if not for a stop or a release. */
  reason?: AbortReason;
  /** The direction in which its jog ran out of room. */
  blockedDirection?: number;
  released: boolean;
  /** Until then, a message without an id still belongs to it. */
  heldUntil: number;
}

/** What is known of one owner's jogs on one axis. */
export interface Holder {
  latest?: Press;
  /** The ticket of its last release without an id. A release overtakes, so older messages may follow it. */
  releasedAt: number;
}

/** A map that keeps the entries that were used last. */
class Recent<Value> {
  private readonly entries = new Map<string, Value>();

  get(key: string): Value | undefined {
    const value = this.entries.get(key);
    return value && this.set(key, value);
  }

  set(key: string, value: Value): Value {
    const { entries } = this;
    entries.delete(key);
    entries.set(key, value);
    if (entries.size > MAX_PRESSES) entries.delete(entries.keys().next().value as string);
    return value;
  }
}

export class Presses {
  /** The press that each jog belongs to. */
  readonly ofJob = new WeakMap<object, { readonly owner: string; readonly press: Press }>();
  private readonly byId = new Recent<Press>();
  private readonly holders = new Recent<Holder>();

  holder(owner: string, axis: Axis): Holder {
    const key = JSON.stringify([owner, axis.name]);
    return this.holders.get(key) ?? this.holders.set(key, { releasedAt: -Infinity });
  }

  find(owner: string, id: string): Press | undefined {
    return this.byId.get(JSON.stringify([owner, id]));
  }

  add(owner: string, id: string | undefined, axis: Axis): Press {
    const press: Press = { axis, released: false, heldUntil: -Infinity };
    return id === undefined ? press : this.byId.set(JSON.stringify([owner, id]), press);
  }
}
