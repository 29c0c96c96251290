import type { CompareSource } from "../../contract/requests/compare";
import { COMPARE_SOURCE } from "../../driver/values";
import type { Axis } from "../axis/axis";

const READERS: Record<CompareSource, (axis: Axis) => number> = {
  command: ({ motor }) => motor.readCommand(),
  feedback: ({ motor }) => motor.readEncoder(),
  error: ({ chip }) => chip.get_error_counter(),
  general: ({ chip }) => chip.get_general_counter(),
};

/** The counter that a comparator watches. */
export class WatchedCounter {
  readonly code: number;
  /** The counts of one turn, if the counter wraps on a rotary axis. */
  readonly turnLength: number | undefined;
  /** The last reading. It does not wrap on a rotary axis. */
  count: number;

  constructor(
    private readonly axis: Axis,
    private readonly source: CompareSource,
  ) {
    this.code = COMPARE_SOURCE[source];
    this.turnLength = source === "command" || source === "feedback" ? axis.scale.turnLength : undefined;
    this.count = READERS[source](axis);
  }

  read(): number {
    const { axis, count, turnLength } = this;
    const cardValue = READERS[this.source](axis);
    return (this.count = turnLength === undefined ? cardValue : count + axis.scale.between(count, cardValue));
  }

  /** The value of the card's counter at this count. */
  cardValue(count: number): number {
    return this.turnLength === undefined ? count : this.axis.scale.wrap(count);
  }
}
