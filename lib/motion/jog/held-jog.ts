// Hold-to-run: the axis moves only while messages keep renewing the lease.
import { required } from "../../contract/errors";
import type { JogRequest } from "../../contract/requests/axis";
import type { Axis } from "../axis/axis";
import { requireNoLimitAhead } from "../axis/checks";
import type { JobControl } from "../core/job";
import { ContinuousMove, planVelocity } from "../moves/continuous-move";
import type { JogJob } from "./jog-job";

export function isHold({ mode = "hold" }: JogRequest): boolean {
  return mode === "hold";
}

/**
 * When a lease that begins now expires, on the card's clock. A lease is in real time, even when the simulator runs
 * faster.
 */
export function leaseEnd({ clock, card: { settings } }: Axis, { lease }: JogRequest): number {
  return clock.now() + required(lease, "lease") * (settings.backend === "simulator" ? settings.timeScale : 1);
}

const MOTION_KEYS = ["velocity", "accel", "decel", "profile"] as const;

export class HeldJog extends ContinuousMove implements JogJob {
  readonly whenBusy = "replace";
  readonly endsAtHold = true;
  blockedDirection = 0;
  private leaseExpiresAt: number;

  constructor(axis: Axis, request: JogRequest) {
    super(axis, request);
    this.leaseExpiresAt = leaseEnd(axis, request);
  }

  renew(request: JogRequest): boolean {
    if (!isHold(request)) return false;
    const { axis } = this;
    if (MOTION_KEYS.some((key) => request[key] !== this.request[key])) {
      requireNoLimitAhead(axis, request.velocity);
      this.targetVelocity = planVelocity(axis, request.velocity, request);
      this.request = request;
    }
    this.leaseExpiresAt = leaseEnd(axis, request);
    return true;
  }

  release(): void {
    this.targetVelocity = undefined;
  }

  protected supervise(control: JobControl): boolean {
    if (!this.targetVelocity || this.axis.clock.now() < this.leaseExpiresAt) return true;
    control.abort("lease");
    return false;
  }

  protected onTravelEnd(direction: number): void {
    this.blockedDirection = direction;
  }
}
