// One stretch of a run, from rest to rest in one direction.
import { COUNTER, DIRECTION, MOTION } from "../../../driver/values";
import { untilAtRest } from "../../axis/arrival";
import type { Axis } from "../../axis/axis";
import { Fault } from "../../axis/faults";
import { brakingPulses, changeRate, planRamps } from "../../axis/ramps";
import type { Dynamics, Ramps } from "../../axis/ramps";
import { sendStop, untilStill, untilStopped } from "../../axis/stopping";
import { travel } from "../../axis/travel";
import type { Steps } from "../../steps";
import { mustBrake, roomAhead, softLimitAhead } from "./ends";

/** The direction and the speed that are wanted. */
export interface Aim {
  readonly heading: number;
  readonly ramps: Ramps;
}

/** `velocity` is signed, in units a second. Refuses one that the axis may not run at. */
export function aimAt(axis: Axis, velocity: number, dynamics: Dynamics): Aim {
  const { startSpeed } = axis.settings;
  const speed = Math.abs(velocity);
  // The card takes its ramps' slopes from the start, and keeps them when the speed changes. So even the slowest
  // start has ramps, and their times come from the rounded rates.
  const hasRamps = axis.scale.pulses(speed) > axis.scale.pulses(startSpeed);
  const ramps = planRamps(axis, { ...dynamics, speed }, hasRamps ? startSpeed : 0);
  const gain = ramps.rate - ramps.startRate;
  return {
    heading: Math.sign(velocity),
    ramps: { ...ramps, accelSeconds: gain / ramps.accel, decelSeconds: gain / ramps.decel },
  };
}

/** A stop that is part of a job, so that what waits in the queue stays there. */
export function* rampDown(axis: Axis): Steps {
  const sent = sendStop(axis, "ramp");
  // What the last scan saw is older than the stop.
  yield;
  const abrupt = yield* untilStopped(axis, "ramp", sent);
  if (abrupt) {
    yield* untilStill(axis);
    axis.recoverPosition();
  }
  yield* untilAtRest(axis);
}

/** For a motion that should not have ended. Throws its cause, or that none shows. */
export function* stoppedUnasked(axis: Axis): Steps {
  yield* untilAtRest(axis);
  const sentence = `stopped at ${axis.scale.text(axis.position())} unasked, and the card names no cause. Check the wiring of its inputs, then reset the axis.`;
  throw new Fault(axis, "POSITION_MISSED", sentence, "immediate");
}

export class Leg {
  readonly heading: number;
  /** It was asked to stop. Otherwise it ends only where there is no more room. */
  cutShort = false;
  private readonly launched: Ramps;
  /** It is a move to the soft limit, which the card ends by itself even if this process dies. */
  private readonly bounded: boolean;
  private ramps: Ramps;
  private steps: Steps;
  private braking = false;
  private rampEnds = -Infinity;

  constructor(
    private readonly axis: Axis,
    { heading, ramps }: Aim,
  ) {
    this.heading = heading;
    this.launched = this.ramps = ramps;
    const limit = softLimitAhead(axis, heading);
    this.bounded = Number.isFinite(limit) && roomAhead(axis, heading) <= COUNTER.max;
    this.steps = this.bounded ? travel(axis, limit, ramps) : this.runOn();
  }

  /** Gives false once the axis is at rest. */
  step(): boolean {
    return !this.steps.next().done;
  }

  /** Changes the speed on the fly, or stops where the card cannot get to the aim that way. */
  steer(aim: Aim | undefined): void {
    const { axis } = this;
    if (this.braking || aim?.ramps === this.ramps) return;
    if (!aim || !this.canServe(aim)) {
      this.braking = this.cutShort = true;
      this.steps = rampDown(axis);
    } else if (this.takesChange()) {
      const { ramps } = aim;
      axis.requireUnderCeilings(ramps.rate);
      if (ramps.rate !== this.ramps.rate) this.rampEnds = axis.clock.now() + changeRate(axis, ramps);
      axis.course = { ...axis.course, decel: ramps.decel };
      this.ramps = ramps;
    }
  }

  holds({ ramps }: Aim): boolean {
    const { motion, clock } = this.axis;
    const steady =
      motion === MOTION.atFullSpeed ||
      (motion === MOTION.atStartSpeed && ramps.rate <= this.launched.startRate);
    return steady && !this.braking && ramps === this.ramps && clock.now() > this.rampEnds;
  }

  private canServe({ heading, ramps }: Aim): boolean {
    const { launched } = this;
    const { library } = this.axis.card;
    const inRange =
      ramps.rate >= launched.startRate && (ramps.rate <= launched.rate || library.has("fix_speed_range"));
    return (
      heading === this.heading &&
      ramps.letter === launched.letter &&
      (!this.bounded || ramps.decel === launched.decel) &&
      (ramps.rate === this.ramps.rate || (inRange && library.has("v_change")))
    );
  }

  /** Not before the first pulse, and not on the last ramp, whose stop a new speed could spoil. */
  private takesChange(): boolean {
    const { axis } = this;
    if (axis.motion !== MOTION.decelerating) return axis.underWay || axis.motion === MOTION.atStartSpeed;
    return roomAhead(axis, this.heading) > 2 * brakingPulses(axis.port.get_current_speed(), axis.course);
  }

  private *runOn(): Steps {
    const { axis, heading } = this;
    const { letter, startRate, rate, decel, accelSeconds } = this.launched;
    const direction = DIRECTION[heading > 0 ? "positive" : "negative"];
    axis.fixSpeedRange(true);
    axis.launch({ heading, startRate, rate, decel }, () =>
      axis.port[`${letter}v_move`](direction, startRate, rate, accelSeconds),
    );
    while (!mustBrake(axis, heading, this.ramps.accel)) {
      yield;
      if (!axis.moving || axis.motion === MOTION.waitsForInPosition) yield* stoppedUnasked(axis);
    }
    this.braking = true;
    yield* rampDown(axis);
  }
}
