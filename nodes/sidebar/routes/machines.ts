// The state of each machine, as its cards last reported it. This asks no card.
import { libraryKey } from "../../../lib/client/launch-plan";
import { machineKey, OVERRIDE } from "../../../lib/contract/machine";
import { inWords } from "../../../lib/contract/phrase";
import type { DeployedCard } from "../../card/deployed-card";
import type { MachineView, Stamp } from "../api";
import type { DeployedCards } from "./body";
import { sequenceOn } from "./task";

/** A card with wrong settings has no link, and belongs to no machine. */
function linkOf(card: DeployedCard): DeployedCard["link"] | undefined {
  try {
    return card.link;
  } catch {
    return undefined;
  }
}

export function machinesOf(cards: DeployedCards, stamp: Stamp): MachineView[] {
  const machines = new Map<string, MachineView>();
  for (const [id, card] of cards) {
    const link = linkOf(card);
    if (!link) continue;
    const { settings, machine, state } = link;
    const key = `${libraryKey(settings)} ${machineKey(settings)}`;
    if ((machines.get(key)?.state ?? "offline") !== "offline") continue;
    const sequence = sequenceOn(link);
    machines.set(key, {
      name: settings.machine ?? settings.name,
      card: id,
      state: machine && state.is === "online" ? machine.state : "offline",
      cause: machine?.cause && inWords(machine.cause),
      override: machine?.override ?? OVERRIDE.max,
      alarms: machine?.alarms.map(({ text }) => inWords(text)) ?? [],
      sequence: sequence && inWords(sequence),
      stamp,
    });
  }
  return [...machines.values()];
}
