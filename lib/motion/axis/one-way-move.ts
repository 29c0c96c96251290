// One stretch of one axis's motion, from rest to rest in one direction.
import type { SpeedRange } from "../../driver/values";
import type { Steps } from "../core/steps";
import { failUnexpectedStop, rampDown, untilAtRest } from "./arrival";
import type { Axis } from "./axis";
import { profileOf, speedRangeFor, travelTime, type Ramps } from "./profile";
import { planRamps } from "./ramps";
import { slowStart, SpeedChange } from "./speed-change";
import { untilEncoderSettles } from "./stopping";

function launchMove(axis: Axis, distance: number, ramps: Ramps, range?: SpeedRange): void {
  const { scale, counters, clock } = axis;
  const profile = profileOf(ramps, Math.abs(distance), range);
  const endsAt = scale.wrap(distance) === 0 ? undefined : scale.wrap(counters.command() + distance);
  const dueAt = clock.now() + travelTime(Math.abs(distance), profile);
  // A raw `p_change` counts from the library's last target, which is wrong after a stop or a jog.
  if (axis.card.settings.allowRawCalls) axis.motor.resetTarget();
  axis.start(
    { ...profile, direction: Math.sign(distance), endCount: endsAt, expectedEndTime: dueAt, range },
    { kind: "move", distance },
  );
}

/** Turns the motor through the play that lies this way. */
export function* takeUpBacklash(axis: Axis, direction: number): Steps {
  const { backlash } = axis.counters;
  const distance = backlash.takeUpDistance(direction);
  if (distance === 0) return;
  const ramps = planRamps(axis, {
    speed: Math.min(axis.settings.speed, axis.scale.units(axis.speedCaps.maxRate)),
  });
  // While a servo still lags, the counters cannot tell an encoder on the slide from one on the motor.
  yield* untilEncoderSettles(axis);
  // Comparators scan before jobs do, so they get one scan to switch off, and one to switch on again.
  backlash.takeUpPhase = "running";
  yield;
  launchMove(axis, distance, ramps);
  yield* untilAtRest(axis);
  backlash.takeUpPhase = "ending";
  yield;
  backlash.takeUpPhase = "none";
}

export class Leg {
  /** It was ramped down before its end: for a stop, or for ramps that the card cannot take on the fly. */
  cutShort = false;
  readonly steps: Steps = this.run();
  private speed: SpeedChange | undefined;
  private lastCount = 0;

  /** `pulsesLeft` is Infinity for a velocity run. */
  constructor(
    private readonly axis: Axis,
    readonly direction: number,
    private pulsesLeft: number,
    /** Asked in each scan. Without ramps, the leg ramps down. */
    public wanted: () => Ramps | undefined,
  ) {}

  get endless(): boolean {
    return this.pulsesLeft === Infinity;
  }

  get atSpeed(): boolean {
    const ramps = this.wanted();
    return ramps !== undefined && !this.cutShort && this.speed?.holds(ramps) === true;
  }

  /** The pulses to its end. On a ring this must be read at least once a turn. */
  left(): number {
    if (!this.speed || this.endless) return this.pulsesLeft;
    const { counters, scale } = this.axis;
    const count = counters.command();
    this.pulsesLeft -= scale.wrap((count - this.lastCount) * this.direction);
    this.lastCount = count;
    return this.pulsesLeft;
  }

  private *run(): Steps {
    const { axis } = this;
    yield* takeUpBacklash(axis, this.direction);
    const first = this.wanted();
    if (!first) return void (this.cutShort = true);
    const speed = (this.speed = this.launch(first));
    const onRing = axis.scale.turnLength !== undefined;
    const isIdle = (): boolean => axis.pulsing && !onRing && speed.serves(this.wanted());
    for (yield; axis.pulsing; yield isIdle) {
      const ramps = this.wanted();
      if (isIdle() || (ramps && speed.steer(ramps, this.left()))) continue;
      this.cutShort = true;
      for (const steps = rampDown(axis); !steps.next().done; yield) if (onRing) this.left();
      return;
    }
    yield* this.endless ? failUnexpectedStop(axis) : untilAtRest(axis);
  }

  private launch(ramps: Ramps): SpeedChange {
    const { axis, direction, pulsesLeft } = this;
    const range = axis.motor.can.changeSpeed
      ? speedRangeFor(ramps, axis.scale.pulses(axis.settings.maxSpeed))
      : undefined;
    if (!this.endless) {
      this.lastCount = axis.counters.command();
      launchMove(axis, direction * pulsesLeft, ramps, range);
      return new SpeedChange(axis, ramps);
    }
    axis.speedCaps.check(ramps.rate);
    const whole = profileOf(ramps, Infinity, range);
    const startsSlowly = range !== undefined && slowStart(whole).rate < whole.rate && whole.rate < range.top;
    const profile = startsSlowly ? slowStart(whole) : whole;
    axis.start({ ...profile, direction, range, hasNoRampDown: !startsSlowly }, { kind: "run", direction });
    return new SpeedChange(axis, startsSlowly ? undefined : ramps);
  }
}
