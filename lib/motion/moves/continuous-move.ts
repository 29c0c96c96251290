// Motion at a speed, with no target: what a velocity run and a held jog share.
import type { Dynamics, RunRequest } from "../../contract/requests/axis";
import { COUNTER } from "../../driver/values";
import { confirmArrival } from "../axis/arrival";
import type { Axis } from "../axis/axis";
import { requireNoLimitAhead, requireReady } from "../axis/checks";
import { Leg } from "../axis/one-way-move";
import type { Ramps } from "../axis/profile";
import { planRamps } from "../axis/ramps";
import type { Job, JobControl } from "../core/job";
import type { Steps } from "../core/steps";
import { mustBrake, roomAhead, softLimitAhead } from "./travel-ends";

/** The direction and the speed that are wanted. */
interface Aim {
  readonly direction: number;
  readonly ramps: Ramps;
}

/** `velocity` is signed, in units a second. Refuses one that the axis may not run at. */
export function aimAt(axis: Axis, velocity: number, dynamics: Dynamics): Aim {
  return {
    direction: Math.sign(velocity),
    ramps: planRamps(axis, { ...dynamics, speed: Math.abs(velocity) }),
  };
}

export abstract class Run implements Job {
  readonly activity = "continuous";
  readonly axes: readonly Axis[];
  /** Without one, the run comes to rest and is done. */
  protected aim: Aim | undefined;
  private leg: Leg | undefined;
  /** The scan is ending a leg that has no end of its own. */
  private outOfRoom = false;

  constructor(
    protected readonly axis: Axis,
    protected request: RunRequest,
  ) {
    this.axes = [axis];
    this.aim = aimAt(axis, request.velocity, request);
  }

  /** Runs in each scan. Gives false if it has aborted the run. */
  protected abstract supervise(control: JobControl, atSpeed: boolean): boolean;

  /** The axis is at rest, with no room left in this direction. */
  protected abstract ranOut(direction: number): void;

  check(): void {
    requireReady(this.axis);
    if (this.aim) requireNoLimitAhead(this.axis, this.aim.direction);
  }

  takeOverFrom(previous: Job): boolean {
    if (!(previous instanceof Run)) return false;
    this.leg = previous.leg;
    this.outOfRoom = previous.outOfRoom;
    return true;
  }

  changeSpeed(speed: number): void {
    if (this.aim) this.aim = aimAt(this.axis, this.aim.direction * speed, this.request);
  }

  *run(control: JobControl): Steps {
    const { axis } = this;
    if (this.leg) this.steer(this.leg);
    while (this.supervise(control, this.leg?.atSpeed === true)) {
      const { aim } = this;
      if (!this.leg) {
        if (!aim) return;
        if (roomAhead(axis, aim.direction) <= 0) return this.ranOut(aim.direction);
        this.leg = this.steer(this.newLeg(aim.direction));
      }
      const { leg } = this;
      if (!aim) axis.setActivity("stopping");
      if (leg.endless && !leg.cutShort && axis.pulsing) this.outOfRoom ||= mustBrake(axis, leg.direction);
      if (!leg.steps.next().done) {
        yield;
        continue;
      }
      this.leg = undefined;
      const isAtLimit = !leg.cutShort && !leg.endless;
      if (isAtLimit) yield* this.arrive(leg.direction);
      if ((isAtLimit || this.outOfRoom) && leg.direction === this.aim?.direction)
        return this.ranOut(leg.direction);
      this.outOfRoom = false;
    }
  }

  /** Towards a soft limit it is a move, which the card ends by itself even if this process dies. */
  private newLeg(direction: number): Leg {
    const { axis } = this;
    const room = roomAhead(axis, direction);
    const bounded = Number.isFinite(softLimitAhead(axis, direction)) && room <= COUNTER.max;
    return new Leg(axis, direction, bounded ? room : Infinity, () => undefined);
  }

  private steer(leg: Leg): Leg {
    leg.wanted = () =>
      this.aim?.direction === leg.direction && !this.outOfRoom ? this.aim.ramps : undefined;
    return leg;
  }

  private *arrive(direction: number): Steps {
    const { axis } = this;
    const limit = softLimitAhead(axis, direction);
    axis.counters.setTarget(limit);
    yield* confirmArrival(axis, axis.scale.pulses(limit));
  }
}
