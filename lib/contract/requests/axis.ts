// Requests to move, stop and switch single axes. Lengths are in the axis's unit.
import type { GENERAL_SOURCE, LOGIC } from "../../driver/values";
import type { ErrorData } from "../errors";
import type { Outcome, WhenBusy } from "../outcome";

/** A command's speed and ramps, in units. A missing value is taken from the axis's settings. */
export interface Dynamics {
  speed?: number;
  accel?: number;
  decel?: number;
  profile?: "trapezoid" | "s-curve";
}

export type StopMode = "ramp" | "immediate" | "emergency";

export interface AxisRequest {
  axis: string[];
  action: "enable" | "disable" | "reset" | "set-position" | "change-speed" | "set-counter";
  value?: number;
  counter?: "general" | "error";
  source?: keyof typeof GENERAL_SOURCE;
}

export interface HomeRequest extends Dynamics {
  axis: string[];
  action?: "home" | "search" | "leave-switch" | "find-index";
  order?: "in-order" | "together";
  whenBusy?: WhenBusy;
}

export interface MoveRequest extends Dynamics {
  axis: string;
  mode?: "absolute" | "relative";
  position: number;
  after?: string[];
  whenBusy?: WhenBusy;
}

export interface PointRequest extends Dynamics {
  /** Names of axes on any cards of the machine. `position` has their targets, in the same order. */
  axis: string[];
  position: number[];
  /** This axis goes to its `safePosition` first, and to its target last. */
  lift?: string;
  whenBusy?: WhenBusy;
}

export interface RunRequest extends Omit<Dynamics, "speed"> {
  axis: string;
  /** Signed, in units a second. */
  velocity: number;
}

export interface VelocityRequest extends RunRequest {
  whenBusy?: WhenBusy;
}

/** A velocity of 0 is a release, which needs no more than `axis`. The card's own modes ignore its sign. */
export interface JogRequest extends RunRequest {
  mode?: "hold" | "switches" | "switch-steps" | "handwheel";
  /** In real milliseconds. The mode `hold` needs it. */
  lease?: number;
  /** Identifies one press of a button, among the presses of the sending node. */
  press?: string;
  switchLogic?: keyof typeof LOGIC;
  /** In units, for each press of a switch. */
  step?: number;
  pulsesPerClick?: number;
  reversed?: boolean;
}

export interface JogOutcome extends Outcome {
  /** The message that started a jog gets `ended` or `at-limit` when the jog has ended. */
  jog: "ended" | "at-limit" | "renewed" | "released" | "ignored";
}

export interface StopRequest {
  axis: string[];
  mode: StopMode;
}

export interface RefusalRequest {
  /** The axes that the command would have moved, as far as they are known. */
  axis?: string[];
  error: ErrorData;
}

export interface CallRequest {
  function: string;
  /** The inputs in the table's order, without the card's number. */
  args?: unknown[];
}

/** A function that returns data gives `value`. The others give an outcome. */
export type CallResult = { value: unknown } | Outcome;
