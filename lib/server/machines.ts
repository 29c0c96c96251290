// Which cards of the driver process form one machine.
import type { CardSettings } from "../contract/card-fields";
import { machineKey, type MachineStatus } from "../contract/machine";
import type { Card } from "../motion/core/card";
import { Machine } from "../motion/machine/machine";

export class Machines {
  private readonly byKey = new Map<string, Machine<Card>>();
  /** The machine that each card last belonged to. */
  private readonly lastKeys = new Map<number, string>();

  all(): Iterable<Machine<Card>> {
    return this.byKey.values();
  }

  /** The card belongs to its machine from now on, even while it cannot be opened. */
  add(settings: CardSettings, last: MachineStatus | undefined): Machine<Card> {
    const key = machineKey(settings);
    const known = this.byKey.get(key);
    // A card that is opened again finds its machine. A card that is new to the flows must not find an old one.
    const machine =
      known && (known.hasMembers || (last && this.lastKeys.get(settings.cardNo) === key))
        ? known
        : new Machine<Card>(last);
    this.remove(settings.cardNo);
    machine.setMember(settings.cardNo, settings);
    this.byKey.set(key, machine);
    this.lastKeys.set(settings.cardNo, key);
    return machine;
  }

  remove(cardNo: number): void {
    for (const machine of this.byKey.values()) machine.setMember(cardNo);
  }
}
