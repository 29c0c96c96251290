import type { Axis } from "../axis/axis";

/** Where a hold left the axes, and in which order they were moved away. Positions count a rotary axis's turns. */
export class HeldPositions {
  /** The axes that were enabled when the hold began. */
  readonly enabledAxes: readonly Axis[];
  /** In units, and not rounded to pulses. */
  private readonly positions = new Map<Axis, number>();
  private readonly jogged = new Set<Axis>();

  constructor(private readonly axes: readonly Axis[]) {
    this.enabledAxes = axes.filter(({ enabled }) => enabled);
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
      this.positions.set(axis, counters.origin() + scale.units(counters.wrappedPulses() - lag));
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

  /** The axis that was jogged first is usually the one that lifted the tool clear, so it goes back last. */
  inOrderOfReturn(): Axis[] {
    return [...new Set([...this.jogged, ...this.enabledAxes])].reverse();
  }

  noteReturned(): void {
    this.jogged.clear();
  }
}
