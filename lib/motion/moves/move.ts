import type { Outcome, Sender, WhenBusy } from "../../contract/outcome";
import type { MoveRequest } from "../../contract/requests/axis";
import type { Axis } from "../axis/axis";
import {
  requireHomed,
  requireInCounterRange,
  requireNoLimitAhead,
  requirePositionKept,
  requireReachable,
  requireReady,
} from "../axis/checks";
import { brakingPulses, type Ramps } from "../axis/profile";
import { overridden, planRamps } from "../axis/ramps";
import { legTo, type Route } from "../axis/route";
import { absoluteTarget, distanceTo, travel } from "../axis/travel";
import type { Card } from "../core/card";
import type { Job } from "../core/job";
import type { Steps } from "../core/steps";
import { awaitsNewZero } from "./new-zero";

/** A move that replaces another starts from rest, because `p_change` can miss a new target by far, or ignore it. */
export class Move implements Job {
  readonly activity = "discrete";
  readonly axes: readonly Axis[];
  readonly whenBusy: WhenBusy | undefined;
  private ramps: Ramps;
  /** In units. */
  private target = 0;
  /**
   * For a relative move that replaces a running motion: the count at that moment, and the pulses needed to stop.
   */
  private replacedAt: { count: number; braking: number } | undefined;
  /** Once the move has begun: its target with a rotary axis's turns added, which a hold does not change. */
  private unwrappedTarget: number | undefined;

  constructor(
    private readonly axis: Axis,
    private readonly request: MoveRequest,
    readonly after: readonly Axis[],
  ) {
    this.axes = [axis];
    this.whenBusy = request.whenBusy;
    this.ramps = planRamps(axis, request);
  }

  check(): void {
    const { axis, request } = this;
    requireReady(axis);
    if (this.unwrappedTarget !== undefined) {
      requirePositionKept(axis);
      this.target = axis.scale.shift(this.unwrappedTarget, -axis.counters.wrappedPulses());
    } else if (request.mode === "relative") {
      this.target = this.origin() + request.position;
    } else {
      requireHomed(axis);
      this.target = absoluteTarget(axis, request.position);
    }
    requireReachable(axis, this.target);
    requireNoLimitAhead(axis, distanceTo(axis, this.target));
  }

  route(): Route {
    const { scale, counters } = this.axis;
    const target = this.unwrappedTarget ?? scale.shift(this.target, counters.wrappedPulses());
    return [legTo(this.axis, scale.pulses(target))];
  }

  run(): Steps {
    const { axis } = this;
    this.unwrappedTarget ??= axis.scale.shift(this.target, axis.counters.wrappedPulses());
    return travel(axis, this.target, () => overridden(axis, this.ramps));
  }

  changeSpeed(speed: number): void {
    this.ramps = planRamps(this.axis, { ...this.request, speed });
  }

  /** Where a relative move counts from, in units. */
  private origin(): number {
    const { scale, counters, currentMove, motor, moving } = this.axis;
    counters.trackBacklash();
    const now = counters.command() - counters.backlash.takeUpPulses;
    if (moving) {
      const braking = currentMove.direction * Math.round(brakingPulses(motor.readRate(), currentMove));
      this.replacedAt = { count: now, braking };
      return scale.units(now);
    }
    if (!this.replacedAt) return counters.origin();
    // A rotary axis's counter may have wrapped during the stop.
    const { count, braking } = this.replacedAt;
    return scale.units(now - braking - scale.between(count + braking, now));
  }
}

export function move(card: Card, request: MoveRequest, sender: Sender): Promise<Outcome> {
  const axis = card.axis(request.axis);
  const after = card.selectInMachine(request.after ?? []).filter((other) => other !== axis);
  const job = new Move(axis, request, after);
  // Refuse a bad position now, not after a wait in the queue.
  if (request.mode === "relative" || awaitsNewZero(card, axis)) requireInCounterRange(axis, request.position);
  else requireReachable(axis, request.position);
  return card.run(job, sender);
}
