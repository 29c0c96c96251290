// Lays out simulated Motionnet rings that have every named input and output of a card.
import type { CardSettings } from "../contract/card-fields";
import { MAX_RINGS, portsOfType } from "../driver/values";
import { STANDARD_RING, type RingLayout } from "../simulator/motionnet";

/** Digital slave types, the smallest first. */
const TYPES = [0xb2, 0xb4, 0xb0, 0xb8, 0xb7, 0xb9, 0xb6, 0xba, 0xb5, 0xbb];

/** A standard slave stays where it fits. Where no type fits, the card reports the address as it would on hardware. */
export function ringsFor({ inputs, outputs }: CardSettings): RingLayout[] {
  return Array.from({ length: MAX_RINGS }, (_, index) => {
    const layout = index === 0 ? { ...STANDARD_RING } : {};
    for (const { slave } of [...inputs, ...outputs].filter(({ ring }) => ring === index)) {
      if (slave === undefined) continue;
      const hasAll = (rows: typeof inputs | typeof outputs, ports: readonly number[] = []): boolean =>
        rows.every((row) => row.ring !== index || row.slave !== slave || (row.bit ?? 0) < 8 * ports.length);
      const fits = (type: number): boolean =>
        hasAll(inputs, portsOfType(type)?.inputs) && hasAll(outputs, portsOfType(type)?.outputs);
      const type = [layout[slave] ?? [], TYPES].flat().find(fits);
      if (type !== undefined) layout[slave] = type;
    }
    return layout;
  });
}
