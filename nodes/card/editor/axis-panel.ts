import { AXIS_FIELDS, AXIS_GROUPS } from "../../../lib/contract/card-fields";
import { readAxis } from "../../../lib/contract/card-settings";
import type { Fields } from "../../../lib/contract/fields";
import type { Saved } from "../../shared/editor/red";
import { button, collapsible, create } from "../../shared/editor/row";
import { attempt, isVariable, textOf } from "../../shared/editor/values";
import type { Strings } from "../../shared/editor/strings";
import { Reversal } from "./reversal";
import { ScaleCalculator } from "./scale-calculator";
import { SettingRows } from "./setting-rows";

/** The card's list of axes. `draft` and `rows` are the card's own settings. */
export interface AxisOwner {
  readonly draft: Saved;
  readonly rows: SettingRows;
  readonly strings: Strings;
  readonly onEdit: () => void;
  readonly onCopy: (axis: Saved) => void;
}

/** One axis in the card's list: its basic settings, then the other groups, collapsed. */
export class AxisPanel {
  readonly element = collapsible("").addClass("m114-axis");
  private readonly strings: Strings;
  private readonly rows: SettingRows;
  private readonly calculator: ScaleCalculator;

  constructor(
    readonly draft: Saved,
    owner: AxisOwner,
  ) {
    const strings = (this.strings = owner.strings);
    this.rows = new SettingRows(AXIS_FIELDS, draft, strings, () => {
      this.refresh();
      owner.onEdit();
    });
    const copy = button(strings.text("card.copyAxis")).on("click", () => owner.onCopy(draft));
    const reversal = new Reversal({ draft, rows: this.rows }, owner, strings);
    this.element.append(create("axis-tools").append(copy, reversal.button), reversal.note);
    for (const [group, fields] of Object.entries<Fields>(AXIS_GROUPS)) {
      const rows = Object.entries(fields).map(([name, field]) => this.rows.add(name, field).element);
      this.element.append(
        group === "basics" ? rows : collapsible(strings.text(`group.${group}`)).append(rows),
      );
    }
    this.calculator = new ScaleCalculator(strings, (value) => this.rows.set("pulsesPerUnit", value));
    this.rows.row("pulsesPerUnit")?.element.after(this.calculator.element);
    this.refresh();
  }

  focusName(): void {
    this.rows.row("name")?.control.children("input").trigger("focus").trigger("select");
  }

  private refresh(): void {
    const { draft, strings } = this;
    const { value: axis, problem } = attempt(() => readAxis(draft, 0));
    this.rows.refresh({ ...axis });
    this.calculator.setUnit(textOf(draft.unit));
    const title = strings.text("card.axisTitle", {
      name: axis?.name ?? (textOf(draft.name) || "?"),
      index: textOf(draft.index) || "?",
    });
    const isFaulty = problem !== undefined && !Object.values(draft).some(isVariable);
    this.element.toggleClass("m114-faulty", isFaulty).children("summary").text(title);
  }
}
