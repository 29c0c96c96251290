// Plain inputs for a set of settings, which belong to the card or to one axis.
import type { Field, Fields } from "../../../lib/contract/fields";
import { choiceList } from "../../shared/editor/choices";
import type { Saved } from "../../shared/editor/red";
import { rounded, Row } from "../../shared/editor/row";
import { attempt, isVariable, readAll, textOf } from "../../shared/editor/values";
import type { Strings } from "../../shared/editor/strings";

export class SettingRows {
  private readonly rows = new Map<string, { row: Row; input: JQuery }>();

  /** Only user edits are written to `draft`, so untouched settings are saved unchanged. */
  constructor(
    private readonly fields: Fields,
    private readonly draft: Saved,
    private readonly strings: Strings,
    private readonly onEdit: () => void,
  ) {}

  /** Builds the row for one field. */
  add(name: string, field: Field<unknown>): Row {
    const row = new Row(name, this.strings);
    const input = this.inputFor(name, field);
    row.setInput(input);
    input.on("input", () => {
      this.draft[name] = input.is(":checkbox") ? input.is(":checked") : input.val();
      this.onEdit();
    });
    this.rows.set(name, { row, input });
    return row;
  }

  row(name: string): Row | undefined {
    return this.rows.get(name)?.row;
  }

  /** Enters a value as the user would. */
  set(name: string, value: string): void {
    this.rows.get(name)?.input.val(value).trigger("input");
  }

  private inputFor(name: string, field: Field<unknown>): JQuery {
    const saved = this.draft[name];
    const { kind, fallback } = field.traits;
    if (kind !== "choice" && kind !== "flag") return $('<input type="text">').val(textOf(saved));
    const { value } = attempt(() => field.readSetting(name, saved));
    if (typeof value === "boolean" && fallback !== undefined) {
      return $('<input type="checkbox">').prop("checked", value);
    }
    const { options, selected } = choiceList(name, field, saved, this.strings);
    return $("<select>")
      .append(options.map((option) => new Option(option.label, option.value)))
      .val(selected);
  }

  /**
   * Shows each row's problem, unit and default.
   * `derived` has the defaults that follow from other settings; `unused` names rows to hide.
   */
  refresh(derived: Readonly<Saved> = {}, unused: readonly string[] = []): void {
    const { fields, draft, strings } = this;
    const states = readAll(fields, draft, (name) => strings.label(name));
    const unit = isVariable(draft.unit) ? undefined : textOf(states.unit?.value ?? derived.unit) || undefined;
    for (const [name, { row, input }] of this.rows) {
      const state = states[name] ?? { applies: "no" };
      row.show(unused.includes(name) && !state.problem ? { applies: "no" } : state, { unit });
      const fallback = rounded(fields[name]?.traits.fallback ?? derived[name]);
      input.attr("placeholder", strings.optional(`field.${name}.placeholder`) || fallback);
    }
  }
}
