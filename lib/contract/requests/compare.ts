// Requests for comparators and trigger outputs, and their reports.
import type { COMPARE_METHOD, COMPARE_SOURCE, DIRECTION, TRIGGER_TYPE } from "../../driver/values";
import type { ErrorData } from "../errors";

export type CompareSource = keyof typeof COMPARE_SOURCE;

export type Direction = keyof typeof DIRECTION;

export interface Interval {
  start: number;
  /** A negative spacing goes in the negative direction. */
  spacing: number;
  count: number;
  direction?: Direction;
}

export interface WatchRequest {
  positions: number[];
  source?: CompareSource;
  method?: Exclude<keyof typeof COMPARE_METHOD, "off">;
  stop?: "none" | "ramp" | "immediate";
}

/** A part of a long trigger list. `from` is the index of its first position. */
export interface PositionsPart {
  axis: string;
  total: number;
  from: number;
  positions: number[];
}

export interface TriggerRequest {
  positions: number[];
  /** The length of a list that was sent in parts before this request. `positions` is then empty. */
  total?: number;
  direction?: Direction;
  source?: CompareSource;
  signal?: keyof typeof TRIGGER_TYPE;
}

export interface PulseShape {
  /** The output's level during a pulse. */
  level?: "high" | "low";
  widthUs?: number;
}

export type AutoRequest = PulseShape & { channel: number } & (
    ({ action: "interval" } & Interval) | { action: "table"; positions: number[]; direction?: Direction }
  );

export type ArmRequest = { axis: string } & (
  ({ action: "watch" } & WatchRequest) | ({ action: "trigger" } & TriggerRequest) | AutoRequest
);

export interface SelectionRequest {
  axis?: string;
  channel?: number;
}

/** The fields of the first of `runs`, or `idle` if nothing was ever armed. */
export type CompareStatus = (CompareReport | { state: "idle"; count: 0 }) & { runs: CompareReport[] };

export type CancelReason = "cancel" | "replaced" | "deploy" | "made-safe" | "cycle-ended" | "error";

/** The state of a run, as a flow sees it. Positions are in units. */
export interface CompareReport {
  action: "watch" | "trigger" | "interval" | "table";
  axis: string;
  /** The output of auto compare. */
  channel?: number;
  state: "armed" | "finished" | "cancelled";
  reason?: CancelReason;
  /** How many positions have fired. */
  count: number;
  total: number;
  missed: number;
  /** The first missed positions, if the card shows which they were. */
  missedPositions: number[];
  /** The position at which a watch's condition was met. */
  position?: number;
}

export type CompareNotice = { topic: "armed"; report: CompareReport } | { topic: "missed"; error: ErrorData };
