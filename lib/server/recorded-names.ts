// Puts a card's named inputs and outputs into the flight record, whenever they change.
import type { Card, Feature } from "../motion/core/card";
import { flightRecorder } from "./recorder";

export function recordedNames(card: Card): Feature {
  const last = new Map<string, boolean | null>();
  let seenChanges: number | undefined;
  const scan = (): void => {
    const { changes } = card.machine.conditions;
    if (changes === seenChanges) return;
    seenChanges = changes;
    const values = [...card.signals.values()].map(({ name, value = null }) => [name, value] as const);
    const changed = values.filter(([name, value]) => last.get(name) !== value);
    for (const [name, value] of changed) last.set(name, value);
    if (changed.length > 0) flightRecorder.event(card.cardNo, "io", Object.fromEntries(changed));
  };
  return {
    scan,
    // A trip is seen before this feature's scan, and its cause must come first in the record.
    interlockTripped({ message }) {
      scan();
      flightRecorder.event(card.cardNo, "interlock", message);
    },
  };
}
