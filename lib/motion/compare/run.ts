import type { CompareReport } from "../../contract/requests/compare";
import type { Axis } from "../axis/axis";
import type { Card } from "../core/card";

/** One use of a comparator, from arming to its end. The constructor only checks, and changes nothing on the card. */
export abstract class CompareRun {
  readonly report: CompareReport;
  /** A comparator holds one run at a time. */
  readonly comparatorId: string;

  constructor(
    protected readonly card: Card,
    readonly axis: Axis,
    action: CompareReport["action"],
    total: number,
    channel?: number,
  ) {
    this.comparatorId = channel === undefined ? `${action} ${axis.settings.index}` : `channel ${channel}`;
    this.report = {
      action,
      axis: axis.name,
      ...(channel !== undefined && { channel }),
      state: "armed",
      count: 0,
      total,
      missed: 0,
      missedPositions: [],
    };
  }

  /** `others` are the card's other armed runs. */
  abstract arm(others: readonly CompareRun[]): void;
  /** Returns true when the run is finished. */
  abstract scan(): boolean;
  abstract disarm(): void;
}
