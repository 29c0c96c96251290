import { ignoringErrors } from "../contract/ignoring-errors";
import type { DetectedCard } from "../contract/protocol";
import type { Library } from "../driver/library";
import { LAST_CARD_NUMBER, modelOfType } from "../driver/values";

/** The numbers of the PC's cards. The library must be open. */
export function cardNumbers(library: Library): number[] {
  const numbers = Array.from({ length: LAST_CARD_NUMBER + 1 }, (_, cardNo) => cardNo);
  const errors: unknown[] = [];
  const present = numbers.filter((cardNo) => {
    try {
      return library.check_switch_card_num(cardNo) !== 0;
    } catch (error) {
      // The rotary switch's range is an assumption, so the library may refuse some numbers.
      errors.push(error);
      return false;
    }
  });
  if (errors.length === numbers.length) throw errors[0];
  return present;
}

/** Only reads. A card reports its model without `initial`, which would reset it. */
export function findCards(library: Library): DetectedCard[] {
  return cardNumbers(library).map((cardNo) => {
    const type = ignoringErrors(() => library.get_card_type(cardNo));
    const [model, known] = modelOfType(type);
    return { cardNo, model, axes: known?.axes };
  });
}
