// One row of a table of inputs, outputs or interlocks: a line of cells, its error, and its rarely used settings.
import { isBlank, type Field, type Fields } from "../../../lib/contract/fields";
import { IO_TABLES } from "../../../lib/contract/io-tables";
import type { Saved } from "../../shared/editor/red";
import { create, iconButton } from "../../shared/editor/row";
import type { Strings } from "../../shared/editor/strings";
import { Suggestions } from "../../shared/editor/suggestions";
import { attempt, isObject, textOf } from "../../shared/editor/values";
import type { RowProblem, Table } from "./row-problems";
import { enteredValue, settingInput, SettingRows } from "./setting-rows";

/** The columns that are always in view. A table's other settings are behind each row's expander. */
export const COLUMNS: { readonly [Name in Table]: readonly (keyof (typeof IO_TABLES)[Name])[] } = {
  inputs: ["name", "channel", "ring", "slave", "bit", "inverted", "debounce"],
  outputs: ["name", "channel", "ring", "slave", "bit", "offAt", "shows", "blink"],
  interlocks: ["guards", "needs", "when", "mode"],
};

export type RowAction = "move" | "more" | "copy" | "remove";
const ICONS: Readonly<Record<RowAction, string>> = {
  move: "bars",
  more: "ellipsis-h",
  copy: "clone",
  remove: "trash-o",
};

export interface RowOwner {
  readonly table: Table;
  readonly strings: Strings;
  readonly onEdit: () => void;
  readonly suggestionsFor: (field: Field<unknown>) => readonly string[];
}

let rowCount = 0;

export class TableRow {
  readonly element = create("table-row", "tbody");
  private readonly id = `m114-table-row-${++rowCount}`;
  /** A row that is not an object is shown as an empty one. */
  readonly draft: Saved;
  private readonly fields: Fields;
  private readonly foldedColumns: string[];
  private readonly number = $('<th scope="row">').attr("id", `${this.id}-number`);
  private readonly problemLine = create("problem").attr("id", `${this.id}-problem`);
  private readonly inputs = new Map<string, JQuery>();
  private folded?: JQuery;
  private problem?: RowProblem;

  /** `saved` stays as it is until the user edits the row. */
  constructor(
    public saved: unknown,
    private readonly owner: RowOwner,
  ) {
    const columns: readonly string[] = COLUMNS[owner.table];
    this.draft = isObject(saved) ? saved : {};
    this.fields = IO_TABLES[owner.table];
    this.foldedColumns = Object.keys(this.fields).filter((name) => !columns.includes(name));
    const cells = columns.map((name) => this.cell(name));
    const actions: RowAction[] =
      this.foldedColumns.length > 0 ? ["more", "copy", "remove"] : ["copy", "remove"];
    this.element.append(
      $("<tr>").append(
        $("<td>").append(this.actionButton("move")),
        this.number,
        cells,
        create("actions", "td").append(actions.map((action) => this.actionButton(action))),
      ),
      this.wideLine(this.problemLine).addClass("m114-problem-line"),
    );
    this.button("more").attr("aria-expanded", "false");
    this.showSummary();
  }

  button(action: RowAction): JQuery {
    return this.element.find(`[data-action="${action}"]`);
  }

  /** Whether each of the words is somewhere in the row. */
  matches(words: readonly string[]): boolean {
    const values = Object.keys(this.fields).map((name) => textOf(this.draft[name]));
    return words.every((word) => values.some((value) => value.toLowerCase().includes(word)));
  }

  focus(column: string = this.problem?.columns[0] ?? COLUMNS[this.owner.table][0] ?? ""): void {
    if (this.foldedColumns.includes(column)) this.unfold(true);
    this.inputs.get(column)?.trigger("focus").trigger("select");
  }

  /** Touches the page only where something has changed, as this runs for each row at each key. */
  show(position: number, problem: RowProblem | undefined): void {
    if (this.number.text() !== String(position)) this.number.text(position);
    if (JSON.stringify(problem) === JSON.stringify(this.problem)) return;
    this.problem = problem;
    this.showProblem();
  }

  unfold(isOpen = this.button("more").attr("aria-expanded") !== "true"): void {
    this.folded ??= this.buildFolded();
    this.folded.prop("hidden", !isOpen);
    this.button("more").attr("aria-expanded", String(isOpen));
    if (isOpen) this.folded[0]?.scrollIntoView({ block: "nearest" });
    this.showProblem();
  }

  private showProblem(): void {
    const { problem } = this;
    const isAtFault = (column: string): boolean => problem?.columns.includes(column) === true;
    this.problemLine.text(problem?.text ?? "");
    this.element.toggleClass("m114-faulty", problem !== undefined);
    this.button("more").toggleClass("m114-faulty", this.foldedColumns.some(isAtFault));
    for (const [column, input] of this.inputs) {
      input.attr("aria-invalid", isAtFault(column) ? "true" : null);
      input.attr("aria-describedby", isAtFault(column) ? `${this.id}-problem` : null);
    }
  }

  /** The expander shows whether something is set behind it. */
  private showSummary(): void {
    const { draft, fields, owner } = this;
    const isSet = (name: string): boolean =>
      !isBlank(draft[name]) &&
      attempt(() => fields[name]?.readSetting(name, draft[name]) === fields[name]?.traits.fallback).value !==
        true;
    const lines = this.foldedColumns
      .filter(isSet)
      .map((name) => `${owner.strings.label(name)}: ${textOf(draft[name])}`);
    this.button("more")
      .toggleClass("m114-filled", lines.length > 0)
      .attr("title", lines.join("\n") || owner.strings.text("table.more"));
  }

  private edited(): void {
    this.saved = this.draft;
    this.showSummary();
    this.owner.onEdit();
  }

  private addInput(name: string, input: JQuery): void {
    const field = this.fields[name];
    const [box] = input;
    this.inputs.set(name, input);
    if (
      field &&
      box instanceof HTMLInputElement &&
      ["condition", "guards", "data"].includes(field.traits.kind)
    )
      new Suggestions(box, () => this.owner.suggestionsFor(field));
  }

  private cell(name: string): JQuery {
    const { table, strings } = this.owner;
    const field = this.fields[name] as Field<unknown>;
    const input = settingInput(name, field, this.draft[name], strings)
      .attr({ "data-column": name, "aria-labelledby": `m114-${table}-${name} ${this.id}-number` })
      .attr({ autocomplete: "off", spellcheck: "false", placeholder: textOf(field.traits.fallback) })
      .on("input", () => {
        this.draft[name] = enteredValue(input);
        this.edited();
      })
      // A long condition does not fit in its cell.
      .on("mouseenter", () => input.attr("title", input.is(":text") ? textOf(input.val()) : null));
    this.addInput(name, input);
    return $("<td>").append(input);
  }

  private actionButton(action: RowAction): JQuery {
    return iconButton(ICONS[action], this.owner.strings.text(`table.${action}`)).attr({
      "data-action": action,
      "aria-describedby": `${this.id}-number`,
    });
  }

  private wideLine(content: JQuery): JQuery {
    const cell = $("<td>").attr("colspan", COLUMNS[this.owner.table].length + 1);
    return $("<tr>").append($('<td colspan="2">'), cell.append(content));
  }

  private buildFolded(): JQuery {
    const rows = new SettingRows(this.fields, this.draft, this.owner.strings, () => this.edited());
    const content = create("folded");
    for (const name of this.foldedColumns) {
      const row = rows.add(name, this.fields[name] as Field<unknown>);
      content.append(row.element);
      this.addInput(name, row.control.children("input, select"));
    }
    rows.showLabels();
    return this.wideLine(content).appendTo(this.element);
  }
}
