import { required } from "../../contract/errors";
import type { Outcome, Sender } from "../../contract/outcome";
import { phrase } from "../../contract/phrase";
import type { HomeRequest } from "../../contract/requests/axis";
import { HOME_MODES, IO, type HomeMode } from "../../driver/values";
import { requireSoundEncoder, untilAtRest } from "../axis/arrival";
import type { Axis } from "../axis/axis";
import { requireNoLimitAhead, requireReady } from "../axis/checks";
import type { CurrentMove } from "../axis/current-move";
import { Fault, limitAhead } from "../axis/faults";
import type { StartCommand } from "../axis/motor";
import { brakingPulses, profileOf, type Profile, type Ramps } from "../axis/profile";
import { overridden, planRamps } from "../axis/ramps";
import { legTo, undecidedLeg, type Leg } from "../axis/route";
import { sendStop, untilEncoderSettles, untilStopped } from "../axis/stopping";
import { absoluteTarget, travel } from "../axis/travel";
import type { Card } from "../core/card";
import type { Job } from "../core/job";
import { inOrder, together, until, wait, type Steps } from "../core/steps";
import { Odometer } from "./odometer";
import { ReferenceMark } from "./reference-mark";

/** A mode that creeps onto its reference ends within this many pulses of zero. */
const MAX_CREEP_OVERSHOOT = 16;
/** The ramp down from the reference may be this much longer than planned. */
const RAMP_ALLOWANCE = 1.5;
const BOTH_LIMITS = IO.positiveLimit | IO.negativeLimit;

/** One axis's part in a homing command. */
class Homing {
  /** The axis is homed and parked. */
  isOver = false;
  /** Set once the axis is homed, as `Counters.unwrapped` counts. */
  private parkCount: number | undefined;
  /** For a plain move at the homing's speed. */
  private readonly travelRamps: Ramps;
  /** For the card's homing, which starts at the creep speed. */
  private readonly ramps: Ramps;
  private readonly direction: number;
  private readonly mode: HomeMode;
  private mark: ReferenceMark | undefined;
  private isFinished = false;
  private passedSwitch = false;
  /** Set from the start of the approach to the home switch, until the axis has its reference. */
  private approach: { odometer: Odometer; detach(): void } | undefined;
  /** Where the approach began, as `Counters.unwrapped` counts, if a hold may have left the axis beyond its switch. */
  private restartCount: number | undefined;

  constructor(
    private readonly card: Card,
    private readonly axis: Axis,
    private readonly request: HomeRequest,
  ) {
    const { homeSpeed, creepSpeed, homeDirection, homeMode } = axis.settings;
    this.travelRamps = planRamps(axis, { ...request, speed: request.speed ?? homeSpeed });
    this.ramps = { ...this.travelRamps, startRate: axis.scale.pulses(creepSpeed) };
    this.direction = homeDirection === "positive" ? 1 : -1;
    this.mode = required(HOME_MODES[homeMode], "homeMode");
  }

  check(): void {
    const { axis, direction } = this;
    const { action = "home" } = this.request;
    requireReady(axis);
    if (this.isFinished || this.restartCount !== undefined) return;
    if (action === "leave-switch" || action === "find-index") return requireNoLimitAhead(axis, -direction);
    // Both limits at once is a wrong logic or a broken wire, and leaves no way to go.
    if ((axis.io & BOTH_LIMITS) === BOTH_LIMITS) requireNoLimitAhead(axis, direction);
    if (action === "home" && this.mode.seeks === "home" && !(axis.io & IO.home))
      requireNoLimitAhead(axis, direction);
  }

  leg(): Leg {
    return this.parkCount === undefined ? undecidedLeg(this.axis) : legTo(this.axis, this.parkCount);
  }

  *run(): Steps {
    const { axis } = this;
    const { homeTimeout, parkPosition } = axis.settings;
    if (!this.isFinished) {
      // In a list, a later axis may be free only now. A refusal must leave it homed.
      this.card.requireInterlocks(axis);
      yield* this.goBackToRestart();
      axis.beginHoming();
      const seeking = this.seek();
      if (!(yield* until(axis.clock, () => seeking.next().done === true, homeTimeout))) {
        throw new Fault(axis, "TIMEOUT", phrase("axis.homingTimeout", { timeout: homeTimeout }));
      }
      this.isFinished = true;
    }
    if (axis.homed && parkPosition !== undefined) {
      const ramps = planRamps(axis, { ...this.request, speed: undefined });
      const target = absoluteTarget(axis, parkPosition);
      this.parkCount = axis.scale.pulses(target) + axis.counters.wrappedPulses();
      yield* travel(axis, target, () => overridden(axis, ramps));
    }
    this.isOver = true;
  }

  cleanUp(): void {
    const { axis, approach } = this;
    this.endApproach();
    const reachedSwitch = this.removeMark() || this.passedSwitch || axis.risenSignals & IO.home;
    if (approach && reachedSwitch && !(axis.io & IO.home))
      this.restartCount = axis.counters.unwrapped() - approach.odometer.pulses;
  }

  private endApproach(): void {
    this.approach?.detach();
    this.approach = undefined;
  }

  /** From beyond its switch, the axis would run on into the end limit. */
  private *goBackToRestart(): Steps {
    const { axis, restartCount } = this;
    this.passedSwitch = false;
    if (restartCount === undefined) return;
    // This turns the soft limits off.
    axis.setHomed(false);
    yield* travel(
      axis,
      axis.scale.units(restartCount - axis.counters.wrappedPulses()),
      () => this.travelRamps,
    );
    this.restartCount = undefined;
  }

  /** Returns whether the card has cleared its counters since the mark was set. */
  private removeMark(): boolean {
    const { mark } = this;
    this.mark = undefined;
    const wasCleared = mark?.remove() ?? false;
    if (wasCleared) this.axis.travelLimits.restore();
    return wasCleared;
  }

  private *seek(): Steps {
    const { axis, direction } = this;
    const { scale, settings } = axis;
    const { library } = this.card;
    const { action = "home" } = this.request;
    if (action === "leave-switch") return yield* this.leaveHomeSwitch();
    if (action === "find-index") return yield* this.findIndex();
    const { seeks, creeps = 1, returnsAfter } = this.mode;
    if (seeks === "limit") yield* this.leaveLimit();
    else if (action === "home") yield* this.leaveHomeSwitch();
    // The card would return to the feedback counter's zero, even the long way round a rotary axis. We return
    // ourselves.
    axis.motor.setHomeMode(returnsAfter ?? settings.homeMode);
    // A search reverses at the limit. A homing may reverse too, so the direction is not known.
    const expectedLimits = seeks === "limit" || action === "search" ? limitAhead(direction) : 0;
    const profile = this.profile({ startRate: this.ramps.startRate / creeps });
    const step = Math.max(1, scale.pulses(settings.homeSearchStep));
    if (library.has("set_general_counter") && library.has("get_general_counter"))
      this.mark = new ReferenceMark(axis);
    if (seeks === "home" && action === "home") {
      const odometer = new Odometer(axis, profile.rate);
      this.approach = { odometer, detach: this.card.attach(odometer) };
    }
    yield* this.runMove({ ...profile, direction: 0, expectedLimits }, { kind: action, direction, step });
    this.requireReference(profile);
    this.passedSwitch = true;
    yield* this.takeReference();
    this.endApproach();
  }

  private *findIndex(): Steps {
    const { axis } = this;
    const direction = -this.direction;
    const from = axis.counters.unwrapped();
    // From any higher speed, the card would ramp down past the index.
    const creep = this.profile({ rate: Math.min(this.ramps.rate, this.ramps.startRate) });
    yield* this.runMove({ ...creep, direction }, { kind: "find-index", direction });
    // The index is too short for a scan, and the card clears no counter at it.
    if (axis.counters.unwrapped() === from) throw this.noReference();
  }

  /** The card also reports "stopped" for a homing that it never began, or that something ended early. */
  private requireReference(profile: Profile): void {
    const { axis, mode } = this;
    const wasCleared = this.removeMark();
    const pulsesPastEdge = axis.scale.between(0, axis.counters.command());
    if (mode.creeps && Math.abs(pulsesPastEdge) > MAX_CREEP_OVERSHOOT) {
      const text = phrase("axis.homingOffReference", { distance: axis.scale.pulsesText(pulsesPastEdge) });
      throw new Fault(axis, "POSITION_MISSED", text);
    }
    // Another build of the library may lack the general counter, or leave it as it is.
    const sawSwitch = axis.risenSignals & (mode.seeks === "home" ? IO.home : limitAhead(this.direction));
    const longestRamp = RAMP_ALLOWANCE * brakingPulses(profile.rate, profile) + MAX_CREEP_OVERSHOOT;
    if (!wasCleared && !(sawSwitch && Math.abs(pulsesPastEdge) <= longestRamp)) throw this.noReference();
    axis.travelLimits.restore();
  }

  private noReference(): Fault {
    return new Fault(this.axis, "POSITION_MISSED", phrase("axis.homingWithoutReference"));
  }

  /** The card's homing has only straight ramps, and one slope for both. */
  private profile(changes: Partial<Ramps> = {}): Profile {
    const { accel, decel } = this.ramps;
    return profileOf({ ...this.ramps, rampShape: "t", accel: Math.min(accel, decel), ...changes });
  }

  private *runMove(move: CurrentMove, start: StartCommand): Steps {
    this.axis.start(move, start);
    yield* untilAtRest(this.axis);
  }

  /** The card does this at the start speed. */
  private *leaveHomeSwitch(): Steps {
    const { axis } = this;
    if (!(axis.io & IO.home)) return;
    const direction = -this.direction;
    yield* this.runMove({ ...this.profile(), direction }, { kind: "leave-switch", direction });
    if (axis.io & IO.home) {
      throw new Fault(axis, "POSITION_MISSED", phrase("axis.homeSwitchStaysOn"));
    }
  }

  /** The card will not start into a limit that is on. */
  private *leaveLimit(): Steps {
    const { axis } = this;
    const onLimit = (): boolean => (axis.io & limitAhead(this.direction)) !== 0;
    if (!onLimit()) return;
    const direction = -this.direction;
    axis.start({ ...this.profile(), direction }, { kind: "run", direction });
    yield* until(axis.clock, () => !onLimit() || !axis.moving);
    yield* untilStopped(axis, "ramp", sendStop(axis, "ramp"));
    requireNoLimitAhead(axis, this.direction);
  }

  /** The card set zero at the reference edge. The distance moved since then is overshoot, and must stay counted. */
  private *takeReference(): Steps {
    const { axis, mode } = this;
    const { scale, counters, settings } = axis;
    const pulsesPastEdge = scale.between(0, counters.command());
    yield* wait(axis.clock, settings.homeSettleTime);
    // A servo lags behind its pulses, so it has moved further since the edge than the command counter shows.
    yield* untilEncoderSettles(axis);
    requireSoundEncoder(axis);
    const encoderAhead = scale.between(counters.command(), counters.position());
    const overshoot = pulsesPastEdge + encoderAhead;
    axis.setHomeCount(scale.pulses(settings.homePosition) + overshoot);
    counters.setTarget(settings.homePosition + scale.units(overshoot));
    const goesBack = mode.creeps
      ? Math.abs(encoderAhead) > scale.pulses(settings.inPositionWindow)
      : mode.returnsAfter !== undefined;
    if (goesBack) yield* travel(axis, counters.origin() - scale.units(overshoot), () => this.travelRamps);
    axis.setHomed(true);
  }
}

export function home(card: Card, request: HomeRequest, sender: Sender): Promise<Outcome> {
  const axes = card.select(request.axis);
  const homings = axes.map((axis) => new Homing(card, axis, request));
  const job: Job = {
    axes,
    activity: "homing",
    whenBusy: request.whenBusy,
    check: () => homings.forEach((homing) => homing.check()),
    route() {
      const left = homings.filter(({ isOver }) => !isOver).map((homing) => homing.leg());
      return request.order === "together" ? left : left.slice(0, 1);
    },
    run: () => (request.order === "together" ? together : inOrder)(homings.map((homing) => homing.run())),
    cleanUp() {
      for (const homing of homings) homing.cleanUp();
      for (const axis of axes) axis.endHoming();
      for (const { motor, settings } of axes) motor.setHomeMode(settings.homeMode);
    },
  };
  return card.run(job, sender);
}
