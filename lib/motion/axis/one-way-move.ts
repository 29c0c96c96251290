// A move of one axis from rest to rest, in one direction.
import type { SpeedRange } from "../../driver/values";
import type { Steps } from "../core/steps";
import { failUnexpectedStop, rampDown, untilAtRest } from "./arrival";
import type { Axis } from "./axis";
import { profileOf, speedRangeFor, travelTime, type Ramps } from "./profile";
import { planRamps } from "./ramps";
import { slowStartProfile, SpeedChange } from "./speed-change";
import { untilEncoderSettles } from "./stopping";

function startMove(axis: Axis, distance: number, ramps: Ramps, range?: SpeedRange): void {
  const { scale, counters, clock } = axis;
  const profile = profileOf(ramps, Math.abs(distance), range);
  const endCount = scale.wrap(distance) === 0 ? undefined : scale.wrap(counters.command() + distance);
  const expectedEndTime = clock.now() + travelTime(Math.abs(distance), profile);
  // A raw `p_change` counts from the library's last target, which is wrong after a stop or a jog.
  if (axis.card.settings.allowRawCalls) axis.motor.resetTarget();
  axis.start(
    { ...profile, direction: Math.sign(distance), endCount, expectedEndTime, range },
    { kind: "move", distance },
  );
}

/** Turns the motor through the backlash in this direction. */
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
  startMove(axis, distance, ramps);
  yield* untilAtRest(axis);
  backlash.takeUpPhase = "ending";
  yield;
  backlash.takeUpPhase = "none";
}

export class OneWayMove {
  /** The move was ramped down before its end: for a stop, or for ramps that the card cannot change on the fly. */
  stoppedEarly = false;
  readonly steps: Steps = this.run();
  private speedChange: SpeedChange | undefined;
  private lastCount = 0;

  /** `pulsesLeft` is Infinity for a velocity run. */
  constructor(
    private readonly axis: Axis,
    readonly direction: number,
    private pulsesLeft: number,
    /** Called in each scan. When it returns no ramps, the move ramps down. */
    public wantedRamps: () => Ramps | undefined,
  ) {}

  get endless(): boolean {
    return this.pulsesLeft === Infinity;
  }

  get atSpeed(): boolean {
    const ramps = this.wantedRamps();
    return ramps !== undefined && !this.stoppedEarly && this.speedChange?.isAtRate(ramps) === true;
  }

  /** On a rotary axis this must be called at least once a turn. */
  remainingPulses(): number {
    if (!this.speedChange || this.endless) return this.pulsesLeft;
    const { counters, scale } = this.axis;
    const count = counters.command();
    this.pulsesLeft -= scale.wrap((count - this.lastCount) * this.direction);
    this.lastCount = count;
    return this.pulsesLeft;
  }

  private *run(): Steps {
    const { axis } = this;
    yield* takeUpBacklash(axis, this.direction);
    const firstRamps = this.wantedRamps();
    if (!firstRamps) return void (this.stoppedEarly = true);
    const speedChange = (this.speedChange = this.start(firstRamps));
    const isRotary = axis.scale.turnLength !== undefined;
    const isIdle = (): boolean => axis.pulsing && !isRotary && speedChange.isUpToDate(this.wantedRamps());
    for (yield; axis.pulsing; yield isIdle) {
      const ramps = this.wantedRamps();
      if (isIdle() || (ramps && speedChange.update(ramps, this.remainingPulses()))) continue;
      this.stoppedEarly = true;
      // A rotary counter can wrap during the ramp, so keep counting.
      for (const steps = rampDown(axis); !steps.next().done; yield) if (isRotary) this.remainingPulses();
      return;
    }
    yield* this.endless ? failUnexpectedStop(axis) : untilAtRest(axis);
  }

  private start(ramps: Ramps): SpeedChange {
    const { axis, direction, pulsesLeft } = this;
    const range = axis.motor.can.changeSpeed
      ? speedRangeFor(ramps, axis.scale.pulses(axis.settings.maxSpeed))
      : undefined;
    if (!this.endless) {
      this.lastCount = axis.counters.command();
      startMove(axis, direction * pulsesLeft, ramps, range);
      return new SpeedChange(axis, ramps);
    }
    axis.speedCaps.check(ramps.rate);
    const fullProfile = profileOf(ramps, Infinity, range);
    const startsSlowly =
      range !== undefined &&
      slowStartProfile(fullProfile).rate < fullProfile.rate &&
      fullProfile.rate < range.top;
    const profile = startsSlowly ? slowStartProfile(fullProfile) : fullProfile;
    axis.start({ ...profile, direction, range, hasNoRampDown: !startsSlowly }, { kind: "run", direction });
    return new SpeedChange(axis, startsSlowly ? undefined : ramps);
  }
}
