// Reads a machine's named inputs, flags and outputs.
import type { CardLink } from "../../../lib/client/card-link";
import type { CardSettings } from "../../../lib/contract/card-fields";
import { isKept } from "../../../lib/contract/io-tables";
import { namesOf } from "../../../lib/contract/machine-names";
import type { Sender } from "../../../lib/contract/outcome";
import type { IoValues } from "../../../lib/contract/requests/named-io";
import type { SignalView } from "../api";

async function pinnedOn(link: CardLink, sender: Sender): Promise<string[]> {
  if (link.settings.backend !== "simulator" || link.state.is !== "online") return [];
  const forced = await link.ask("forcedSignals", {}, sender).catch(() => undefined);
  return forced?.pinned ?? [];
}

/** Never fails: what cannot be read is unknown, and the axes are still shown. */
export async function readSignals(
  link: CardLink,
  cards: readonly CardSettings[],
  sender: Sender,
): Promise<SignalView[]> {
  const signals = cards.flatMap(namesOf).flatMap(({ name, kind }) => (kind === "axis" ? [] : { name, kind }));
  if (signals.length === 0) return [];
  const [read, ...pinnedByCard] = await Promise.all([
    link.ask("readIo", {}, sender).catch((): IoValues => ({})),
    ...link.members.map((member) => pinnedOn(member, sender)),
  ]);
  const values = new Map(Object.entries(read));
  const pinned = new Set(pinnedByCard.flat());
  const outputs = cards.flatMap((card) => card.outputs);
  const kept = new Set(outputs.filter(isKept).map(({ name }) => name));
  // JSON leaves out what is undefined, which keeps a long list small.
  return signals.map(({ name, kind }) => ({
    name,
    kind,
    value: values.get(name) ?? null,
    isKept: kept.has(name) || undefined,
    isPinned: pinned.has(name) || undefined,
  }));
}
