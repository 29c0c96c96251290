import type { LOGIC } from "../../../driver/values";
import type { Job, Outcome } from "../../job";
import type { RunRequest } from "../velocity/run";

/** A velocity of 0 is a release, which needs no more than `axis`. The card's own modes ignore its sign. */
export interface JogRequest extends RunRequest {
  mode?: "hold" | "switches" | "switch-steps" | "handwheel";
  /** In real milliseconds. `hold` needs it. */
  lease?: number;
  /** Names one press of a button, among those of its owner. */
  press?: string;
  switchLogic?: keyof typeof LOGIC;
  /** In units, for each press of a switch. */
  step?: number;
  pulsesPerClick?: number;
  reversed?: boolean;
}

export interface JogOutcome extends Outcome {
  /** The message that started a jog gets `ended` or `at-limit` when the jog is over. */
  jog: "ended" | "at-limit" | "renewed" | "released" | "ignored";
}

export interface JogJob extends Job {
  /** The direction in which it ran out of room, or 0. */
  readonly blockedHeading: number;
  /** Gives false for a request that needs a jog of its own. */
  renew(request: JogRequest): boolean;
  /** Ramps down and ends as done. */
  release(): void;
}
