// Toggle buttons that build a comma-separated list, in the order in which they are pressed.
import { isAll } from "../../../lib/contract/axis-keys";
import type { Option } from "./choices";

export interface PickerItem extends Option {
  /** Another way to write the value, such as an axis's index. */
  readonly alias?: string;
}

export function pickerButtons(
  items: readonly PickerItem[],
  list: string,
  multiple: boolean,
  write: (list: string) => void,
): JQuery[] {
  const listed = list
    .split(",")
    .map((name) => name.trim())
    .filter((name) => name !== "");
  return items.map(({ value, label, alias }) => {
    const matches = (name: string): boolean => name.toLowerCase() === value.toLowerCase() || name === alias;
    const isPicked = listed.some(matches);
    const others = multiple && !isAll(value) ? listed.filter((name) => !matches(name) && !isAll(name)) : [];
    return $('<button type="button" class="red-ui-button red-ui-button-small toggle">')
      .text(label)
      .toggleClass("selected", isPicked)
      .attr("aria-pressed", String(isPicked))
      .on("click", () => write((isPicked && multiple ? others : [...others, value]).join(",")));
  });
}
