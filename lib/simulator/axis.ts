import { ERROR_COUNTER, IO } from "../driver/values";
import type { INTERRUPT, STOP_CAUSE } from "../driver/values";
import { AT_POWER_ON } from "./axis-settings";
import type { AxisRegisters } from "./axis-settings";
import type { SimulatedCard } from "./card";
import { GeneralComparator, TriggerComparator } from "./comparators";
import { Counter } from "./counter";
import type { Job } from "./job";
import type { Machine, Switch, Wiring } from "./machine";

type LogicName = Extract<keyof Wiring, `${string}Logic`>;

const LOGIC_OF = {
  positiveLimit: "limitLogic",
  negativeLimit: "limitLogic",
  home: "homeLogic",
  slowDown: "slowDownLogic",
  latch: "latchLogic",
  index: "indexLogic",
} as const satisfies Record<Switch, LogicName>;
const SWITCHES = (Object.keys(LOGIC_OF) as Switch[]).map((name) => ({
  name,
  logic: LOGIC_OF[name],
  bit: IO[name],
}));

/** One axis of the card's chip: its counters, inputs and outputs, and the machine on them. */
export class Axis {
  readonly settings: AxisRegisters = { ...AT_POWER_ON };
  readonly command = new Counter();
  readonly feedback = new Counter();
  readonly error = new Counter(ERROR_COUNTER);
  readonly general = new Counter();
  /** The encoder counter that auto compare watches. */
  readonly compareEncoder = new Counter();
  readonly target = new Counter();
  readonly generalComparator = new GeneralComparator(this);
  readonly triggerComparator = new TriggerComparator(this);
  /** The command, feedback, error and general counters at the last latch. */
  latched = [0, 0, 0, 0];
  job?: Job;
  /** Every pulse given so far, signed. Unlike a counter, it never wraps and is never set. */
  odometer = 0;
  direction = 1;
  servoOn = false;
  alarmReset = false;
  ercEnds = -Infinity;
  settlesAt = -Infinity;
  /** Handwheel clicks that the axis has yet to follow. */
  clicks = 0;
  stopCauses = 0;
  /** The stop causes that the running job has already obeyed. */
  causesOfJob = 0;
  events = 0;
  /** The `IO` bits of the switches, as the card last saw them. */
  private inputs = 0;
  private slowDownHeld = false;
  private atSoftLimit = false;

  constructor(
    readonly card: SimulatedCard,
    readonly index: number,
    readonly machine: Machine,
  ) {
    this.inputs = this.readSwitches();
  }

  sees(name: Switch): boolean {
    return (this.inputs & IO[name]) !== 0;
  }

  seesLimit(direction: number): boolean {
    return this.sees(direction > 0 ? "positiveLimit" : "negativeLimit");
  }

  /** A signal as its other end reads it: inverted where the card's logic does not suit the wiring. */
  read(active: boolean, logic: LogicName): boolean {
    return active === (this.settings[logic] === this.machine.wiring[logic]);
  }

  get seesAlarm(): boolean {
    return this.read(this.machine.tripped.has("alarm"), "alarmLogic");
  }

  get seesInPosition(): boolean {
    const settled = !this.job?.motion && this.card.time >= this.settlesAt;
    return this.read(settled && !this.machine.tripped.has("notInPosition"), "inPositionLogic");
  }

  get ercOn(): boolean {
    return this.card.time < this.ercEnds;
  }

  get slowedDown(): boolean {
    return this.settings.slowDown === "slow" && this.slowDownHeld;
  }

  /** The speed of the pulses, signed. */
  get speed(): number {
    return this.job?.motion?.speedOf(this) ?? 0;
  }

  /** Pulses of travel for each pulse given. A drive that sees ERC throws its pulses away. */
  get driveGain(): number {
    return this.servoOn && !this.read(this.ercOn, "ercLogic") ? this.machine.driveGain(this.settings) : 0;
  }

  get ioStatus(): number {
    const { tripped } = this.machine;
    return (
      this.inputs |
      (tripped.has("notReady") || tripped.has("alarm") ? 0 : IO.ready) |
      (this.seesAlarm ? IO.alarm : 0) |
      (this.direction > 0 ? IO.direction : 0) |
      (this.card.emergency ? IO.emergency : 0) |
      (this.ercOn ? IO.erc : 0) |
      (this.seesInPosition ? IO.inPosition : 0) |
      (this.servoOn ? IO.servoOn : 0) |
      (this.alarmReset ? IO.alarmReset : 0)
    );
  }

  engage(job: Job): void {
    this.job = job;
    this.causesOfJob = this.clicks = 0;
    this.slowDownHeld = this.sees("slowDown");
  }

  raise(event: keyof typeof INTERRUPT): void {
    const bit = this.card.quirks.interruptBits[event] & this.settings.interruptFactors;
    this.events |= bit;
    if (bit) this.card.interrupts.signal();
  }

  report(stopCause: number): void {
    this.stopCauses |= stopCause;
    this.card.interrupts.signal();
  }

  takeStopCauses(): number {
    const causes = this.stopCauses;
    this.stopCauses = 0;
    return causes;
  }

  pulseErc(): void {
    this.ercEnds = this.card.time + this.settings.ercMilliseconds;
  }

  /** Turns the direction output over. The pulses that take up backlash are not counted. */
  reverse(): void {
    this.direction = -this.direction;
    this.drive(0, this.direction * this.settings.backlash);
  }

  pulse(pulses: number): void {
    if (pulses === 0) return;
    if (pulses * this.direction < 0) this.reverse();
    this.odometer += pulses;
    this.drive(pulses, pulses);
  }

  /** Notes the last pulse, which came at a speed. Says whether the machine slipped on. */
  comeToRest(speed: number): boolean {
    const { inPositionDelay, startStopRate, slip } = this.machine.layout;
    this.settlesAt = this.card.time + inPositionDelay;
    const trueSpeed = speed * this.driveGain;
    if (Math.abs(trueSpeed) <= startStopRate) return false;
    this.shift(Math.sign(trueSpeed) * slip);
    return true;
  }

  /** Moves the machine, and counts that along with the `pulses` that caused it. */
  shift(travel: number, pulses = 0): void {
    const { machine, settings } = this;
    const gain = machine.encoderGain(settings);
    const counts = Math.floor((machine.position + travel) * gain) - Math.floor(machine.position * gain);
    const fedBack = settings.feedback === "encoder" ? counts : pulses;
    machine.position += travel;
    this.command.add(pulses);
    this.feedback.add(fedBack);
    this.error.add(pulses - fedBack);
    this.compareEncoder.add(counts);
    this.general.add(this.generalShare(pulses, counts));
    this.sense();
  }

  /** Reads the switches, and acts on those that came on. */
  sense(): void {
    const before = this.inputs;
    this.inputs = this.readSwitches();
    const rising = this.inputs & ~before;
    this.slowDownHeld = this.sees("slowDown") || (this.slowDownHeld && this.settings.slowDownLatch);
    if (rising & IO.slowDown) this.raise("slowDown");
    if (rising & IO.home) this.raise("homeLatch");
    if (rising & IO.latch) {
      this.latched = [this.command, this.feedback, this.error, this.general].map(({ value }) => value);
      this.raise("latchInput");
    }
  }

  /** The fewest pulses in a direction after which a switch, a soft limit or a comparator may change. */
  pulsesToEvent(direction: number): number {
    const { settings, machine } = this;
    const travel = direction * this.driveGain;
    const counts = travel * machine.encoderGain(settings);
    const fedBack = settings.feedback === "encoder" ? counts : direction;
    let pulses = Math.min(
      this.command.pulsesToWatch(direction),
      this.feedback.pulsesToWatch(fedBack),
      this.error.pulsesToWatch(direction - fedBack),
      this.compareEncoder.pulsesToWatch(counts),
      this.general.pulsesToWatch(this.generalShare(direction, counts)),
    );
    if (settings.softLimitAction !== "off") {
      pulses = Math.min(pulses, this.command.countsTo(this.softLimit(direction), direction));
    }
    if (travel === 0) return pulses;
    for (const { name } of SWITCHES) {
      // Only homing acts on the index, which would otherwise break up every move.
      if (name !== "index" || this.job?.countsIndex) {
        pulses = Math.min(pulses, machine.travelToEdge(name, travel));
      }
    }
    return pulses;
  }

  /** Stops the job for whatever forbids it to go on. */
  guard(job: Job): void {
    const { settings } = this;
    if (this.card.emergency) this.failWithErc(job, "emergency", "immediate");
    if (this.seesAlarm) this.failWithErc(job, "alarm", settings.alarmStop);
    const compared = this.generalComparator.takeStop();
    if (compared) job.fail(this, "generalComparator", compared);
    if (settings.slowDown === "stop" && this.slowDownHeld && job.motion) job.fail(this, "slowDown", "ramp");

    const heading = job.motion?.heading(this) ?? 0;
    if (heading !== 0 && heading !== job.expectedLimit && this.seesLimit(heading)) {
      this.failWithErc(job, heading > 0 ? "positiveLimit" : "negativeLimit", settings.limitStop);
    }
    const action = settings.softLimitAction;
    const wasAtSoftLimit = this.atSoftLimit;
    this.atSoftLimit =
      action !== "off" && heading !== 0 && (this.command.value - this.softLimit(heading)) * heading >= 0;
    if (!this.atSoftLimit) return;
    const limit = heading > 0 ? "positiveSoftLimit" : "negativeSoftLimit";
    if (!wasAtSoftLimit) this.raise(limit);
    if (action === "immediate" || action === "ramp") job.fail(this, limit, action);
  }

  private failWithErc(job: Job, cause: keyof typeof STOP_CAUSE, how: "immediate" | "ramp"): void {
    if (job.fail(this, cause, how) && this.settings.autoErc) job.ercAtEnd.add(this);
  }

  private softLimit(direction: number): number {
    return direction > 0 ? this.settings.positiveSoftLimit : this.settings.negativeSoftLimit;
  }

  private generalShare(pulses: number, counts: number): number {
    const source = this.settings.generalSource;
    return source === "command" ? pulses : source === "encoder" ? counts : 0;
  }

  private drive(counted: number, sent: number): void {
    this.shift(this.machine.takeUpPlay(sent * this.driveGain), counted);
  }

  private readSwitches(): number {
    let inputs = 0;
    for (const { name, logic, bit } of SWITCHES) if (this.read(this.machine.isOn(name), logic)) inputs |= bit;
    return inputs;
  }
}
