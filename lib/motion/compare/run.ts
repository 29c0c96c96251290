import type { Axis } from "../axis/axis";
import type { Card } from "../card";

export type CancelReason = "cancel" | "replaced" | "deploy" | "made-safe" | "error";

/** What a flow is told of a run. Positions are in units. */
export interface Report {
  action: "watch" | "trigger" | "interval" | "table";
  axis: string;
  /** The output of auto compare. */
  channel?: number;
  state: "armed" | "finished" | "cancelled";
  reason?: CancelReason;
  /** The positions that fired. */
  count: number;
  total: number;
  missed: number;
  /** The first of them, where the card lets us tell which. */
  missedPositions: number[];
  /** Where a watch was met. */
  position?: number;
}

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
