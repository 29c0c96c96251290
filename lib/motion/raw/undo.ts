// What raw calls left going on by itself, so that it ends with the rest when the card is made safe.
import type { Library } from "../../driver/library";
import { COMPARE_ACTION, COMPARE_METHOD, COMPARE_SOURCE } from "../../driver/values";
import type { Card } from "../core/card";

/** `at` holds the card's number, where the function takes one, and then the call's own arguments. */
type Undo = (library: Library, ...at: [number, number, number, number]) => void;

/** With each, the number of leading inputs that say where it acts. GPIO has the card's safe values. */
const UNDOS: Readonly<Record<string, readonly [places: number, undo: Undo] | undefined>> = {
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
  mnet_bit_io_output: [4, (library, ...at) => library.mnet_bit_io_output(...at, 0)],
};

export function registerUndo(card: Card, name: string, inputs: readonly unknown[]): void {
  const [places, undo] = UNDOS[name] ?? [];
  const at = inputs.slice(0, places) as [number, number, number, number];
  if (undo) card.safeOutputs.setOnce(`${name} ${at.join()}`, () => undo(card.library, ...at));
}
