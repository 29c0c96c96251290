import type { AxisSettings } from "../../contract/card-fields";
import type { AxisChip } from "../../driver/axis-port";
import { GENERAL_SOURCE } from "../../driver/io-values";
import { Backlash } from "./backlash";
import { EncoderWatch } from "./encoder-watch";
import type { Motor } from "./motor";
import type { Scale } from "./scale";

/** An axis's counters, in pulses, and the unrounded target that they stand for. */
export class Counters {
  /** How often the counters were set to a new position. */
  timesZeroed = 0;
  readonly hasEncoder: boolean;
  readonly backlash = new Backlash(0);
  readonly encoderWatch: EncoderWatch;
  #generalSource: number = GENERAL_SOURCE.command;
  private lastTarget = 0;
  /** For backlash: the command counter at the last reading, and the lag before the take-up. */
  private lastCount: number | undefined;
  private lagAtRest = 0;
  private lastUnwrapped = 0;

  constructor(
    private readonly motor: Motor,
    private readonly chip: AxisChip,
    private readonly scale: Scale,
    settings: AxisSettings,
    /** Called when the counters take the count of an encoder that has missed pulses. */
    private readonly onPositionLost: () => void,
  ) {
    this.hasEncoder = settings.feedback === "encoder";
    this.encoderWatch = new EncoderWatch(scale);
    this.applySettings(settings);
  }

  applySettings({ backlash, inPositionWindow }: AxisSettings): void {
    this.backlash.resize(this.scale.pulses(backlash));
    this.encoderWatch.allowance = Math.max(1, this.scale.pulses(inPositionWindow + backlash));
    this.lastCount = undefined;
  }

  /** A value of `GENERAL_SOURCE`. */
  get generalSource(): number {
    return this.#generalSource;
  }

  /** Whether the general counter counts this axis's pulses, rather than the handwheel or the clock. */
  get generalInUnits(): boolean {
    return this.generalSource === GENERAL_SOURCE.command || this.generalSource === GENERAL_SOURCE.encoder;
  }

  setGeneral(source: number, count: number): void {
    this.chip.set_general_counter(source, count);
    this.#generalSource = source;
  }

  command(): number {
    return this.motor.readCommand();
  }

  /** The command counter, with a rotary axis's turns added. Each scan calls this, so that no turn is missed. */
  unwrapped(): number {
    return (this.lastUnwrapped += this.scale.between(this.lastUnwrapped, this.command()));
  }

  /** The pulses that wrapping has taken off a rotary axis's counter so far. */
  wrappedPulses(): number {
    const count = this.unwrapped();
    return count - this.scale.wrap(count);
  }

  /** The encoder's count, or the command counter where there is no encoder. */
  position(): number {
    return this.hasEncoder ? this.motor.readEncoder() : this.command();
  }

  /** The following error. The card's own error counter has only 16 bits, so it is not used. */
  lag(): number {
    return this.hasEncoder ? this.scale.between(this.position(), this.command()) : 0;
  }

  /**
   * Where a relative move starts, in units. While the axis is on its last target, this is that unrounded target, so
   * that rounding errors never add up.
   */
  origin(): number {
    const command = this.command();
    return this.scale.pulses(this.lastTarget) === command ? this.lastTarget : this.scale.units(command);
  }

  /** Notes the unrounded position, in units, that the axis was sent to. */
  setTarget(target: number): void {
    const pulses = this.scale.pulses(target);
    this.lastTarget = this.scale.shift(target, this.scale.wrap(pulses) - pulses);
  }

  set(pulses: number): void {
    const count = this.scale.wrap(pulses);
    this.timesZeroed++;
    this.restartEncoderWatch();
    this.motor.setEncoder(count);
    this.setCommandCounter(count);
  }

  /** After pulses were lost, the next move starts from where the encoder says the axis is. */
  syncToEncoder(): void {
    if (!this.hasEncoder) return;
    this.restartEncoderWatch();
    this.setCommandCounter(this.position());
  }

  /** Runs in each scan, so that a reversal is seen whoever commands it. */
  trackBacklash(): void {
    if (this.backlash.size === 0) return;
    const count = this.command();
    this.backlash.trackMotor(this.scale.between(this.lastCount ?? count, count));
    this.lastCount = count;
  }

  /** Runs in each scan. `driveFollows` says that the drive should turn the motor for each pulse. */
  watchEncoder(driveFollows: boolean, now: number): void {
    if (this.hasEncoder && driveFollows) this.encoderWatch.track(this.command(), this.position(), now);
    else this.encoderWatch.pause();
  }

  noteLagAtRest(): void {
    if (this.backlash.size > 0 && this.backlash.takeUpPulses === 0) this.lagAtRest = this.lag();
  }

  /** Removes the take-up pulses from the counters. An encoder on the slide has not counted them. */
  removeTakeUpPulses(): void {
    const { motor, scale } = this;
    const { takeUpPulses } = this.backlash;
    const addedLag = this.lag() - this.lagAtRest;
    const encoderCounted = Math.abs(addedLag) < Math.abs(addedLag - takeUpPulses);
    if (encoderCounted) motor.setEncoder(scale.wrap(motor.readEncoder() - takeUpPulses));
    if (this.generalInUnits && (encoderCounted || this.generalSource === GENERAL_SOURCE.command)) {
      this.setGeneral(this.generalSource, this.chip.get_general_counter() - takeUpPulses);
    }
    this.setCommandCounter(scale.wrap(this.command() - takeUpPulses));
  }

  /** Once the counters agree, nothing shows any more that the encoder has missed pulses. */
  private restartEncoderWatch(): void {
    if (this.encoderWatch.missedPulses) this.onPositionLost();
    this.encoderWatch.reset();
  }

  private setCommandCounter(count: number): void {
    this.lastCount = count;
    this.backlash.takeUpPulses = 0;
    this.motor.setCommand(count);
  }
}
