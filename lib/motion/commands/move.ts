import { MOTION } from "../../driver/values";
import { untilAtRest } from "../axis/arrival";
import type { Axis } from "../axis/axis";
import {
  requireCountable,
  requireHomed,
  requireReachable,
  requireReady,
  requireWayFree,
} from "../axis/checks";
import { brakingPulses, changeRate, planRamps } from "../axis/ramps";
import type { Dynamics, Ramps } from "../axis/ramps";
import { absoluteTarget, distanceTo, travel } from "../axis/travel";
import type { Card } from "../card";
import type { Job, Outcome, Sender, WhenBusy } from "../job";
import type { Steps } from "../steps";

export interface MoveRequest extends Dynamics {
  axis: string;
  mode?: "absolute" | "relative";
  position: number;
  after?: string[];
  whenBusy?: WhenBusy;
}

class Move implements Job {
  readonly activity = "discrete";
  readonly axes: readonly Axis[];
  readonly whenBusy: WhenBusy | undefined;
  private ramps: Ramps;
  /** In units. */
  private target = 0;
  /** The count at which a relative move cut in on another motion, and the pulses that a stop would take there. */
  private cutIn: { count: number; braking: number } | undefined;
  private onTheFly = false;

  constructor(
    private readonly axis: Axis,
    private readonly request: MoveRequest,
    readonly after: readonly Axis[],
  ) {
    this.axes = [axis];
    this.whenBusy = request.whenBusy;
    this.ramps = planRamps(axis, request);
    // What can be told now is refused now, not after a wait in the queue.
    if (request.mode === "relative") requireCountable(axis, request.position);
    else requireReachable(axis, request.position);
  }

  check(): void {
    const { axis, request } = this;
    requireReady(axis);
    if (request.mode === "relative") {
      this.target = this.origin() + request.position;
    } else {
      requireHomed(axis);
      this.target = absoluteTarget(axis, request.position);
    }
    requireReachable(axis, this.target);
    requireWayFree(axis, distanceTo(axis, this.target));
  }

  /** The card keeps the ramps of the running move, and how it turns round is not known, so only a target ahead will do. */
  takesOver(previous: Job): boolean {
    const { axis, ramps } = this;
    const { library } = axis.card;
    this.onTheFly =
      previous instanceof Move &&
      (["letter", "accel", "decel"] as const).every((key) => previous.ramps[key] === ramps[key]) &&
      previous.ramps.startRate <= ramps.rate &&
      axis.underWay &&
      axis.scale.ring === undefined &&
      axis.settings.absoluteReference === "command" &&
      library.has("p_change") &&
      library.has("v_change") &&
      distanceTo(axis, this.target) * axis.course.heading > brakingPulses(axis.course.rate, ramps);
    return this.onTheFly;
  }

  *run(): Steps {
    const { axis } = this;
    if (this.onTheFly) {
      const endsAt = axis.scale.pulses(this.target);
      axis.port.p_change(endsAt);
      axis.course = { ...axis.course, endsAt };
      if (this.ramps.rate !== axis.course.rate) changeRate(axis, this.ramps);
      yield* untilAtRest(axis);
    }
    // After a change on the fly nothing is left to travel, unless the old move ended just before it.
    yield* travel(axis, this.target, this.ramps);
  }

  changeSpeed(speed: number): void {
    const ramps = planRamps(this.axis, { ...this.request, speed });
    // On the last ramp the move is as good as over, and a new speed could spoil its stop.
    if (this.axis.motion === MOTION.decelerating && this.isOnLastRamp()) return;
    if (this.axis.moving && this.axis.motion !== MOTION.waitsForInPosition) changeRate(this.axis, ramps);
    this.ramps = ramps;
  }

  /** Where a relative move counts from, in units. */
  private origin(): number {
    const { scale, counters, course, port, moving } = this.axis;
    const now = counters.command();
    if (moving) {
      const braking = course.heading * Math.round(brakingPulses(port.get_current_speed(), course));
      this.cutIn = { count: now, braking };
      return scale.units(now);
    }
    if (!this.cutIn) return counters.origin();
    // A ring may have started again during the stop.
    const { count, braking } = this.cutIn;
    return scale.units(now - braking - scale.between(count + braking, now));
  }

  private isOnLastRamp(): boolean {
    const { axis } = this;
    const left = axis.scale.wrap(
      (axis.scale.pulses(this.target) - axis.counters.command()) * axis.course.heading,
    );
    return left <= 2 * brakingPulses(axis.port.get_current_speed(), this.ramps);
  }
}

export function move(card: Card, request: MoveRequest, sender: Sender): Promise<Outcome> {
  const axis = card.axis(request.axis);
  const after = card.select(request.after ?? []).filter((leader) => leader !== axis);
  return card.run(new Move(axis, request, after), sender);
}
