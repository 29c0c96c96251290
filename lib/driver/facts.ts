/**
 * How well a fact about the card is known. None was tried on hardware.
 * - card: from TPM's manual, header or libraries, or from programs that drive this card.
 * - family: from TPM's sibling libraries, or cards on the same chip family.
 * - assumed: our best guess.
 */
export type Grade = "card" | "family" | "assumed";

/** The grade and the words are for the reader. */
export function fact<const Value>(_grade: Grade, _about: string, value: Value): Value {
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
