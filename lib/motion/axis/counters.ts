import type { AxisSettings } from "../../contract/card-fields";
import type { AxisChip } from "../../driver/axis-port";
import { GENERAL_SOURCE } from "../../driver/io-values";
import { Backlash } from "./backlash";
import type { Motor } from "./motor";
import type { Scale } from "./scale";

/** An axis's counters, in pulses, and the unrounded target that they stand for. */
export class Counters {
  /** Counts the times that the axis was given a new zero. */
  timesZeroed = 0;
  readonly hasEncoder: boolean;
  readonly backlash: Backlash;
  private generalSource: number = GENERAL_SOURCE.command;
  private lastTarget = 0;
  /** With backlash: the command counter at the last reading, and the lag before the play was taken up. */
  private lastCount: number | undefined;
  private lagAtRest = 0;

  constructor(
    private readonly motor: Motor,
    private readonly chip: AxisChip,
    private readonly scale: Scale,
    { feedback, backlash }: AxisSettings,
  ) {
    this.hasEncoder = feedback === "encoder";
    this.backlash = new Backlash(scale.pulses(backlash));
  }

  /** Whether the general counter counts this axis's pulses, rather than the handwheel or the clock. */
  get generalInUnits(): boolean {
    return this.generalSource === GENERAL_SOURCE.command || this.generalSource === GENERAL_SOURCE.encoder;
  }

  setGeneral(source: number, count: number): void {
    this.chip.set_general_counter(source, count);
    this.generalSource = source;
  }

  command(): number {
    return this.motor.readCommand();
  }

  /** The best that is known of where the axis is. */
  position(): number {
    return this.hasEncoder ? this.motor.readEncoder() : this.command();
  }

  /** How far the encoder trails the command. The card's error counter ends at 16 bits, so it is not used. */
  lag(): number {
    return this.hasEncoder ? this.scale.between(this.position(), this.command()) : 0;
  }

  /** Where a relative move starts, in units: the last target while the axis is still on it, so that rounding never adds up. */
  origin(): number {
    const command = this.command();
    return this.scale.pulses(this.lastTarget) === command ? this.lastTarget : this.scale.units(command);
  }

  /** Notes the unrounded position, in units, that the axis was sent to. */
  setTarget(target: number): void {
    const pulses = this.scale.pulses(target);
    this.lastTarget = target - this.scale.units(pulses - this.scale.wrap(pulses));
  }

  set(pulses: number): void {
    const count = this.scale.wrap(pulses);
    this.timesZeroed++;
    this.motor.setEncoder(count);
    this.restartFrom(count);
  }

  /** After pulses were lost, the next move starts from where the encoder says the axis is. */
  syncToEncoder(): void {
    if (this.hasEncoder) this.restartFrom(this.position());
  }

  /** Runs in each scan, so that a reversal is seen whoever commands it. */
  trackBacklash(): void {
    if (this.backlash.size === 0) return;
    const count = this.command();
    this.backlash.trackMotor(this.scale.between(this.lastCount ?? count, count));
    this.lastCount = count;
  }

  noteLag(): void {
    if (this.backlash.size > 0 && this.backlash.takeUpPulses === 0) this.lagAtRest = this.lag();
  }

  /** Takes the pulses that only took up play off the counters. An encoder on the slide has not counted them. */
  dropPlay(): void {
    const { motor, scale } = this;
    const { takeUpPulses: uncounted } = this.backlash;
    const missed = this.lag() - this.lagAtRest;
    const encoderCounted = Math.abs(missed) < Math.abs(missed - uncounted);
    if (encoderCounted) motor.setEncoder(scale.wrap(motor.readEncoder() - uncounted));
    if (this.generalInUnits && (encoderCounted || this.generalSource === GENERAL_SOURCE.command)) {
      this.setGeneral(this.generalSource, this.chip.get_general_counter() - uncounted);
    }
    this.restartFrom(scale.wrap(this.command() - uncounted));
  }

  private restartFrom(count: number): void {
    this.lastCount = count;
    this.backlash.takeUpPulses = 0;
    this.motor.setCommand(count);
  }
}
