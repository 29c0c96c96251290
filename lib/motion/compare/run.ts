import type { Report } from "../../contract/requests/compare";
import type { Axis } from "../axis/axis";
import type { Card } from "../core/card";

/** One arming of one comparator. Its constructor refuses what is wrong, and changes nothing on the card. */
export abstract class Run {
  readonly report: Report;
  /** Names the comparator, which holds one run at a time. */
  readonly slot: string;

  constructor(
    protected readonly card: Card,
    readonly axis: Axis,
    action: Report["action"],
    total: number,
    channel?: number,
  ) {
    this.slot = channel === undefined ? `${action} ${axis.settings.index}` : `channel ${channel}`;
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

  /** `others` are the card's runs that go on. */
  abstract arm(others: readonly Run[]): void;
  /** Gives true when nothing is left to wait for. */
  abstract scan(): boolean;
  abstract disarm(): void;
}
