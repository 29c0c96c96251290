// The doctor's findings.
import { MotionError } from "../contract/errors";

/**
 * - ok: seen to be as it should be.
 * - note: harmless: a difference that this package handles, or a check that was left out.
 * - problem: it has to be fixed before the card can be used.
 * - differs: the card is not as this package assumes.
 * - unchecked: the check could not be made, which says nothing either way.
 */
export type Status = "ok" | "note" | "problem" | "differs" | "unchecked";

export interface Verdict {
  status: Status;
  saw: string;
  remedy?: string;
  /** Card settings that suit what was seen. */
  settings?: Record<string, number | boolean>;
}

export interface Finding extends Verdict {
  subject: string;
}

/** Shows findings and requests to the user. */
export interface Reporter {
  found(finding: Finding): void;
  /** Asks the user to trip a switch or to turn a motor's shaft. */
  ask(request: UserRequest): void;
}

export interface UserRequest {
  signal: "home" | "encoder";
  axis: number;
  text: string;
}

export function problemFrom(subject: string, error: unknown): Finding {
  return { subject, status: "problem", saw: MotionError.from(error).message };
}

export function hex(word: number): string {
  return `0x${word.toString(16)}`;
}
