import { ignoringErrors } from "../../contract/ignoring-errors";
import { compareHardwareOf } from "../../driver/values";
import type { Card } from "../core/card";
import { switchChannelOff } from "./auto-compare";
import { switchWatchOff } from "./watch";

/**
 * An earlier owner may have left comparators armed. Not even `initial` turns auto compare off. Errors are ignored,
 * as a card or a library without one of these comparators must still open.
 */
export function disarmAllComparators(card: Card): void {
  const { library, cardNo } = card;
  const { channels, triggerAxes } = compareHardwareOf(card.model.name);
  for (let channel = 0; channel < channels; channel++) {
    ignoringErrors(() => library.get_auto_compare_status(cardNo, channel) && switchChannelOff(card, channel));
  }
  for (const axis of card.axes) {
    // The card cannot be asked whether these two are on.
    ignoringErrors(() => switchWatchOff(axis));
    if (triggerAxes.includes(axis.settings.index))
      ignoringErrors(() => axis.chip.disable_trigger_comparator());
  }
}
