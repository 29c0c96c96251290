// Motion at a speed, with no target position. A velocity run and a held jog build on it.
import type { Dynamics, RunRequest } from "../../contract/requests/axis";
import { COUNTER } from "../../driver/values";
import { confirmArrival } from "../axis/arrival";
import type { Axis } from "../axis/axis";
import { requireNoLimitAhead, requireReady } from "../axis/checks";
import { OneWayMove } from "../axis/one-way-move";
import type { Ramps } from "../axis/profile";
import { overridden, planRamps } from "../axis/ramps";
import { stoppingLeg, type Route } from "../axis/route";
import type { Job, JobControl } from "../core/job";
import type { Steps } from "../core/steps";
import { mustBrake, pulsesToTravelEnd, softLimitAhead } from "./travel-ends";

interface TargetVelocity {
  readonly direction: number;
  readonly ramps: Ramps;
}

/** `velocity` is signed, in units a second. Refuses one that the axis may not run at. */
export function planVelocity(axis: Axis, velocity: number, dynamics: Dynamics): TargetVelocity {
  return {
    direction: Math.sign(velocity),
    ramps: planRamps(axis, { ...dynamics, speed: Math.abs(velocity) }),
  };
}

export abstract class ContinuousMove implements Job {
  readonly activity = "continuous";
  readonly axes: readonly Axis[];
  /** When this is cleared, the axis ramps down and the job is done. */
  protected targetVelocity: TargetVelocity | undefined;
  private move: OneWayMove | undefined;
  /** The scan is ramping down an endless move, because the end of travel is near. */
  private brakingForTravelEnd = false;

  constructor(
    protected readonly axis: Axis,
    protected request: RunRequest,
  ) {
    this.axes = [axis];
    this.targetVelocity = planVelocity(axis, request.velocity, request);
  }

  /** Runs in each scan. Returns false if it has aborted the job. */
  protected abstract supervise(control: JobControl, atSpeed: boolean): boolean;

  /** Called when the axis is at rest at the end of its travel in this direction. */
  protected abstract onTravelEnd(direction: number): void;

  check(): void {
    requireReady(this.axis);
    if (this.targetVelocity) requireNoLimitAhead(this.axis, this.targetVelocity.direction);
  }

  route(): Route {
    const direction = (this.move ?? this.targetVelocity)?.direction;
    return direction ? [stoppingLeg(this.axis, direction)] : [];
  }

  takeOverFrom(previous: Job): boolean {
    if (!(previous instanceof ContinuousMove)) return false;
    this.move = previous.move;
    this.brakingForTravelEnd = previous.brakingForTravelEnd;
    return true;
  }

  changeSpeed(speed: number): void {
    if (this.targetVelocity)
      this.targetVelocity = planVelocity(this.axis, this.targetVelocity.direction * speed, this.request);
  }

  *run(control: JobControl): Steps {
    const { axis } = this;
    if (this.move) this.followTarget(this.move);
    while (this.supervise(control, this.move?.atSpeed === true)) {
      const { targetVelocity } = this;
      if (!this.move) {
        if (!targetVelocity) return;
        if (pulsesToTravelEnd(axis, targetVelocity.direction) <= 0)
          return this.onTravelEnd(targetVelocity.direction);
        this.move = this.followTarget(this.createMove(targetVelocity.direction));
      }
      const { move } = this;
      if (!targetVelocity) axis.setActivity("stopping");
      if (move.endless && !move.stoppedEarly && axis.pulsing)
        this.brakingForTravelEnd ||= mustBrake(axis, move.direction);
      if (!move.steps.next().done) {
        yield;
        continue;
      }
      this.move = undefined;
      const isAtLimit = !move.stoppedEarly && !move.endless;
      if (isAtLimit) yield* this.confirmAtLimit(move.direction);
      if ((isAtLimit || this.brakingForTravelEnd) && move.direction === this.targetVelocity?.direction)
        return this.onTravelEnd(move.direction);
      this.brakingForTravelEnd = false;
    }
  }

  cleanUp(): void {
    this.move = undefined;
    this.brakingForTravelEnd = false;
  }

  /** Towards a soft limit this is a move to the limit, which the card ends by itself even if this process dies. */
  private createMove(direction: number): OneWayMove {
    const { axis } = this;
    const pulsesLeft = pulsesToTravelEnd(axis, direction);
    const bounded = Number.isFinite(softLimitAhead(axis, direction)) && pulsesLeft <= COUNTER.max;
    return new OneWayMove(axis, direction, bounded ? pulsesLeft : Infinity, () => undefined);
  }

  private followTarget(move: OneWayMove): OneWayMove {
    move.wantedRamps = () =>
      this.targetVelocity?.direction === move.direction && !this.brakingForTravelEnd
        ? overridden(this.axis, this.targetVelocity.ramps)
        : undefined;
    return move;
  }

  private *confirmAtLimit(direction: number): Steps {
    const { axis } = this;
    const limit = softLimitAhead(axis, direction);
    axis.counters.setTarget(limit);
    yield* confirmArrival(axis, axis.scale.pulses(limit));
  }
}
