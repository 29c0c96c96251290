import type { AxisSettings, CardSettings, SignalSettings } from "../../contract/card-fields";
import { MotionError, type ErrorCode } from "../../contract/errors";
import type { Phrase } from "../../contract/phrase";
import type { Activity, AxisState } from "../../contract/status";
import type { AxisChip } from "../../driver/axis-port";
import type { Clock } from "../../driver/clock";
import { IO, MOTION } from "../../driver/values";
import { Counters } from "./counters";
import { unplannedMove, type Coupling, type CurrentMove } from "./current-move";
import type { Motor, StartCommand } from "./motor";
import type { Profile } from "./profile";
import { Scale } from "./scale";
import { cardLimits, NO_LIMITS, TravelLimits, type Limits } from "./soft-limits";
import { SpeedCaps } from "./speed-caps";

export interface AxisCard {
  readonly clock: Clock;
  readonly settings: CardSettings;
  readonly axes: readonly Axis[];
  /** The machine's speed override, from 0.01 to 1. */
  readonly speedFactor: number;
  /** Throws if the job that has the axis would break an interlock. */
  requireInterlocks(axis: Axis): void;
}

/** A card may still report "stopped" for this long after it accepted a move. */
const BUSY_DELAY_MS = 100;

/** One axis: its settings, what the last scan saw, and what we know that the card does not. */
export class Axis {
  readonly clock: Clock;
  readonly scale: Scale;
  readonly counters: Counters;
  readonly speedCaps: SpeedCaps;
  readonly travelLimits: TravelLimits;
  /** Without `start`: every motion starts through `Axis.start`. */
  readonly motor: Omit<Motor, "start">;

  readonly #motor: Motor;
  #motionStatus: number = MOTION.stopped;
  #io = 0;
  #risenSignals = 0;
  #stopCauses = 0;
  #currentMove: CurrentMove;
  #startCount = 0;
  /** Only `poll` clears this: after this process was held up, the last reading may be older than the move. */
  #busyExpectedUntil: number | undefined;
  #enabled = false;
  #homed = false;
  #positionLost = false;
  #searchingHome = false;
  #fault: MotionError | undefined;
  #lostPower = false;
  #activity: Activity | undefined;
  #coupling: Coupling = "alone";
  #signals: SignalSettings;
  #rawSpeedRange = false;

  constructor(
    readonly card: AxisCard,
    readonly settings: AxisSettings,
    motor: Motor,
    readonly chip: AxisChip,
  ) {
    this.clock = card.clock;
    this.motor = this.#motor = motor;
    this.scale = new Scale(settings);
    this.counters = new Counters(motor, chip, this.scale, settings, () => this.losePosition());
    this.speedCaps = new SpeedCaps(settings, this.scale);
    this.travelLimits = new TravelLimits(settings, this.scale);
    this.#signals = settings;
    this.#currentMove = unplannedMove(this);
  }

  get name(): string {
    return this.settings.name;
  }

  /** A value of `MOTION`, at the last scan. */
  get motionStatus(): number {
    return this.#motionStatus;
  }

  /** A mask of `IO`, at the last scan. */
  get io(): number {
    return this.#io;
  }

  /** The signals that came on since the last start. A ramp can carry an axis past a switch. */
  get risenSignals(): number {
    return this.#risenSignals;
  }

  get currentMove(): CurrentMove {
    return this.#currentMove;
  }

  /** The number of motions started so far. */
  get startCount(): number {
    return this.#startCount;
  }

  get enabled(): boolean {
    return this.#enabled;
  }

  /** Always true without `requireReady`, since many drives have no ready signal. */
  get driveReady(): boolean {
    return !this.settings.requireReady || (this.#io & IO.ready) !== 0;
  }

  get homed(): boolean {
    return this.#homed;
  }

  /** The position has come from an encoder that missed pulses. Only a homing or a new position ends this. */
  get positionLost(): boolean {
    return this.#positionLost;
  }

  /** While this is true, the card may have cleared one of the two counters and not the other. */
  get searchingHome(): boolean {
    return this.#searchingHome;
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

  /** True from the first pulse of a backlash take-up until its pulses are removed from the counters. */
  get takesUpBacklash(): boolean {
    const { takeUpPulses, takeUpPhase } = this.counters.backlash;
    return (takeUpPulses !== 0 || takeUpPhase === "ending") && this.#activity !== undefined;
  }

  /** The soft limits that apply now. */
  get softLimits(): Limits {
    const active = this.#homed || (!this.settings.requireHoming && this.#activity !== "homing");
    return active ? this.travelLimits : NO_LIMITS;
  }

  /** In units. */
  position(): number {
    return this.scale.units(this.counters.position());
  }

  error(code: ErrorCode, text: Phrase): MotionError {
    return new MotionError(code, text).about(this.name);
  }

  /** Sets the axis up in the card, with its servo off. */
  open(): void {
    this.configure(this.card.settings.iniFile !== undefined);
    this.#motor.setOutput("alarmReset", false);
    this.close();
    this.poll();
  }

  close(): void {
    if (!this.settings.stayEnergised) this.#motor.setOutput("servo", false);
  }

  /** For new settings that leave the counters true. The axis must be at rest. */
  applySettings(settings: AxisSettings): void {
    // The axis's parts share this one object. A setting that is now empty is missing from the new one.
    const empty = Object.fromEntries(Object.keys(this.settings).map((name) => [name, undefined]));
    Object.assign(this.settings, empty, settings);
    this.counters.applySettings(settings);
    this.#signals = this.#motor.configure(this.card.settings.iniFile !== undefined);
    this.applySoftLimits();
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
    const overdue = this.#busyExpectedUntil !== undefined && this.clock.now() >= this.#busyExpectedUntil;
    // Read in this order, a stop and the signal that caused it show in the same scan.
    this.#motionStatus = this.#motor.readMotion();
    const io = this.#motor.readSignals();
    this.#risenSignals |= io & ~this.#io;
    this.#io = io;
    if (this.#fault && io & (IO.alarm | IO.emergency)) this.#lostPower = true;
    // A drive that is not ready holds no position, and without an encoder nothing shows how far it slipped.
    if (this.#homed && !this.driveReady && !this.counters.hasEncoder) this.setHomed(false);
    if (!this.#searchingHome) this.counters.trackBacklash();
    const driveFollows = this.#enabled && this.driveReady && !(io & (IO.alarm | IO.emergency));
    this.counters.watchEncoder(driveFollows, this.clock.now());
    if (this.scale.turnLength !== undefined) this.counters.unwrapped();
    if (this.#busyExpectedUntil === undefined) return;
    if (
      overdue ||
      this.#motionStatus !== MOTION.stopped ||
      this.counters.command() === this.#currentMove.endCount
    ) {
      this.#busyExpectedUntil = undefined;
    }
  }

  /** Every motion starts here, on one axis or on several. The first axis's motor gets the command. */
  static start(moves: readonly (readonly [Axis, CurrentMove])[], start: StartCommand): void {
    for (const [axis] of moves.slice(0, 1)) axis.card.requireInterlocks(axis);
    // A speed cap may have been added while the command waited in the queue.
    for (const [axis, { rate, share = 1 }] of moves) axis.speedCaps.check(rate * share);
    for (const [axis, { range, isRaw }] of moves) {
      axis.#motor.takeStopCauses();
      axis.#stopCauses = 0;
      axis.counters.noteLagAtRest();
      axis.#rawSpeedRange &&= isRaw === true;
      // Set before each start, since a stop may bring back the speed range of an earlier move.
      if (!axis.#rawSpeedRange) axis.#motor.setSpeedRange(range);
    }
    for (const [firstAxis, move] of moves.slice(0, 1)) firstAxis.#motor.start(start, move);
    for (const [axis, move] of moves) {
      axis.#currentMove = move;
      axis.#startCount++;
      axis.#risenSignals = 0;
      axis.#busyExpectedUntil = axis.clock.now() + BUSY_DELAY_MS;
    }
  }

  start(move: CurrentMove, start: StartCommand): void {
    Axis.start([[this, move]], start);
  }

  /** Queues a line in the card, behind a running line that went through `Axis.start`. */
  queueLine(line: StartCommand & { kind: "line" }, profile: Profile): void {
    this.#motor.start(line, profile);
  }

  updateMove(changes: Partial<CurrentMove>): void {
    this.#currentMove = { ...this.#currentMove, ...changes };
  }

  /** A raw call fixed or freed the speed range. A fixed range applies to the raw moves that follow. */
  setRawSpeedRange(isFixed: boolean): void {
    this.#rawSpeedRange = isFixed;
  }

  /** Reading the card's error word clears it, so every other reader passes the word in here. */
  keepStopCauses(word: number): void {
    this.#stopCauses |= word;
  }

  /** The stop causes since the last start. */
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
  setFault(fault: (MotionError & { readonly doubtsEncoder?: boolean }) | undefined): void {
    this.#fault = fault;
    if (fault?.doubtsEncoder && this.#homed) this.setHomed(false);
    this.#lostPower = false;
  }

  setCoupling(coupling: Coupling): void {
    const stopModeChanges = (coupling === "alone") !== (this.#coupling === "alone");
    this.#coupling = coupling;
    const signals = { ...this.#signals, alarmStop: this.cardStopMode(this.#signals.alarmStop) };
    this.#motor.setSignals(
      coupling === "chain" ? { ...signals, waitForInPosition: false, slowDown: "off" } : signals,
    );
    if (stopModeChanges && this.settings.softLimitStop === "ramp") this.applySoftLimits();
  }

  /** How the card now stops for an alarm or a soft limit, given the axis's setting. */
  cardStopMode(setting: "immediate" | "ramp"): "immediate" | "ramp" {
    return this.#coupling === "alone" ? setting : "immediate";
  }

  /** The card may clear its counters in any move of a homing, and the old soft limits must not stop that move. */
  beginHoming(): void {
    this.setHomed(false);
    this.#searchingHome = true;
  }

  /** Makes both counters agree again, even after a failed homing. */
  endHoming(): void {
    if (this.#searchingHome) this.setHomeCount(this.counters.command());
    this.applySoftLimits();
  }

  /** Sets both counters after the card's homing. */
  setHomeCount(count: number): void {
    this.#searchingHome = false;
    this.counters.set(count);
    this.counters.backlash.setLastDirection(this.#io & IO.direction ? -1 : 1);
  }

  /** Calls the present position `count`. On a homed axis, the soft limits stay where they are on the machine. */
  setPosition(count: number): void {
    const shift = count - this.counters.position();
    this.counters.set(count);
    this.#positionLost = false;
    if (!this.#homed) return;
    this.travelLimits.shiftBy(shift);
    this.applySoftLimits();
  }

  setHomed(homed: boolean): void {
    this.#homed = homed;
    if (homed) this.#positionLost = false;
    this.#searchingHome = false;
    this.applySoftLimits();
  }

  /** After an abrupt stop or without power, the motor may not be where the pulses sent it. */
  recoverPosition(): void {
    if (this.counters.hasEncoder) this.counters.syncToEncoder();
    else if (this.#homed) this.setHomed(false);
  }

  private losePosition(): void {
    this.#positionLost = true;
    if (this.#homed) this.setHomed(false);
  }

  private applySoftLimits(): void {
    const { scale, softLimits, settings, counters } = this;
    // A rotary axis uses the same two comparators to wrap its counters.
    if (scale.turnLength !== undefined) return;
    const stop = this.cardStopMode(settings.softLimitStop);
    this.#motor.setSoftLimits(cardLimits(softLimits, scale, counters.backlash.size, stop));
  }
}
