import type { AxisSettings, CardSettings, SignalSettings } from "../../contract/card-fields";
import { MotionError, type ErrorCode } from "../../contract/errors";
import type { Phrase } from "../../contract/phrase";
import type { Activity, AxisState } from "../../contract/status";
import type { AxisChip } from "../../driver/axis-port";
import type { Clock } from "../../driver/clock";
import { COUNTER, IO, MOTION } from "../../driver/values";
import { Counters } from "./counters";
import { unplannedMove, type CurrentMove } from "./current-move";
import type { Motor, StartCommand } from "./motor";
import type { Profile } from "./profile";
import { Scale } from "./scale";
import { SpeedCaps } from "./speed-caps";

/**
 * What the card must not do by itself while an axis moves with others.
 * - `line`: an alarm or a soft limit stops it at once, since the chip's errata warn of their ramped stops.
 * - `chain` of queued moves: the same. Also, the scan handles the in-position wait and the slow-down input, as the
 *   card would obey them within one short move, and so stop dead.
 */
export type Coupling = "alone" | "line" | "chain";

export interface CardContext {
  readonly clock: Clock;
  readonly settings: CardSettings;
  readonly axes: readonly Axis[];
}

/** A card may still report "stopped" for this long after it took a move. */
const BUSY_DELAY_MS = 100;

/** One axis: its settings, what the last scan saw, and what we know that the card does not. */
export class Axis {
  readonly name: string;
  readonly clock: Clock;
  readonly scale: Scale;
  readonly counters: Counters;
  readonly speedCaps: SpeedCaps;
  /** Without `start`: every motion starts through `Axis.start`. */
  readonly motor: Omit<Motor, "start">;

  readonly #motor: Motor;
  #motionStatus: number = MOTION.stopped;
  #io = 0;
  #risenSignals = 0;
  #stopCauses = 0;
  #currentMove: CurrentMove;
  #startCount = 0;
  /** Only a reading ends this wait: after a stall, the last reading may be older than the move. */
  #busyExpectedUntil: number | undefined;
  #enabled = false;
  #homed = false;
  #seeksZero = false;
  #fault: MotionError | undefined;
  #lostPower = false;
  #activity: Activity | undefined;
  #coupling: Coupling = "alone";
  #signals: SignalSettings;
  #rawSpeedRange = false;

  constructor(
    readonly card: CardContext,
    readonly settings: AxisSettings,
    motor: Motor,
    readonly chip: AxisChip,
  ) {
    this.name = settings.name;
    this.clock = card.clock;
    this.motor = this.#motor = motor;
    this.scale = new Scale(settings);
    this.counters = new Counters(motor, chip, this.scale, settings);
    this.speedCaps = new SpeedCaps(settings, this.scale);
    this.#signals = settings;
    this.#currentMove = unplannedMove(this);
  }

  /** A value of `MOTION`, at the last scan. */
  get motionStatus(): number {
    return this.#motionStatus;
  }

  /** A mask of `IO`, at the last scan. */
  get io(): number {
    return this.#io;
  }

  /** The signals that came on since the last launch. A ramp can carry an axis past a switch. */
  get risenSignals(): number {
    return this.#risenSignals;
  }

  get currentMove(): CurrentMove {
    return this.#currentMove;
  }

  /** Counts the motions that the card was given. */
  get startCount(): number {
    return this.#startCount;
  }

  get enabled(): boolean {
    return this.#enabled;
  }

  get homed(): boolean {
    return this.#homed;
  }

  /** A homing may have cleared one of the counters and not the other. */
  get searchingHome(): boolean {
    return this.#seeksZero;
  }

  get fault(): MotionError | undefined {
    return this.#fault;
  }

  /** The emergency input or an alarm came on while the axis was in error-stop already. */
  get lostPower(): boolean {
    return this.#lostPower;
  }

  get activity(): Activity | undefined {
    return this.#activity;
  }

  get coupling(): Coupling {
    return this.#coupling;
  }

  /** The axis's own settings, or those of the ini file. */
  get signals(): SignalSettings {
    return this.#signals;
  }

  get state(): AxisState {
    if (this.#fault) return "error-stop";
    return this.#activity ?? (this.#enabled ? "standstill" : "disabled");
  }

  get moving(): boolean {
    return this.#motionStatus !== MOTION.stopped || this.#busyExpectedUntil !== undefined;
  }

  get pulsing(): boolean {
    return this.moving && this.#motionStatus !== MOTION.waitsForInPosition;
  }

  /** From the first pulse that takes up play until the counters have dropped those pulses. */
  get takesUpBacklash(): boolean {
    const { takeUpPulses: uncounted, takeUpPhase: takeUp } = this.counters.backlash;
    return (uncounted !== 0 || takeUp === "ending") && this.#activity !== undefined;
  }

  /** The soft limits that hold now, in units. */
  get softLimits(): { min: number; max: number } {
    const { min = -Infinity, max = Infinity, requireHoming } = this.settings;
    const hold = this.#homed || (!requireHoming && this.#activity !== "homing");
    return hold ? { min, max } : { min: -Infinity, max: Infinity };
  }

  /** In units. */
  position(): number {
    return this.scale.units(this.counters.position());
  }

  error(code: ErrorCode, text: Phrase | string): MotionError {
    return new MotionError(code, text).about(this.name);
  }

  configure(signalsFromIniFile: boolean): void {
    const { scale, counters } = this;
    this.#signals = this.#motor.configure(signalsFromIniFile);
    // A rotary axis's counters must be within one turn before they start to wrap.
    if (scale.turnLength !== undefined) counters.set(counters.position());
    this.#motor.configureCounters(scale.turnLength);
    this.applySoftLimits();
  }

  poll(): void {
    const overdue = this.clock.now() >= (this.#busyExpectedUntil ?? Infinity);
    // In this order, the signal that caused a stop is in the same scan as the stop.
    this.#motionStatus = this.#motor.readMotion();
    const io = this.#motor.readSignals();
    this.#risenSignals |= io & ~this.#io;
    this.#io = io;
    if (this.#fault && io & (IO.alarm | IO.emergency)) this.#lostPower = true;
    if (!this.#seeksZero) this.counters.trackBacklash();
    if (this.#busyExpectedUntil === undefined) return;
    if (
      overdue ||
      this.#motionStatus !== MOTION.stopped ||
      this.counters.command() === this.#currentMove.endCount
    ) {
      this.#busyExpectedUntil = undefined;
    }
  }

  /** The one gate that every motion passes, on one axis or on several. The first axis's motor gets the start. */
  static start(courses: readonly (readonly [Axis, CurrentMove])[], start: StartCommand): void {
    // A ceiling may have come while the command waited in the queue.
    for (const [axis, { rate, share = 1 }] of courses) axis.speedCaps.check(rate * share);
    for (const [axis, { range, isRaw }] of courses) {
      axis.#motor.takeStopCauses();
      axis.#stopCauses = 0;
      axis.counters.noteLag();
      axis.#rawSpeedRange &&= isRaw === true;
      // Set before each start, since a stop may bring back the speed range of an earlier move.
      if (!axis.#rawSpeedRange) axis.#motor.setSpeedRange(range);
    }
    for (const [lead, course] of courses.slice(0, 1)) lead.#motor.start(start, course);
    for (const [axis, course] of courses) {
      axis.#currentMove = course;
      axis.#startCount++;
      axis.#risenSignals = 0;
      axis.#busyExpectedUntil = axis.clock.now() + BUSY_DELAY_MS;
    }
  }

  start(course: CurrentMove, start: StartCommand): void {
    Axis.start([[this, course]], start);
  }

  /** Puts a line behind the running one, which has passed the gate. */
  queueLine(line: StartCommand & { kind: "line" }, profile: Profile): void {
    this.#motor.start(line, profile);
  }

  updateMove(changes: Partial<CurrentMove>): void {
    this.#currentMove = { ...this.#currentMove, ...changes };
  }

  /** A raw call fixed the speed range, or freed it. It then holds for the raw moves that follow. */
  setRawSpeedRange(isFixed: boolean): void {
    this.#rawSpeedRange = isFixed;
  }

  /** Reading the card's error word clears it, so any other reader of the word passes it in here. */
  keepStopCauses(word: number): void {
    this.#stopCauses |= word;
  }

  /** The stop causes since the last launch. */
  readStopCauses(): number {
    return (this.#stopCauses |= this.#motor.takeStopCauses());
  }

  setEnabled(enabled: boolean): void {
    this.#enabled = enabled;
  }

  setActivity(activity: Activity | undefined): void {
    this.#activity = activity;
    if (!activity) this.counters.backlash.takeUpPhase = "none";
  }

  /** `undefined` takes the axis out of error-stop. */
  setFault(fault: MotionError | undefined): void {
    this.#fault = fault;
    this.#lostPower = false;
  }

  setCoupling(linking: Coupling): void {
    const stopChanges = (linking === "alone") !== (this.#coupling === "alone");
    this.#coupling = linking;
    const signals = { ...this.#signals, alarmStop: this.cardStopMode(this.#signals.alarmStop) };
    this.#motor.setSignals(
      linking === "chain" ? { ...signals, waitForInPosition: false, slowDown: "off" } : signals,
    );
    if (stopChanges && this.settings.softLimitStop === "ramp") this.applySoftLimits();
  }

  /** How the card stops for an alarm or a soft limit just now, given the setting for it. */
  cardStopMode(setting: "immediate" | "ramp"): "immediate" | "ramp" {
    return this.#coupling === "alone" ? setting : "immediate";
  }

  /** The card may clear its counters in any move of a homing, and the old soft limits must not stop that move. */
  beginHoming(): void {
    this.setHomed(false);
    this.#seeksZero = true;
  }

  /** However the homing ended, the counters agree again. */
  endHoming(): void {
    if (this.#seeksZero) this.takeZero(this.counters.command());
    this.applySoftLimits();
  }

  /** Gives the axis its count after the card's homing. */
  takeZero(count: number): void {
    this.#seeksZero = false;
    this.counters.set(count);
    this.counters.backlash.setLastDirection(this.#io & IO.direction ? -1 : 1);
  }

  setHomed(homed: boolean): void {
    this.#homed = homed;
    this.#seeksZero = false;
    this.applySoftLimits();
  }

  /** After an abrupt stop or without power, the motor may not be where the pulses sent it. */
  recoverPosition(): void {
    if (this.counters.hasEncoder) this.counters.syncToEncoder();
    else if (this.#homed) this.setHomed(false);
  }

  private applySoftLimits(): void {
    const { scale, softLimits, settings } = this;
    // A rotary axis uses the same two comparators to wrap its counters.
    if (scale.turnLength !== undefined) return;
    if (softLimits.min === -Infinity && softLimits.max === Infinity)
      return this.#motor.setSoftLimits(undefined);
    // The command counter also counts the pulses that take up play.
    const { size } = this.counters.backlash;
    this.#motor.setSoftLimits({
      min: Math.max(scale.pulses(softLimits.min) - size, COUNTER.min),
      max: Math.min(scale.pulses(softLimits.max) + size, COUNTER.max),
      stop: this.cardStopMode(settings.softLimitStop),
    });
  }
}
