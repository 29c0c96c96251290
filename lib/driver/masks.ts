/** Turns bit numbers into masks. */
export function masks<Name extends string>(bits: Record<Name, number>): Readonly<Record<Name, number>> {
  const entries = Object.entries<number>(bits).map(([name, bit]) => [name, 2 ** bit]);
  return Object.fromEntries(entries) as Record<Name, number>;
}
