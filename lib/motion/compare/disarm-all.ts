import { compareHardwareOf } from "../../driver/values";
import type { Card } from "../core/card";
import { switchChannelOff } from "./auto-compare";
import { switchWatchOff } from "./watch";

/** An earlier owner may have left comparators armed. Not even `initial` turns auto compare off. */
export function disarmAllComparators(card: Card): void {
  const { library, settings } = card;
  const { channels, triggerAxes } = compareHardwareOf(card.model.name);
  for (let channel = 0; channel < channels; channel++) {
    ignoreErrors(
      () => library.get_auto_compare_status(settings.cardNo, channel) && switchChannelOff(card, channel),
    );
  }
  for (const axis of card.axes) {
    // The card cannot be asked whether these two are on.
    ignoreErrors(() => switchWatchOff(axis));
    if (triggerAxes.includes(axis.settings.index)) ignoreErrors(() => axis.chip.disable_trigger_comparator());
  }
}

function ignoreErrors(action: () => unknown): void {
  try {
    action();
  } catch {
    // A card or a library without this comparator must still open.
  }
}
