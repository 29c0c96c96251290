import type { Axis } from "../axis/axis";

/** Where a hold left the axes, and in which order they were moved away. Positions count a rotary axis's turns. */
export class HeldPositions {
  /** In units, and not rounded to pulses. */
  private readonly positions = new Map<Axis, number>();
  private readonly jogged = new Set<Axis>();

  constructor(
    private readonly axes: readonly Axis[],
    private readonly enabledAtHold: readonly Axis[],
  ) {}

  /** The axes that must be enabled and in place at the resume. One that stays disabled is not under control. */
  get enabledAxes(): Axis[] {
    return this.axes.filter((axis) => axis.enabled || this.enabledAtHold.includes(axis));
  }

  /** Whether every axis has come to rest since the hold. */
  get complete(): boolean {
    return this.positions.size === this.axes.length;
  }

  /** Runs at the hold, and at the end of each scan. */
  track(axis: Axis): void {
    const { counters, scale, activity, fault } = axis;
    if (this.positions.has(axis)) {
      if (activity === "continuous") this.jogged.add(axis);
    } else if (!activity) {
      // After a fault the pulses may have gone on without the motor. A sound servo still catches up with them.
      const lag = fault ? counters.lag() : 0;
      this.positions.set(axis, scale.shift(counters.origin(), counters.wrappedPulses() - lag));
    }
  }

  of(axis: Axis): number {
    return this.positions.get(axis) ?? NaN;
  }

  /** By the command counter or by the encoder: a stepper may have been pushed by hand. */
  isDisplaced(axis: Axis): boolean {
    const { counters, scale, settings } = axis;
    const offset = counters.unwrapped() - scale.pulses(this.of(axis));
    const worst = Math.max(Math.abs(offset), Math.abs(offset - counters.lag()));
    return worst > scale.pulses(settings.inPositionWindow);
  }

  /** A jog that stayed inside the window counts too: it would shift the cycle's relative moves. */
  needsReturn(axis: Axis): boolean {
    const isOff = axis.counters.unwrapped() !== axis.scale.pulses(this.of(axis));
    return (isOff && this.jogged.has(axis)) || this.isDisplaced(axis);
  }

  /** The axis that was jogged first is usually the one that lifted the tool clear, so it goes back last. */
  inOrderOfReturn(): Axis[] {
    return [...new Set([...this.jogged, ...this.enabledAxes])].reverse();
  }

  noteReturned(): void {
    this.jogged.clear();
  }
}
