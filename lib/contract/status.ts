// The status of an axis, as a flow gets it.
import type { ErrorCode } from "./errors";

export type Activity = "homing" | "discrete" | "continuous" | "synchronized" | "stopping";

export type AxisState = Activity | "disabled" | "standstill" | "error-stop";

export const SIGNALS = [
  "ready",
  "alarm",
  "positiveLimit",
  "negativeLimit",
  "home",
  "emergency",
  "index",
  "latch",
  "slowDown",
  "inPosition",
  "servoOn",
] as const;

/** The shortest input pulse that the manual promises to see. A scan with a longer period is too slow. */
export const SHORTEST_PULSE_MS = 5;

/** Lengths are in the axis's unit. */
export interface AxisStatus {
  position: number;
  command: number;
  /** `command` less `position`. Null without an encoder, and while a homing may be clearing the counters. */
  followingError: number | null;
  /** Without a sign. */
  speed: number;
  unit: string;
  state: AxisState;
  enabled: boolean;
  homed: boolean;
  queued: number;
  fault: { code: ErrorCode; message: string } | null;
  signals: Record<(typeof SIGNALS)[number], boolean>;
  counters: { error: number; general: number };
  /** The card's scan: its measured period in whole ms, and what that is too slow for. */
  scan: { period: number; warning: string | null };
}

export type CardStatus = Record<string, AxisStatus>;

export interface WatchStatusRequest {
  axis: string[];
  /** In real milliseconds, however fast a simulator runs. */
  interval: number;
  changesOnly?: boolean;
}
