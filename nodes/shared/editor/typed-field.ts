// One field of a node as a typed input: a literal, or the place that its value comes from.
import type { AxisSettings } from "../../../lib/contract/card-fields";
import type { Field } from "../../../lib/contract/fields";
import { choiceList } from "./choices";
import { pickerButtons, type Pick } from "./picker";
import type { Saved } from "./red";
import { part, type Row } from "./row";
import { sourceOf, textOf } from "./values";
import type { Words } from "./words";

/** What a form needs to know of a field beyond its spec and its strings. */
export interface FieldOptions {
  /** It is under "More". The ramps and `whenBusy` are, unless this is false. */
  readonly folded?: boolean;
  /** It is read when the flow starts, so it cannot come from a message. */
  readonly atStart?: boolean;
  /** The axis's setting that holds while it is empty. */
  readonly own?: keyof AxisSettings;
  /** False where a list of axes cannot be `all`. */
  readonly all?: boolean;
  /** Its text has many lines, as a program has. */
  readonly multiline?: boolean;
  /** Offers a list for a text field. */
  readonly choices?: readonly string[];
}

const SOURCES = ["msg", "flow", "global", "env", "jsonata"];
const OTHER_SOURCES = ["json", "date", "bin", "re"];

export function literalType({ traits: { kind } }: Field<unknown>): string {
  return kind === "number" ? "num" : kind === "flag" ? "bool" : "str";
}

/** The widget puts a choice's value in a selector. Only a faulty value, which stays faulty, has these. */
function withoutQuotes(value: string): string {
  return value.replace(/['\\\r\n]/g, "?");
}

interface Entry {
  readonly type: string;
  readonly text: string;
}

export class TypedField {
  private readonly input = $('<input type="text" style="width: 100%">');
  private readonly lines = $('<textarea rows="10" wrap="off" spellcheck="false">');
  private readonly picker = part("picker");
  private readonly literal: string;
  private isMultiline = false;
  private isLoading = false;
  /** What the widget last showed. It reports a change for many things that change nothing. */
  private shown?: Entry;
  private picks: readonly Pick[] = [];
  private drawnPicker = "";

  /** `draft` is written only when the user changes something, so what is left alone is saved as it was. */
  constructor(
    readonly row: Row,
    readonly field: Field<unknown>,
    readonly options: FieldOptions,
    private readonly draft: Saved,
    private readonly words: Words,
    private readonly onEdit: () => void,
  ) {
    this.literal = literalType(field);
    row.hold(this.input);
    row.below.append(this.picker, this.lines);
    this.input.typedInput({ types: ["str"] });
    row.labels(this.box.add(this.lines));
    this.load();
    this.input.on("change", () => this.store());
    this.box.add(this.lines).on("input", () => this.store());
  }

  private get box(): JQuery {
    return this.row.control.find(".red-ui-typedInput-input");
  }

  private get isList(): boolean {
    const { kind, choices } = this.field.traits;
    return kind === "axes" || (kind === "data" && choices !== undefined);
  }

  private get entry(): Entry {
    const type = String(this.input.typedInput("type"));
    const inLines = this.isMultiline && type === this.literal;
    return { type, text: inLines ? textOf(this.lines.val()) : this.input.typedInput("value") };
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
    const { row, field, options, words, literal } = this;
    const { kind } = field.traits;
    const { type, text: savedText } = this.savedEntry();
    const literalText = type === literal ? savedText : "";
    let text = savedText;
    let own: string | Saved = literal;
    this.isMultiline = options.multiline ?? /[\r\n]/.test(literalText);
    if (kind === "choice" || kind === "flag" || options.choices) {
      const list = choiceList(row.name, field, literalText, words, options.choices);
      const label = words.text("form.fromList");
      const items = list.options.map(({ value, label }) => ({ value: withoutQuotes(value), label }));
      const selected = withoutQuotes(list.selected);
      own = { value: literal, label, icon: "fa fa-list-ul", options: items, default: selected };
      if (type === literal) text = selected;
      this.isMultiline = false;
    } else if (this.isMultiline) {
      own = { value: literal, label: words.text("form.lines"), icon: "fa fa-align-left", hasValue: false };
    }
    const sources = [...(kind === "data" ? ["json"] : []), ...(options.atStart ? ["env"] : SOURCES)];
    const isKnown = SOURCES.includes(type) || OTHER_SOURCES.includes(type);
    const stray =
      type === literal || sources.includes(type) ? [] : [isKnown ? type : { value: type, label: type }];

    this.isLoading = true;
    this.input.typedInput("types", [own, ...sources, ...stray] as never);
    this.input.typedInput("type", type as never);
    this.input.typedInput("value", this.isMultiline && type === literal ? "" : text);
    this.lines.val(literalText);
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

  /** `placeholder` and `picks` show only while the value is a literal. */
  offer(placeholder: string, picks: readonly Pick[]): void {
    this.box.add(this.lines).attr("placeholder", this.entry.type === this.literal ? placeholder : "");
    this.picks = picks;
    this.drawBelow();
  }

  private drawBelow(): void {
    const { type, text } = this.entry;
    const picks = type === this.literal ? this.picks : [];
    this.lines.prop("hidden", !this.isMultiline || type !== this.literal);
    // A button that is replaced between press and release would lose its click.
    const state = JSON.stringify([picks, text]);
    if (state === this.drawnPicker) return;
    this.drawnPicker = state;
    const focused = this.picker.children().index(this.picker.children(":focus"));
    const write = (list: string): void => void this.input.typedInput("value", list);
    this.picker.empty().append(pickerButtons(picks, text, this.isList, write));
    if (focused >= 0) this.picker.children().eq(focused).trigger("focus");
  }
}
