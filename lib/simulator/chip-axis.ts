import type { CompareHardware } from "../driver/io-values";
import { ERC_PULSE_MS, ERC_WIDTH, ERROR_COUNTER, INTERRUPT, IO } from "../driver/values";
import { AxisRegisters } from "./axis-settings";
import { GeneralComparator, TriggerComparator } from "./comparators";
import { Counter } from "./counter";
import type { LogicName, Machine, Switch } from "./machine";
import type { Quirks } from "./quirks";
import type { TriggerPulse, TriggerRecord } from "./triggers";

const SWITCHES = [
  { name: "positiveLimit", logic: "limitLogic" },
  { name: "negativeLimit", logic: "limitLogic" },
  { name: "home", logic: "homeLogic" },
  { name: "slowDown", logic: "slowDownLogic" },
  { name: "latch", logic: "latchLogic" },
  { name: "index", logic: "indexLogic" },
] as const;

/** From a change of the direction line to the next pulse, in ms. */
const DIRECTION_SET_UP = { usual: 0.2, afterArc: 0.0005 };

/** What an axis needs to know about its card. */
export interface CardState {
  /** In ms. */
  readonly time: number;
  readonly emergency: boolean;
  readonly quirks: Quirks;
  readonly compareHardware: CompareHardware;
  readonly misuses: Set<string>;
  readonly interrupts: { signal(): void };
  readonly triggers: TriggerRecord;
}

/** What an axis needs to know about the job that moves it. */
interface Activity {
  readonly motion?: { readonly speed: number; shareOf(axis: ChipAxis): number };
  readonly countsIndex: boolean;
}

/** One axis of the card's chip: its counters, inputs and outputs, and the machine on them. */
export class ChipAxis {
  readonly settings = new AxisRegisters();
  readonly command = new Counter();
  readonly feedback = new Counter();
  readonly error = new Counter(ERROR_COUNTER);
  readonly general = new Counter();
  readonly counters = [this.command, this.feedback, this.error, this.general];
  /** Those of auto compare's counters that count this axis's encoder. */
  readonly compareCounters = new Set<Counter>();
  readonly generalComparator = new GeneralComparator(this);
  readonly triggerComparator = new TriggerComparator(this);
  /** The values of `counters` at the last latch. */
  latched = [0, 0, 0, 0];
  private activity?: Activity;
  /** Whether the axis's last operation was a single move that ran to its end. */
  finishedMove = false;
  /** Every pulse given so far, signed. Unlike a counter, it never wraps and is never set. */
  odometer = 0;
  direction = 1;
  servoOn = false;
  alarmReset = false;
  ercEndsAt = -Infinity;
  settlesAt = -Infinity;
  /** Handwheel clicks that the axis has yet to follow. */
  handwheelClicks = 0;
  stopCauses = 0;
  /** The stop causes that the running job has obeyed. */
  causesOfJob = 0;
  events = 0;
  /** The `IO` bits of the switches, as the card last saw them. */
  private inputs = 0;
  private slowDownHeld = false;
  atSoftLimit = false;

  constructor(
    readonly card: CardState,
    readonly index: number,
    public machine: Machine,
  ) {
    this.inputs = this.readSwitches();
  }

  get busy(): boolean {
    return this.activity !== undefined;
  }

  sees(name: Switch): boolean {
    return (this.inputs & IO[name]) !== 0;
  }

  seesLimit(direction: number): boolean {
    return this.sees(direction > 0 ? "positiveLimit" : "negativeLimit");
  }

  /** A signal as its receiver reads it: inverted where the card's logic does not suit the wiring. */
  applyLogic(active: boolean, logic: LogicName): boolean {
    return active === (this.settings[logic] === this.machine.wiring[logic]);
  }

  get seesAlarm(): boolean {
    return this.applyLogic(this.machine.tripped.has("alarm"), "alarmLogic");
  }

  get seesInPosition(): boolean {
    const settled = !this.activity?.motion && this.machine.servo.settled && this.card.time >= this.settlesAt;
    return this.applyLogic(settled && !this.machine.tripped.has("notInPosition"), "inPositionLogic");
  }

  /** The feedback counter, as the library gives it. */
  get position(): number {
    return Math.trunc(this.feedback.value / this.settings.moveRatio) || 0;
  }

  get ercOn(): boolean {
    return this.card.time < this.ercEndsAt;
  }

  get slowedDown(): boolean {
    return this.settings.obeysSlowDown && this.slowDownHeld;
  }

  /** The speed of the pulses, signed. */
  get speed(): number {
    const motion = this.activity?.motion;
    return motion ? motion.speed * motion.shareOf(this) : 0;
  }

  /** In ms. Only pulse-and-direction modes have a direction line. */
  get directionSetUp(): number {
    const { pulseMode, pausesAtReversal } = this.settings;
    return pulseMode.startsWith("step") ? DIRECTION_SET_UP[pausesAtReversal ? "usual" : "afterArc"] : 0;
  }

  /** How far the time may go on, in ms, before a lagging motor must be turned again. */
  get longestStep(): number {
    const { servo } = this.machine;
    if (servo.lag === 0 || (servo.settled && !this.activity?.motion)) return Infinity;
    const toWatches = [
      this.feedback.pulsesToWatch(servo.direction * this.machine.encoderGain(this.settings)),
      ...[...this.compareCounters].map((counter) =>
        counter.pulsesToWatch(servo.direction * this.compareGain),
      ),
    ];
    return servo.longestStep(Math.min(this.travelToSwitch(servo.direction), ...toWatches), this.speed);
  }

  /** Pulses of travel for each pulse given. A drive that sees ERC throws its pulses away. */
  get driveGain(): number {
    return this.servoOn && !this.applyLogic(this.ercOn, "ercLogic")
      ? this.machine.driveGain(this.settings)
      : 0;
  }

  get ioStatus(): number {
    const { tripped } = this.machine;
    return (
      this.inputs |
      (tripped.has("notReady") || tripped.has("alarm") ? 0 : IO.ready) |
      (this.seesAlarm ? IO.alarm : 0) |
      (this.direction < 0 ? IO.direction : 0) |
      (this.card.emergency ? IO.emergency : 0) |
      (this.ercOn ? IO.erc : 0) |
      (this.seesInPosition ? IO.inPosition : 0) |
      (this.servoOn ? IO.servoOn : 0) |
      (this.alarmReset ? IO.alarmReset : 0)
    );
  }

  beginJob(activity: Activity): void {
    this.activity = activity;
    this.finishedMove = false;
    this.causesOfJob = this.handwheelClicks = 0;
    this.slowDownHeld = this.sees("slowDown");
  }

  endJob(): void {
    this.activity = undefined;
  }

  /** What `initial` does. */
  reset(): void {
    Object.assign(this.settings, new AxisRegisters());
    for (const counter of [...this.counters, ...this.compareCounters]) {
      counter.ring = undefined;
      counter.set(0);
    }
    this.generalComparator.set(this.command, "off", "event", 0);
    this.triggerComparator.disable();
    this.activity = undefined;
    this.servoOn = this.alarmReset = this.finishedMove = false;
    this.stopCauses = this.events = 0;
    this.latched = [0, 0, 0, 0];
    this.direction = 1;
    this.ercEndsAt = -Infinity;
    this.inputs = this.readSwitches();
  }

  raise(event: keyof typeof INTERRUPT): void {
    const bit = INTERRUPT[event] & this.settings.interruptFactors;
    this.events |= bit;
    if (bit) this.card.interrupts.signal();
  }

  reportStop(stopCause: number): void {
    this.stopCauses |= stopCause;
    this.card.interrupts.signal();
  }

  recordTrigger(trigger: TriggerPulse): void {
    const { index, machine, card } = this;
    card.triggers.record({ ...trigger, axis: index, truePosition: machine.position, time: card.time });
  }

  pulseErc(): void {
    this.ercEndsAt = this.card.time + (ERC_PULSE_MS.at(ERC_WIDTH[this.settings.ercWidth]) ?? Infinity);
    if (this.driveGain === 0) this.machine.servo.clear();
  }

  /** Switches the direction output. A drive that is too slow to see the change takes the next pulse in the old direction. */
  reverse(): void {
    this.direction = -this.direction;
    const { directionSetUp } = this;
    if (directionSetUp > 0 && directionSetUp < this.machine.layout.directionSetUp)
      this.sendToDrive(0, -2 * this.direction);
  }

  /** The library lets only the command counter count backlash pulses. */
  takeUpBacklash(): void {
    const pulses = this.direction * this.settings.backlash;
    this.sendToDrive(0, pulses);
    this.command.add(pulses);
  }

  /** Lets a lagging motor follow its pulses for so many ms. */
  turnMotor(milliseconds: number): void {
    const { machine, card } = this;
    if (machine.servo.settled) return;
    if (this.driveGain === 0) return machine.servo.clear();
    this.moveMachine(machine.takeUpPlay(machine.servo.turn(milliseconds)));
    this.settlesAt = card.time + machine.layout.inPositionDelay;
  }

  pulse(pulses: number): void {
    if (pulses === 0) return;
    if (pulses * this.direction < 0) this.reverse();
    this.odometer += pulses;
    this.sendToDrive(pulses, pulses);
  }

  /** Call it after the last pulse, with the speed of that pulse. Returns whether the machine slipped. */
  comeToRest(speed: number): boolean {
    const { inPositionDelay, startStopRate, slip } = this.machine.layout;
    this.settlesAt = this.card.time + inPositionDelay;
    const trueSpeed = speed * this.driveGain;
    if (Math.abs(trueSpeed) <= startStopRate) return false;
    this.moveMachine(Math.sign(trueSpeed) * slip);
    return true;
  }

  /** Moves the machine, and counts that along with the `pulses` that caused it. */
  moveMachine(travel: number, pulses = 0): void {
    const { machine, settings } = this;
    const countsAt = (gain: number): number =>
      Math.floor((machine.position + travel) * gain) - Math.floor(machine.position * gain);
    const counts = countsAt(machine.encoderGain(settings));
    const compared = countsAt(this.compareGain);
    const fedBack = settings.feedback === "encoder" ? counts : pulses;
    machine.position += travel;
    this.command.add(pulses);
    this.feedback.add(fedBack);
    this.error.add(pulses - fedBack);
    for (const counter of this.compareCounters) counter.add(compared);
    this.general.add(this.generalCounts(pulses, counts));
    this.updateInputs();
  }

  /** Reads the switches, and acts on those that came on. */
  updateInputs(): void {
    const before = this.inputs;
    this.inputs = this.readSwitches();
    const rising = this.inputs & ~before;
    this.slowDownHeld = this.sees("slowDown") || (this.slowDownHeld && this.settings.slowDownLatch);
    if (rising & IO.slowDown) this.raise("slowDown");
    if (rising & IO.latch) {
      this.latched = this.counters.map(({ value }) => value);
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
      this.general.pulsesToWatch(this.generalCounts(direction, counts)),
    );
    for (const counter of this.compareCounters)
      pulses = Math.min(pulses, counter.pulsesToWatch(travel * this.compareGain));
    if (settings.softLimitAction !== "off") {
      pulses = Math.min(pulses, this.command.countsTo(this.softLimit(direction) + direction, direction));
    }
    return Math.min(pulses, this.travelToSwitch(travel));
  }

  softLimit(direction: number): number {
    return direction > 0 ? this.settings.positiveSoftLimit : this.settings.negativeSoftLimit;
  }

  private generalCounts(pulses: number, counts: number): number {
    const source = this.settings.generalSource;
    return source === "command" ? pulses : source === "encoder" ? counts : 0;
  }

  /** The library tells auto compare only whether the encoder is CW/CCW or quadrature. */
  private get compareGain(): number {
    const encoderMode = this.settings.encoderMode === "cw-ccw" ? "cw-ccw" : "x4";
    return this.machine.encoderGain({ encoderMode, encoderReversed: false });
  }

  private sendToDrive(counted: number, sent: number): void {
    const { machine } = this;
    this.moveMachine(machine.takeUpPlay(machine.servo.take(sent * this.driveGain)), counted);
  }

  private travelToSwitch(direction: number): number {
    let travel = Infinity;
    for (const { name } of direction === 0 ? [] : SWITCHES) {
      // Only homing acts on the index, which would otherwise break up every move.
      if (name !== "index" || this.activity?.countsIndex)
        travel = Math.min(travel, this.machine.travelToEdge(name, direction));
    }
    return travel;
  }

  private readSwitches(): number {
    let inputs = 0;
    for (const { name, logic } of SWITCHES)
      if (this.applyLogic(this.machine.isOn(name), logic)) inputs |= IO[name];
    return inputs;
  }
}
