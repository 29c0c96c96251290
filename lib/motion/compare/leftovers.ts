import { AUTO_COMPARE, TRIGGER_QUEUE_DEPTH } from "../../driver/values";
import type { Card } from "../card";
import { switchChannelOff } from "./auto-compare";
import { hasTriggerComparator, switchTriggerOff } from "./trigger-list";
import { switchWatchOff } from "./watch";

/** A driver process that died left its comparators armed, and nobody knows of them now. */
export function disarmLeftovers(card: Card): void {
  const { library, settings } = card;
  for (let channel = 0; channel < AUTO_COMPARE.channels; channel++) {
    ifPossible(
      () => library.get_auto_compare_status(settings.cardNo, channel) && switchChannelOff(card, channel),
    );
  }
  for (const axis of card.axes) {
    const { port } = axis;
    // The card cannot be asked whether this one is on.
    ifPossible(() => switchWatchOff(axis));
    if (!hasTriggerComparator(axis)) continue;
    ifPossible(() => port.get_trigger_available_buffer() < TRIGGER_QUEUE_DEPTH && switchTriggerOff(axis));
  }
}

function ifPossible(action: () => unknown): void {
  try {
    action();
  } catch {
    // A card or a library without this comparator must still open.
  }
}
