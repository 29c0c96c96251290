import { GENERAL_SOURCE } from "../../driver/io-values";
import { COUNTER } from "../../driver/values";
import type { Axis } from "../axis/axis";
import { withinCounter } from "../axis/soft-limits";

/**
 * Shows whether a homing met its reference, however briefly its switch was on. The card clears all of its counters
 * there. So the general counter is set to run one pulse ahead of the command counter, and is level with it afterwards.
 */
export class ReferenceMark {
  private readonly source: number;
  /** What the general counter held before, and what it was set to. */
  private readonly before: number;
  private readonly mark: number;

  constructor(private readonly axis: Axis) {
    const { counters, chip } = axis;
    this.source = counters.generalSource;
    this.before = chip.get_general_counter();
    this.mark = counters.command() === COUNTER.max ? COUNTER.max - 1 : counters.command() + 1;
    counters.setGeneral(GENERAL_SOURCE.command, this.mark);
  }

  /** Gives the general counter back to the flow. Returns whether the card had cleared it. */
  remove(): boolean {
    const { counters, chip, scale } = this.axis;
    const count = chip.get_general_counter();
    const wasCleared = scale.wrap(count - counters.command()) === 0;
    const countsPulses = this.source === GENERAL_SOURCE.command || this.source === GENERAL_SOURCE.encoder;
    const [from, travel] = wasCleared ? [0, count] : [this.before, count - this.mark];
    counters.setGeneral(this.source, withinCounter(from + (countsPulses ? travel : 0)));
    return wasCleared;
  }
}
