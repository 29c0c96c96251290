// What the doctor has to say about one thing.

/**
 * - ok: seen to be as it should be.
 * - note: worth knowing, and no obstacle: a difference that this package copes with, or a check that was left out.
 * - problem: it has to be mended before the card can be used.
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

/** The person at the PC. */
export interface Audience {
  found(finding: Finding): void;
  /** Asks for a hand on a switch or on a motor's shaft. */
  ask(request: HandRequest): void;
}

export interface HandRequest {
  signal: "home" | "encoder";
  axis: number;
  text: string;
}

export function hex(word: number): string {
  return `0x${word.toString(16)}`;
}
