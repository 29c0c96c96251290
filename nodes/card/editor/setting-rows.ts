// Plain inputs for a set of settings, which belong to the card, to one axis or to one row of a table.
import type { Field, Fields } from "../../../lib/contract/fields";
import { choiceList } from "../../shared/editor/choices";
import type { Saved } from "../../shared/editor/red";
import { rounded, Row } from "../../shared/editor/row";
import { attempt, isVariable, readAll, textOf } from "../../shared/editor/values";
import type { Strings } from "../../shared/editor/strings";

export function settingInput(name: string, field: Field<unknown>, saved: unknown, strings: Strings): JQuery {
  const { kind, fallback } = field.traits;
  if (kind !== "choice" && kind !== "flag") {
    const isList = Array.isArray(saved) && kind !== "number" && kind !== "text";
    return $('<input type="text">').val(isList ? saved.map(textOf).join(", ") : textOf(saved));
  }
  const { value } = attempt(() => field.readSetting(name, saved));
  if (typeof value === "boolean" && fallback !== undefined) {
    return $('<input type="checkbox">').prop("checked", value);
  }
  const { options, selected } = choiceList(name, field, saved, strings);
  return $("<select>")
    .append(options.map((option) => new Option(option.label, option.value)))
    .val(selected);
}

export function enteredValue(input: JQuery): unknown {
  return input.is(":checkbox") ? input.is(":checked") : input.val();
}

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
    const input = settingInput(name, field, this.draft[name], this.strings);
    row.setInput(input);
    input.on("input", () => {
      this.draft[name] = enteredValue(input);
      this.onEdit();
    });
    this.rows.set(name, { row, input });
    return row;
  }

  row(name: string): Row | undefined {
    return this.rows.get(name)?.row;
  }

  /** Enters a value as the user would. */
  set(name: string, value: string | boolean): void {
    const input = this.rows.get(name)?.input;
    if (input?.is(":checkbox")) input.prop("checked", value);
    else input?.val(String(value));
    input?.trigger("input");
  }

  /** For rows whose errors are shown elsewhere. */
  showLabels(): void {
    for (const [name, { row, input }] of this.rows) {
      row.show({ applies: "yes" });
      input.attr("placeholder", this.placeholder(name));
    }
  }

  private placeholder(name: string, derived?: unknown): string {
    const fallback = rounded(this.fields[name]?.traits.fallback ?? derived);
    return this.strings.optional(`field.${name}.placeholder`) || fallback;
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
      input.attr("placeholder", this.placeholder(name, derived[name]));
    }
  }
}
