/**
 * How well a fact about the card is known. None was tried on hardware.
 * - card: from TPM's manual, header or libraries, or from programs that drive this card.
 * - family: from TPM's sibling libraries, or cards on the same chip family.
 * - assumed: our best guess.
 */
export type Grade = "card" | "family" | "assumed";

export interface Fact {
  readonly grade: Grade;
  readonly about: string;
  readonly value: unknown;
}

const facts: Fact[] = [];

/** Every fact that `values.ts` states, in its order. */
export const FACTS: readonly Fact[] = facts;

export function fact<const Value>(grade: Grade, about: string, value: Value): Value {
  facts.push({ grade, about, value });
  return value;
}

/** A fact about behaviour, which has no number or table. */
export function behaviour(grade: Grade, about: string): void {
  fact(grade, about, undefined);
}

/** Turns bit numbers into masks. */
export function masks<Name extends string>(bits: Record<Name, number>): Readonly<Record<Name, number>> {
  const entries = Object.entries<number>(bits).map(([name, bit]) => [name, 2 ** bit]);
  return Object.fromEntries(entries) as Record<Name, number>;
}
