// Buttons that write names into a list, in the order in which they are pressed.
import { isAll } from "../../../lib/contract/axis-keys";
import type { Option } from "./choices";

export interface Pick extends Option {
  /** Another word for the same thing, such as an axis's index. */
  readonly alias?: string;
}

export function pickerButtons(
  picks: readonly Pick[],
  list: string,
  several: boolean,
  write: (list: string) => void,
): JQuery[] {
  const listed = list
    .split(",")
    .map((word) => word.trim())
    .filter((word) => word !== "");
  return picks.map(({ value, label, alias }) => {
    const isThis = (word: string): boolean => word.toLowerCase() === value.toLowerCase() || word === alias;
    const isPicked = listed.some(isThis);
    const others = several && !isAll(value) ? listed.filter((word) => !isThis(word) && !isAll(word)) : [];
    return $('<button type="button" class="red-ui-button red-ui-button-small toggle">')
      .text(label)
      .toggleClass("selected", isPicked)
      .attr("aria-pressed", String(isPicked))
      .on("click", () => write((isPicked && several ? others : [...others, value]).join(",")));
  });
}
