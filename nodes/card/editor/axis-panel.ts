import { AXIS_FIELDS, AXIS_GROUPS } from "../../../lib/contract/card-fields";
import { readAxis } from "../../../lib/contract/card-settings";
import type { Fields } from "../../../lib/contract/fields";
import type { Saved } from "../../shared/editor/red";
import { collapsible } from "../../shared/editor/row";
import { attempt, isVariable, textOf } from "../../shared/editor/values";
import type { Strings } from "../../shared/editor/strings";
import { ScaleCalculator } from "./scale-calculator";
import { SettingRows } from "./setting-rows";

/** One axis in the card's list: its basic settings, then the other groups, collapsed. */
export class AxisPanel {
  readonly element = collapsible("").addClass("m114-axis");
  private readonly rows: SettingRows;
  private readonly calculator: ScaleCalculator;

  constructor(
    readonly draft: Saved,
    private readonly strings: Strings,
    onEdit: () => void,
  ) {
    this.rows = new SettingRows(AXIS_FIELDS, draft, strings, onEdit);
    for (const [group, fields] of Object.entries<Fields>(AXIS_GROUPS)) {
      const rows = Object.entries(fields).map(([name, field]) => this.rows.add(name, field).element);
      this.element.append(
        group === "basics" ? rows : collapsible(strings.text(`group.${group}`)).append(rows),
      );
    }
    this.calculator = new ScaleCalculator(strings, (value) => this.rows.set("pulsesPerUnit", value));
    this.rows.row("pulsesPerUnit")?.element.after(this.calculator.element);
  }

  refresh(): void {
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
