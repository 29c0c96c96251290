import type { AxisSettings, CardSettings, SignalSettings } from "../../contract/card-fields";
import { MotionError, type ErrorCode } from "../../contract/errors";
import type { Activity, AxisState } from "../../contract/status";
import { axisPort, type AxisPort } from "../../driver/axis-port";
import type { Clock } from "../../driver/clock";
import type { Library } from "../../driver/library";
import { COUNTER, IO, MOTION, SOFT_LIMIT_ACTION, speedRangeOf, type SpeedRange } from "../../driver/values";
import { Counters } from "./counters";
import type { Linking } from "./linking";
import type { Profile } from "./profile";
import { Scale } from "./scale";

/** What is known of the motion that the card was last given. */
export interface Course extends Profile {
  /** The sign of the direction; 0 where it changes or is not known. */
  heading: number;
  /** The speed range that is fixed for it. Only then can its speed change on the fly. */
  range?: SpeedRange;
  /** In an interpolation, and only there: the part of the rates that falls to this axis. */
  share?: number;
  /** A raw call started it. */
  isRaw?: boolean;
  /** The time of a ramped stop, where a raw call has named one. */
  stopSeconds?: number;
  /** The count at which it ends, where that differs from its start. */
  endsAt?: number;
  /** When it should end, on the card's clock. This only times the scan. */
  dueAt?: number;
  /** A mask of the limit signals that it runs into on purpose. */
  soughtLimits?: number;
  /** The card follows its jog switches or the handwheel. */
  jogMode?: boolean;
  /** The card has begun to stop it by itself, so a job cannot brake in its own way any more. */
  cutShort?: boolean;
}

/** A speed that an axis must not pass for a while, such as the one at which its triggers come too fast. */
export interface Ceiling {
  /** In pulses a second. */
  readonly rate: number;
  /** Completes "… is above 50 mm/s, where", and gives the remedy. */
  readonly reason: string;
}

export interface AxisHome {
  readonly library: Library;
  readonly clock: Clock;
  readonly settings: CardSettings;
  readonly axes: readonly Axis[];
}

/** A card may still report "stopped" for this long after it took a move. */
const BUSY_DELAY_MS = 100;

/** One axis: its settings, what the last scan saw, and what we know that the card does not. */
export class Axis {
  readonly name: string;
  readonly port: AxisPort;
  readonly clock: Clock;
  readonly scale: Scale;
  readonly counters: Counters;

  /** `motion_done` and `get_io_status` at the last scan. */
  motion: number = MOTION.stopped;
  io = 0;
  /** The signals that came on since the last launch. A ramp can carry an axis past a switch. */
  risenSignals = 0;
  course: Course;
  /** Counts the motions that the card was given. */
  launches = 0;
  readonly ceilings = new Set<Ceiling>();

  enabled = false;
  fault: MotionError | undefined;
  activity: Activity | undefined;
  /** A homing may have cleared one of the counters and not the other. */
  seeksZero = false;
  /** The emergency input or an alarm came on while it was in error-stop already. */
  lostPower = false;
  /** The speed range that the library holds was fixed by a raw call, for the raw moves after it. */
  rawSpeedRange = false;
  linking: Linking = "alone";
  /** The axis's own settings, or those of the ini file. */
  signals: SignalSettings;

  private isHomed = false;
  private stopCauses = 0;
  /** Only a reading ends the wait: after a stall, the last one may be older than the move. */
  private busyExpectedUntil: number | undefined;

  constructor(
    readonly card: AxisHome,
    readonly settings: AxisSettings,
  ) {
    this.name = settings.name;
    this.clock = card.clock;
    this.port = axisPort(card.library, card.settings.cardNo, settings.index);
    this.scale = new Scale(settings);
    this.counters = new Counters(this.port, this.scale, settings);
    this.signals = settings;
    this.course = this.unknownCourse();
  }

  get state(): AxisState {
    if (this.fault) return "error-stop";
    return this.activity ?? (this.enabled ? "standstill" : "disabled");
  }

  get homed(): boolean {
    return this.isHomed;
  }

  get moving(): boolean {
    return this.motion !== MOTION.stopped || this.busyExpectedUntil !== undefined;
  }

  /** From the first pulse that takes up play until the counters have dropped those pulses. */
  get takesUpBacklash(): boolean {
    return this.counters.backlash.uncounted !== 0 && this.activity !== undefined;
  }

  get pulsing(): boolean {
    return this.moving && this.motion !== MOTION.waitsForInPosition;
  }

  /** The highest rate that its `maxSpeed` and its ceilings allow now. */
  get topRate(): number {
    let top = this.settings.maxSpeed * this.settings.pulsesPerUnit;
    for (const { rate } of this.ceilings) top = Math.min(top, rate);
    return top;
  }

  /** Whether it is gaining speed or holding it. */
  get underWay(): boolean {
    return this.motion === MOTION.accelerating || this.motion === MOTION.atFullSpeed;
  }

  /** The soft limits that hold now, in units. */
  get softLimits(): { min: number; max: number } {
    const { min = -Infinity, max = Infinity, requireHoming } = this.settings;
    const hold = this.isHomed || (!requireHoming && this.activity !== "homing");
    return hold ? { min, max } : { min: -Infinity, max: Infinity };
  }

  /** In units. */
  position(): number {
    return this.scale.units(this.counters.position());
  }

  error(code: ErrorCode, sentence: string): MotionError {
    return new MotionError(code, `${this.name}: ${sentence}`);
  }

  poll(): void {
    const overdue = this.busyExpectedUntil !== undefined && this.clock.now() >= this.busyExpectedUntil;
    // In this order, the signal that caused a stop is in the same scan as the stop.
    this.motion = this.port.motion_done();
    const io = this.port.get_io_status();
    this.risenSignals |= io & ~this.io;
    this.io = io;
    if (!this.seeksZero) this.counters.followPlay();
    if (this.busyExpectedUntil === undefined) return;
    if (overdue || this.motion !== MOTION.stopped || this.counters.command() === this.course.endsAt) {
      this.busyExpectedUntil = undefined;
    }
  }

  /** For a motion that we did not plan: the axis's own limits are the best guess. */
  unknownCourse(): Course {
    const { startSpeed, maxSpeed, accel, pulsesPerUnit } = this.settings;
    const rate = this.scale.pulses(maxSpeed);
    const slope = accel * pulsesPerUnit;
    const { step } = speedRangeOf(rate);
    return {
      heading: 0,
      letter: "t",
      step,
      startRate: this.scale.pulses(startSpeed),
      rate,
      accel: slope,
      decel: slope,
    };
  }

  /** Refuses a rate, in pulses a second, that is above a ceiling. */
  requireUnderCeilings(rate: number, ceilings: Iterable<Ceiling> = this.ceilings): void {
    const { scale } = this;
    for (const ceiling of ceilings) {
      if (Math.round(rate) <= ceiling.rate) continue;
      const [asked, most] = [rate, ceiling.rate].map((pulses) => scale.text(scale.units(pulses)));
      throw this.error("OUT_OF_RANGE", `${asked}/s is above ${most}/s, where ${ceiling.reason}`);
    }
  }

  /** Starts a motion on one axis or several. `start` makes the library call. */
  static launch(courses: readonly (readonly [Axis, Course])[], start: () => void): void {
    // A ceiling may have come while the command waited in the queue.
    for (const [axis, { rate, share = 1 }] of courses) axis.requireUnderCeilings(rate * share);
    for (const [axis, { range, isRaw }] of courses) {
      axis.takeStopCauses();
      axis.counters.noteLag();
      axis.rawSpeedRange &&= isRaw === true;
      if (!axis.rawSpeedRange) axis.fixSpeedRange(range);
    }
    start();
    for (const [axis, course] of courses) {
      axis.course = course;
      axis.launches++;
      axis.risenSignals = 0;
      axis.busyExpectedUntil = axis.clock.now() + BUSY_DELAY_MS;
    }
  }

  launch(course: Course, start: () => void): void {
    Axis.launch([[this, course]], start);
  }

  /** Reading the card's error word clears it, so whoever reads it hands it in here. */
  keepStopCauses(word: number): void {
    this.stopCauses |= word;
  }

  /** The stop causes since the last launch. */
  readStopCauses(): number {
    if (this.card.library.has("check_error")) this.keepStopCauses(this.port.check_error());
    return this.stopCauses;
  }

  private takeStopCauses(): void {
    this.readStopCauses();
    this.stopCauses = 0;
  }

  /** Before each start, since a stop may put back the step of an earlier move, and a velocity run writes none. */
  private fixSpeedRange(range: SpeedRange | undefined): void {
    if (range) this.port.fix_speed_range(range.top);
    else if (this.card.library.has("unfix_speed_range")) this.port.unfix_speed_range();
  }

  /** The card may clear its counters in any move of a homing, and the old zero must not hold it back. */
  beginHoming(): void {
    this.setHomed(false);
    this.seeksZero = true;
  }

  /** However it ended, the counters agree again. */
  endHoming(): void {
    if (this.seeksZero) this.takeZero(this.counters.command());
    this.applySoftLimits();
  }

  /** Gives the axis its count after the card's homing. */
  takeZero(count: number): void {
    this.seeksZero = false;
    this.counters.set(count);
    this.counters.backlash.driven(this.io & IO.direction ? -1 : 1);
  }

  setHomed(homed: boolean): void {
    this.isHomed = homed;
    this.seeksZero = false;
    this.applySoftLimits();
  }

  applySoftLimits(): void {
    // A ring uses the same two comparators.
    if (this.scale.ring !== undefined) return;
    const { min, max } = this.softLimits;
    if (min === -Infinity && max === Infinity) return this.port.disable_soft_limit();
    const { scale } = this;
    // The command counter also counts the pulses that take up play.
    const { size } = this.counters.backlash;
    this.port.set_soft_limit(
      Math.min(scale.pulses(max) + size, COUNTER.max),
      Math.max(scale.pulses(min) - size, COUNTER.min),
    );
    this.port.enable_soft_limit(SOFT_LIMIT_ACTION[this.ownStop(this.settings.softLimitStop)]);
  }

  /** How the card stops for an alarm or a soft limit just now, given the setting for it. */
  ownStop(setting: "immediate" | "ramp"): "immediate" | "ramp" {
    return this.linking === "alone" ? setting : "immediate";
  }

  /** After an abrupt stop or without power, the motor may not be where the pulses sent it. */
  recoverPosition(): void {
    if (this.counters.hasEncoder) this.counters.adoptEncoder();
    else if (this.isHomed) this.setHomed(false);
  }
}
