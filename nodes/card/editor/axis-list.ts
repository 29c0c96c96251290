import type { Saved } from "../../shared/editor/red";
import type { Strings } from "../../shared/editor/strings";
import { isObject } from "../../shared/editor/values";
import { AxisPanel, type AxisOwner } from "./axis-panel";
import { newAxis } from "./new-rows";
import { rowsOf } from "./row-problems";
import type { SettingRows } from "./setting-rows";

interface Item {
  readonly draft?: Saved;
  readonly wasSaved?: boolean;
}

/** The card's axes. `draft` and `rows` are the card's own. */
export class AxisList implements AxisOwner {
  private panels: AxisPanel[] = [];

  constructor(
    private readonly list: JQuery,
    readonly draft: Saved,
    readonly rows: SettingRows,
    readonly strings: Strings,
    private readonly onChange: () => void,
  ) {
    const saved = rowsOf(draft.axes);
    list.editableList<Item>({
      addButton: strings.text("card.addAxis"),
      removable: true,
      scrollOnAdd: false,
      addItem: (container, _place, item) => this.addPanel($(container), item, saved.length === 1),
    });
    for (const axis of saved)
      list.editableList("addItem", { draft: isObject(axis) ? axis : {}, wasSaved: true });
  }

  readonly onEdit = (): void => {
    this.draft.axes = this.panels.map(({ draft }) => draft);
    this.onChange();
  };

  readonly onCopy = (axis: Saved): void => {
    this.list.editableList("addItem", { draft: { ...structuredClone(axis), ...newAxis(this.draft) } });
    this.panels.at(-1)?.focusName();
  };

  private addPanel(container: JQuery, { draft, wasSaved }: Item, isAlone: boolean): void {
    const panel = new AxisPanel(draft ?? newAxis(this.draft), this);
    this.panels.push(panel);
    container.append(panel.element.prop("open", !wasSaved || isAlone));
    // The list reports a removal only once the row has faded out, which may be after Done.
    container.parent().on("click", ".red-ui-editableList-item-remove", () => {
      this.panels = this.panels.filter((other) => other !== panel);
      this.onEdit();
    });
    if (!wasSaved) this.onEdit();
  }
}
