// The events that a flow can subscribe to, and the form in which it gets them.
import type { MachineState } from "./machine";

export const AXIS_EVENTS = [
  "started",
  "stopped",
  "end-limit",
  "soft-limit",
  "alarm",
  "emergency",
  "fault",
  "home-switch",
  "slow-down",
  "latch",
  "compare",
] as const;
export const INPUT_EVENTS = ["input-on", "input-off", "input-unknown"] as const;
/** Node-RED's process emits these, because the driver process may have ended. */
export const LINK_EVENTS = ["online", "offline"] as const;
/** `all` leaves these out, so that the reactions in older flows do not change. */
export const MACHINE_EVENTS = ["watchdog", "state", "interlock"] as const;
export const EVENTS = [
  ...AXIS_EVENTS,
  ...INPUT_EVENTS,
  ...LINK_EVENTS,
  ...MACHINE_EVENTS,
  "overflow",
] as const;

export type AxisEventName = (typeof AXIS_EVENTS)[number];
export type EventName = (typeof EVENTS)[number];

export interface CardEvent {
  event: EventName;
  axis: string | null;
  /** A GPIO channel, or the name of an input. */
  channel: number | string | null;
  /** In the axis's unit. */
  position: number | null;
  /** Milliseconds since 1970. */
  time: number;
  source: "interrupt" | "scan";
  /** Only for `end-limit`. */
  direction?: "positive" | "negative";
  /** Only for `fault` and `offline`. */
  code?: string;
  /** For `fault` and `offline`, and the cause for `watchdog`, `state` and `interlock`. */
  message?: string;
  /** Only for `state`. */
  state?: MachineState;
  /** Only for `overflow`: how many events were lost. */
  count?: number;
}

export type EventDetails = Partial<Omit<CardEvent, "event" | "time">>;

export function stamped(event: EventName, details: EventDetails = {}): CardEvent {
  return { event, axis: null, channel: null, position: null, time: Date.now(), source: "scan", ...details };
}
