// Switches off what raw calls left running, such as triggers and outputs, when the card is made safe.
import type { Library } from "../../driver/library";
import { COMPARE_ACTION, COMPARE_METHOD, COMPARE_SOURCE } from "../../driver/values";
import type { Card } from "../core/card";

/** `address` holds the card's number, where the function takes one, and then the call's own arguments. */
type Undo = (library: Library, ...address: [number, number, number, number]) => void;

/**
 * `addressLength` is the number of leading inputs that say where a call acts. GPIO is left out: the card's settings
 * give its safe values.
 */
const UNDOS: Readonly<Record<string, readonly [addressLength: number, undo: Undo] | undefined>> = {
  start_auto_compare: [2, (library, card, channel) => library.start_auto_compare(card, channel, 0)],
  enable_trigger_comparator: [2, (library, card, axis) => library.disable_trigger_comparator(card, axis)],
  set_general_comparator: [
    2,
    (library, card, axis) =>
      library.set_general_comparator(
        card,
        axis,
        COMPARE_SOURCE.command,
        COMPARE_METHOD.off,
        COMPARE_ACTION.event,
        0,
      ),
  ],
  mnet_io_output: [3, (library, ring, slave, port) => library.mnet_io_output(ring, slave, port, 0)],
  mnet_bit_io_output: [4, (library, ...address) => library.mnet_bit_io_output(...address, 0)],
};

export function registerUndo(card: Card, name: string, inputs: readonly unknown[]): void {
  const [addressLength, undo] = UNDOS[name] ?? [];
  const address = inputs.slice(0, addressLength) as [number, number, number, number];
  if (undo) card.safeOutputs.setOnce(`${name} ${address.join()}`, () => undo(card.library, ...address));
}
