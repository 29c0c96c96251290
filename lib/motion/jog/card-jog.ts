// The card's own jog modes: the card follows two switches or a handwheel, and the scan only supervises.
import { required } from "../../contract/errors";
import { phrase } from "../../contract/phrase";
import type { JogRequest } from "../../contract/requests/axis";
import { failUnexpectedStop, rampDown } from "../axis/arrival";
import type { Axis } from "../axis/axis";
import { requireInCounterRange, requireReady } from "../axis/checks";
import type { StartCommand } from "../axis/motor";
import { profileOf, type Ramps } from "../axis/profile";
import { overridden, planRamps } from "../axis/ramps";
import { observedRoute, type Route } from "../axis/route";
import type { Steps } from "../core/steps";
import { mustBrake } from "../moves/travel-ends";
import type { JogJob } from "./jog-job";

const SETTING_KEYS = [
  "mode",
  "velocity",
  "accel",
  "decel",
  "switchLogic",
  "step",
  "pulsesPerClick",
  "reversed",
] as const;

function stepPulses(axis: Axis, step: number): number {
  requireInCounterRange(axis, step);
  const pulses = axis.scale.pulses(step);
  if (pulses >= 1) return pulses;
  throw axis.error("OUT_OF_RANGE", phrase("axis.jogStepTooShort", { step: axis.scale.text(step) }));
}

function startOf(axis: Axis, request: JogRequest): StartCommand {
  const { mode, switchLogic: logic = "active-low", pulsesPerClick = 1, reversed = false } = request;
  if (mode === "handwheel") return { kind: mode, reversed, pulsesPerClick };
  const step = mode === "switches" ? undefined : stepPulses(axis, required(request.step, "step"));
  return { kind: "jog-switches", logic, step };
}

export class CardJog implements JogJob {
  readonly activity = "continuous";
  readonly axes: readonly Axis[];
  readonly whenBusy = "replace";
  readonly endsAtHold = true;
  readonly route: () => Route;
  blockedDirection = 0;
  private readonly ramps: Ramps;
  private readonly start: StartCommand;
  private released = false;

  constructor(
    private readonly axis: Axis,
    private readonly request: JogRequest,
  ) {
    this.axes = [axis];
    this.route = observedRoute(this.axes);
    this.ramps = planRamps(axis, { ...request, speed: Math.abs(request.velocity) });
    this.start = startOf(axis, request);
  }

  check(): void {
    requireReady(this.axis);
    if (this.axis.motor.can.endJogMode) return;
    throw this.axis.error("NOT_SUPPORTED", phrase("axis.noJogStop"));
  }

  renew(request: JogRequest): boolean {
    return SETTING_KEYS.every((key) => request[key] === this.request[key]);
  }

  release(): void {
    this.released = true;
  }

  *run(): Steps {
    while (!this.isOver) yield* this.follow(overridden(this.axis, this.ramps));
  }

  private get isOver(): boolean {
    return this.released || this.blockedDirection !== 0;
  }

  /** A jog mode has one speed. So a new override ends the mode, and `run` starts it again. */
  private *follow(ramps: Ramps): Steps {
    const { axis } = this;
    let last = axis.counters.command();
    axis.setActivity(this.activity);
    axis.start({ ...profileOf(ramps), direction: 0, jogMode: true }, this.start);
    while (!this.isOver && overridden(axis, this.ramps) === ramps) {
      yield;
      if (!axis.moving) yield* failUnexpectedStop(axis);
      // Only the counter tells which way the operator is going.
      const count = axis.counters.command();
      const direction = Math.sign(count - last);
      last = count;
      if (direction !== 0 && mustBrake(axis, direction)) this.blockedDirection = direction;
    }
    axis.setActivity("stopping");
    yield* rampDown(axis);
  }

  /** A stop ignores a failure to end the jog mode. Here the failure is reported. */
  cleanUp(): void {
    const { axis } = this;
    if (!axis.currentMove.jogMode) return;
    axis.motor.endJogMode();
    axis.updateMove({ jogMode: false });
  }
}
