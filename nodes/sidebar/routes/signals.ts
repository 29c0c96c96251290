// Reads a machine's named inputs, flags and outputs.
import type { CardLink } from "../../../lib/client/card-link";
import type { CardSettings } from "../../../lib/contract/card-fields";
import { namesOf } from "../../../lib/contract/machine-names";
import type { Sender } from "../../../lib/contract/outcome";
import type { IoValues } from "../../../lib/contract/requests/named-io";
import type { SignalView } from "../api";

/** Never fails: what cannot be read is unknown, and the axes are still shown. */
export async function readSignals(
  link: CardLink,
  cards: readonly CardSettings[],
  sender: Sender,
): Promise<SignalView[]> {
  const outputs = cards.flatMap((card) => card.outputs);
  if (outputs.length === 0 && cards.every(({ inputs }) => inputs.length === 0)) return [];
  const read: IoValues = await link.ask("readIo", {}, sender).catch(() => ({}));
  const values = new Map(Object.entries(read));
  const kept = new Set(outputs.filter(({ offAt }) => offAt === "never").map(({ name }) => name));
  return cards
    .flatMap(namesOf)
    .flatMap(({ name, kind }) =>
      kind === "axis"
        ? []
        : { name, kind, value: values.get(name) ?? null, isKept: kept.has(name) || undefined },
    );
}
