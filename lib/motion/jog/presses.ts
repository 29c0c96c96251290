// Remembers presses of jog buttons, so that a late message from an ended press starts nothing.
import type { MotionError } from "../../contract/errors";
import type { AbortReason } from "../../contract/outcome";
import type { Axis } from "../axis/axis";
import type { Job } from "../core/job";
import type { Task } from "../core/task";
import type { JogJob } from "./jog-job";

/** How many presses a card remembers. The least recently used is forgotten first. */
export const MAX_PRESSES = 4096;

export interface Press {
  readonly owner: string;
  readonly axis: Axis;
  /** Set until the jog has ended. */
  active?: { readonly job: JogJob; readonly task: Task };
  /** Why the press started no jog. */
  refusal?: MotionError;
  /** Why its renewals are ignored, if not for a stop or a release. */
  reason?: AbortReason;
  /** The direction in which the jog reached the end of travel. */
  blockedDirection?: number;
  released: boolean;
  /** Until this time, a message without an id still belongs to this press. */
  heldUntil: number;
}

/** What is known of one owner's jogs on one axis. */
export interface OwnerJogs {
  latest?: Press;
  /**
   * The ticket of the last release without an id. A release overtakes other messages, so older ones may follow it.
   */
  releasedAt: number;
}

/** A map that keeps the entries that were used last. */
class LruCache<Value> {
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
  readonly ofJob = new WeakMap<Job, Press>();
  private readonly byId = new LruCache<Press>();
  private readonly byOwner = new LruCache<OwnerJogs>();

  ownerJogs(owner: string, axis: Axis): OwnerJogs {
    const key = JSON.stringify([owner, axis.name]);
    return this.byOwner.get(key) ?? this.byOwner.set(key, { releasedAt: -Infinity });
  }

  find(owner: string, id: string): Press | undefined {
    return this.byId.get(JSON.stringify([owner, id]));
  }

  add(owner: string, id: string | undefined, axis: Axis): Press {
    const press: Press = { owner, axis, released: false, heldUntil: -Infinity };
    return id === undefined ? press : this.byId.set(JSON.stringify([owner, id]), press);
  }
}
