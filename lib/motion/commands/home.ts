import { DIRECTION, HOME_MODES, IO } from "../../driver/values";
import { untilAtRest } from "../axis/arrival";
import type { Axis, Course } from "../axis/axis";
import { requireReady, requireWayFree } from "../axis/checks";
import { Fault, limitAhead } from "../axis/faults";
import { planRamps } from "../axis/ramps";
import type { Dynamics, Ramps } from "../axis/ramps";
import { sendStop, untilStopped } from "../axis/stopping";
import { absoluteTarget, travel } from "../axis/travel";
import type { Card } from "../card";
import { required } from "../errors";
import type { Job, Outcome, Sender, WhenBusy } from "../job";
import { inOrder, together, until, wait } from "../steps";
import type { Steps } from "../steps";

export interface HomeRequest extends Dynamics {
  axis: string[];
  action?: "home" | "search" | "leave-switch" | "find-index";
  order?: "in-order" | "together";
  whenBusy?: WhenBusy;
}

/** A mode that rests on its reference ends within this many pulses of zero. */
const RESTING_PULSES = 16;
const BOTH_LIMITS = IO.positiveLimit | IO.negativeLimit;

function directionCode(heading: number): number {
  return heading > 0 ? DIRECTION.positive : DIRECTION.negative;
}

/** One axis's part in a homing command. */
class Homing {
  private readonly ramps: Ramps;
  private readonly heading: number;
  private readonly mode: (typeof HOME_MODES)[number];

  constructor(
    private readonly axis: Axis,
    private readonly request: HomeRequest,
  ) {
    const { homeSpeed, creepSpeed, homeDirection, homeMode } = axis.settings;
    this.ramps = planRamps(axis, { ...request, speed: request.speed ?? homeSpeed }, creepSpeed);
    this.heading = homeDirection === "positive" ? 1 : -1;
    this.mode = required(HOME_MODES[homeMode], "homeMode");
  }

  check(): void {
    const { axis, heading } = this;
    const { action = "home" } = this.request;
    requireReady(axis);
    if (action === "leave-switch" || action === "find-index") return requireWayFree(axis, -heading);
    // Both limits at once is a wrong logic or a broken wire, and leaves no way to go.
    if ((axis.io & BOTH_LIMITS) === BOTH_LIMITS) requireWayFree(axis, heading);
    if (action === "home" && this.mode.seeks === "home" && !(axis.io & IO.home))
      requireWayFree(axis, heading);
  }

  *run(): Steps {
    const { axis } = this;
    const { homeTimeout, parkPosition } = axis.settings;
    axis.beginHoming();
    axis.fixSpeedRange(false);
    const seeking = this.seek();
    if (!(yield* until(axis.clock, () => seeking.next().done === true, homeTimeout))) {
      const sentence = `homing did not end within ${homeTimeout} ms. Check the switch, its logic and the direction, or raise the time-out, then reset the axis.`;
      throw new Fault(axis, "TIMEOUT", sentence);
    }
    if (axis.homed && parkPosition !== undefined) {
      yield* travel(
        axis,
        absoluteTarget(axis, parkPosition),
        planRamps(axis, { ...this.request, speed: undefined }),
      );
    }
  }

  private *seek(): Steps {
    const { axis, heading } = this;
    const { port, scale, settings } = axis;
    const { action = "home" } = this.request;
    const ramp = [this.ramps.startRate, this.ramps.rate, this.ramps.accelSeconds] as const;
    if (action === "leave-switch") return yield* this.leaveHomeSwitch();
    if (action === "find-index") {
      return yield* this.drive({ heading: -heading }, () =>
        port.search_ez(directionCode(-heading), settings.homeIndexCount - 1, ...ramp),
      );
    }
    const seeksLimit = this.mode.seeks === "limit";
    if (seeksLimit) yield* this.leaveLimit();
    else if (action === "home") yield* this.leaveHomeSwitch();
    // A search turns round at the limit. Either move may reverse, so neither has a heading.
    const course = { heading: 0, soughtLimits: seeksLimit || action === "search" ? limitAhead(heading) : 0 };
    const step = Math.max(1, scale.pulses(settings.homeSearchStep));
    const direction = directionCode(heading);
    yield* this.drive(course, () =>
      action === "search" ? port.home_search(direction, ...ramp, step) : port.home_move(direction, ...ramp),
    );
    yield* this.takeReference();
  }

  private *drive(course: Pick<Course, "heading" | "soughtLimits">, start: () => void): Steps {
    const { startRate, rate, decel } = this.ramps;
    this.axis.launch({ ...course, startRate, rate, decel }, start);
    yield* untilAtRest(this.axis);
  }

  private *leaveHomeSwitch(): Steps {
    const { axis } = this;
    if (!(axis.io & IO.home)) return;
    const { startRate, rate, accelSeconds } = this.ramps;
    const heading = -this.heading;
    yield* this.drive({ heading }, () =>
      axis.port.escape_home(directionCode(heading), startRate, rate, accelSeconds),
    );
    if (axis.io & IO.home) {
      throw new Fault(
        axis,
        "POSITION_MISSED",
        "the home switch stays on. Check the switch and its logic, then reset the axis.",
      );
    }
  }

  /** The card will not start into a limit that is on. */
  private *leaveLimit(): Steps {
    const { axis } = this;
    const onLimit = (): boolean => (axis.io & limitAhead(this.heading)) !== 0;
    if (!onLimit()) return;
    const { startRate, rate, decel, accelSeconds } = this.ramps;
    const heading = -this.heading;
    axis.launch({ heading, startRate, rate, decel }, () =>
      axis.port.tv_move(directionCode(heading), startRate, rate, accelSeconds),
    );
    yield* until(axis.clock, () => !onLimit() || !axis.moving);
    yield* untilStopped(axis, "ramp", sendStop(axis, "ramp"));
    requireWayFree(axis, this.heading);
  }

  /** The card put zero on the reference edge. What it counted since is overshoot, and must be kept. */
  private *takeReference(): Steps {
    const { axis } = this;
    const { scale, counters, settings } = axis;
    const overshoot = scale.between(0, counters.command());
    if (this.mode.rests && Math.abs(overshoot) > RESTING_PULSES) {
      const sentence = `homing ended ${scale.text(scale.units(overshoot))} from its reference. Check the homing mode and the switches, then reset the axis.`;
      throw new Fault(axis, "POSITION_MISSED", sentence);
    }
    yield* wait(axis.clock, settings.homeSettleTime);
    counters.set(scale.pulses(settings.homePosition) + overshoot);
    counters.aimAt(settings.homePosition + scale.units(overshoot));
    axis.setHomed(true);
  }
}

export function home(card: Card, request: HomeRequest, sender: Sender): Promise<Outcome> {
  const axes = card.select(request.axis);
  const parts = axes.map((axis) => new Homing(axis, request));
  const job: Job = {
    axes,
    activity: "homing",
    whenBusy: request.whenBusy,
    check: () => parts.forEach((part) => part.check()),
    run: () => (request.order === "together" ? together : inOrder)(parts.map((part) => part.run())),
    cleanUp: () => axes.forEach((axis) => axis.endHoming()),
  };
  return card.run(job, sender);
}
