// One field of a node as a typed input: a literal, or a source such as `msg` or `env`.
import type { AxisSettings } from "../../../lib/contract/card-fields";
import type { Field } from "../../../lib/contract/fields";
import { recipeGives } from "../spec";
import { choiceList } from "./choices";
import { pickerButtons, type PickerItem } from "./picker";
import type { Saved } from "./red";
import { create, type Row } from "./row";
import { sourceOf, textOf } from "./values";
import type { Strings } from "./strings";

/** What a form needs to know of a field beyond its spec and its strings. */
export interface FieldOptions {
  /** Shows the field under "More settings". This is the default for the ramps and `whenBusy`. */
  readonly advanced?: boolean;
  /** The field is read when the flow starts, so it cannot come from a message. */
  readonly atStart?: boolean;
  /** The axis setting that is used when the field is empty. */
  readonly axisDefault?: keyof AxisSettings;
  /** False if a list of axes cannot be `all`. */
  readonly all?: boolean;
  /** A new node's value, where that is not the default that a saved node without the field gets. */
  readonly initial?: string;
  /** Shows a text area, as for a program. */
  readonly multiline?: boolean;
  /** Offers a list for a text field. */
  readonly choices?: readonly string[];
}

const SOURCES = ["msg", "flow", "global", "env", "jsonata"];
const OTHER_SOURCES = ["json", "date", "bin", "re"];

export function literalType({ traits: { kind } }: Field<unknown>): string {
  return kind === "number" ? "num" : kind === "flag" ? "bool" : "str";
}

/** The widget puts the value in a CSS selector, where these characters throw. No valid choice has them. */
function withoutQuotes(value: string): string {
  return value.replace(/['\\\r\n]/g, "?");
}

interface Entry {
  readonly type: string;
  readonly text: string;
}

export class TypedField {
  private readonly input = $('<input type="text" style="width: 100%">');
  private readonly textarea = $('<textarea rows="10" wrap="off" spellcheck="false">');
  private readonly picker = create("picker");
  private readonly literal: string;
  private isMultiline = false;
  private isLoading = false;
  /** The widget's last content. It also fires `change` when the content is the same. */
  private shown?: Entry;
  private pickerItems: readonly PickerItem[] = [];
  private pickerState = "";

  /** Only user edits are written to `draft`, so an untouched field is saved unchanged. */
  constructor(
    readonly row: Row,
    readonly field: Field<unknown>,
    readonly options: FieldOptions,
    private readonly draft: Saved,
    private readonly strings: Strings,
    private readonly onEdit: () => void,
  ) {
    this.literal = literalType(field);
    row.setInput(this.input);
    row.below.append(this.picker, this.textarea);
    this.input.typedInput({ types: ["str"] });
    row.labelInput(this.box.add(this.textarea));
    this.load();
    this.input.on("change", () => this.store());
    this.box.add(this.textarea).on("input", () => this.store());
  }

  private get box(): JQuery {
    return this.row.control.find(".red-ui-typedInput-input");
  }

  private get isList(): boolean {
    const { kind, choices } = this.field.traits;
    return kind === "axes" || kind === "inputs" || (kind === "data" && choices !== undefined);
  }

  private get entry(): Entry {
    const type = String(this.input.typedInput("type"));
    const inTextarea = this.isMultiline && type === this.literal;
    return { type, text: inTextarea ? textOf(this.textarea.val()) : this.input.typedInput("value") };
  }

  /** The saved value as the widget can show it. */
  private savedEntry(): Entry {
    const value = this.draft[this.row.name];
    const source = sourceOf(this.draft, this.row.name);
    if (source) return { type: source, text: textOf(value) };
    if (this.isList && Array.isArray(value)) return { type: this.literal, text: value.map(textOf).join(",") };
    return { type: typeof value === "object" && value !== null ? "json" : this.literal, text: textOf(value) };
  }

  /** Shows the draft's value. */
  load(): void {
    const { row, field, options, strings, literal } = this;
    const { kind } = field.traits;
    const { type, text: savedText } = this.savedEntry();
    const literalText = type === literal ? savedText : "";
    let text = savedText;
    let literalOption: string | Saved = literal;
    this.isMultiline = options.multiline ?? /[\r\n]/.test(literalText);
    if (kind === "choice" || kind === "flag" || options.choices) {
      const list = choiceList(row.name, field, literalText, strings, options.choices);
      const label = strings.text("form.fromList");
      const items = list.options.map(({ value, label }) => ({ value: withoutQuotes(value), label }));
      const selected = withoutQuotes(list.selected);
      literalOption = { value: literal, label, icon: "fa fa-list-ul", options: items, default: selected };
      if (type === literal) text = selected;
      this.isMultiline = false;
    } else if (this.isMultiline) {
      const label = strings.text("form.lines");
      literalOption = { value: literal, label, icon: "fa fa-align-left", hasValue: false };
    }
    const sources = [
      ...(kind === "data" || kind === "inputs" ? ["json"] : []),
      ...(options.atStart ? ["env"] : SOURCES),
    ];
    const takesRecipe = recipeGives(field) !== undefined || type === "recipe";
    const recipe = takesRecipe ? [{ value: "recipe", label: strings.text("form.recipe") }] : [];
    const isKnown = SOURCES.includes(type) || OTHER_SOURCES.includes(type);
    const extraTypes =
      type === literal || type === "recipe" || sources.includes(type)
        ? []
        : [isKnown ? type : { value: type, label: type }];

    this.isLoading = true;
    this.input.typedInput("types", [literalOption, ...recipe, ...sources, ...extraTypes] as never);
    this.input.typedInput("type", type as never);
    this.input.typedInput("value", this.isMultiline && type === literal ? "" : text);
    this.textarea.val(literalText);
    this.isLoading = false;
    this.shown = this.entry;
    this.drawBelow();
  }

  private store(): void {
    const { entry, shown, row, draft } = this;
    if (this.isLoading || (entry.type === shown?.type && entry.text === shown.text)) return;
    this.shown = entry;
    draft[row.name] = entry.text;
    draft[`${row.name}Type`] = entry.type;
    this.drawBelow();
    this.onEdit();
  }

  /** The placeholder and the picker show only while the value is a literal. */
  setSuggestions(placeholder: string, pickerItems: readonly PickerItem[]): void {
    this.box.add(this.textarea).attr("placeholder", this.entry.type === this.literal ? placeholder : "");
    this.pickerItems = pickerItems;
    this.drawBelow();
  }

  private drawBelow(): void {
    const { type, text } = this.entry;
    const pickerItems = type === this.literal ? this.pickerItems : [];
    this.textarea.prop("hidden", !this.isMultiline || type !== this.literal);
    // A button that is replaced between press and release would lose its click.
    const state = JSON.stringify([pickerItems, text]);
    if (state === this.pickerState) return;
    this.pickerState = state;
    const focused = this.picker.children().index(this.picker.children(":focus"));
    const write = (list: string): void => void this.input.typedInput("value", list);
    this.picker.empty().append(pickerButtons(pickerItems, text, this.isList, write));
    if (focused >= 0) this.picker.children().eq(focused).trigger("focus");
  }
}
