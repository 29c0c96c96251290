// Motion at a speed, with no target: what a velocity run and a held jog share.
import type { Axis } from "../../axis/axis";
import { requireReady, requireWayFree } from "../../axis/checks";
import type { Dynamics } from "../../axis/ramps";
import type { Control, Job } from "../../job";
import type { Steps } from "../../steps";
import { roomAhead } from "./ends";
import { aimAt, Leg } from "./leg";
import type { Aim } from "./leg";

export interface RunRequest extends Omit<Dynamics, "speed"> {
  axis: string;
  /** Signed, in units a second. */
  velocity: number;
}

export abstract class Run implements Job {
  readonly activity = "continuous";
  readonly axes: readonly Axis[];
  /** Without one, the run comes to rest and is done. */
  protected aim: Aim | undefined;
  private leg: Leg | undefined;

  constructor(
    protected readonly axis: Axis,
    protected request: RunRequest,
  ) {
    this.axes = [axis];
    this.aim = aimAt(axis, request.velocity, request);
  }

  /** Runs in each scan. Gives false if it has aborted the run. */
  protected abstract supervise(control: Control, atSpeed: boolean): boolean;

  /** The axis is at rest, with no room left in this direction. */
  protected abstract ranOut(heading: number): void;

  check(): void {
    requireReady(this.axis);
    if (this.aim) requireWayFree(this.axis, this.aim.heading);
  }

  takesOver(previous: Job): boolean {
    if (!(previous instanceof Run)) return false;
    this.leg = previous.leg;
    return true;
  }

  changeSpeed(speed: number): void {
    if (this.aim) this.aim = aimAt(this.axis, this.aim.heading * speed, this.request);
  }

  *run(control: Control): Steps {
    const { axis } = this;
    while (this.supervise(control, this.aim !== undefined && this.leg?.holds(this.aim) === true)) {
      const { aim } = this;
      if (!this.leg) {
        if (!aim) return;
        if (roomAhead(axis, aim.heading) <= 0) return this.ranOut(aim.heading);
        this.leg = new Leg(axis, aim);
      }
      const { leg } = this;
      if (!aim) axis.activity = "stopping";
      leg.steer(aim);
      if (leg.step()) yield;
      else if (!leg.cutShort && leg.heading === aim?.heading) return this.ranOut(leg.heading);
      else this.leg = undefined;
    }
  }
}
