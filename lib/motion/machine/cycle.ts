import { randomUUID } from "node:crypto";
import type { AbortReason } from "../../contract/outcome";
import type { Axis } from "../axis/axis";
import type { HeldPositions } from "./held-positions";

/** One cycle, from its start to its end. */
export class Cycle {
  /** Random, so that no message from before a restart can carry it. */
  readonly id = randomUUID();
  /** Set while the cycle is held. */
  held: HeldPositions | undefined;
  /** `finish` was given, so the cycle takes no more commands. */
  finishing = false;
  end: "finished" | AbortReason | undefined;
  private readonly homedAxes = new Set<Axis>();
  private readonly waiting: { order: number; go: () => void }[] = [];
  private arrivals = 0;
  private releasing = false;

  /** Whether the cycle is held, or the commands that waited for its resume are still being let go. */
  get isWaiting(): boolean {
    return this.held !== undefined || this.releasing;
  }

  /** A number for a command that has just arrived. */
  takeOrder(): number {
    return ++this.arrivals;
  }

  /** Calls `go` as soon as the cycle is not held. Commands go on in the order of their arrival. */
  whenNotHeld(order: number, go: () => void): void {
    if (!this.held) return go();
    this.waiting.splice(this.waiting.findLastIndex((other) => other.order < order) + 1, 0, { order, go });
  }

  /** A command that goes on may hold the cycle again. The rest then keep waiting. */
  releaseWaiting(): void {
    this.releasing = true;
    while (!this.held && this.waiting.length > 0) this.waiting.shift()?.go();
    this.releasing = false;
  }

  /** Call it in each scan. A homing within the cycle is no loss. */
  hasLostHoming(axis: Axis): boolean {
    if (axis.homed) this.homedAxes.add(axis);
    else if (axis.searchingHome) this.homedAxes.delete(axis);
    return (!axis.homed && this.homedAxes.has(axis)) || axis.positionLost;
  }
}
