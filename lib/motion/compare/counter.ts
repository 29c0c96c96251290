import type { Source } from "../../contract/requests/compare";
import { COMPARE_SOURCE } from "../../driver/values";
import type { Axis } from "../axis/axis";

const READERS: Record<Source, (axis: Axis) => number> = {
  command: ({ motor }) => motor.readCommand(),
  feedback: ({ motor }) => motor.readEncoder(),
  error: ({ chip }) => chip.get_error_counter(),
  general: ({ chip }) => chip.get_general_counter(),
};

/** The counter that a comparator watches. */
export class WatchedCounter {
  readonly code: number;
  /** The counts of one turn, where it counts in a ring. */
  readonly ring: number | undefined;
  /** At the last reading. It counts on where a ring starts again. */
  count: number;

  constructor(
    private readonly axis: Axis,
    private readonly source: Source,
  ) {
    this.code = COMPARE_SOURCE[source];
    this.ring = source === "command" || source === "feedback" ? axis.scale.turnLength : undefined;
    this.count = READERS[source](axis);
  }

  read(): number {
    const { axis, count, ring } = this;
    const shown = READERS[this.source](axis);
    return (this.count = ring === undefined ? shown : count + axis.scale.between(count, shown));
  }

  /** What the card shows at a count. */
  shown(count: number): number {
    return this.ring === undefined ? count : this.axis.scale.wrap(count);
  }
}
