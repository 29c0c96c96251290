// A card's table of inputs, outputs or interlocks.
import type { Field } from "../../../lib/contract/fields";
import { MAX_ROWS } from "../../../lib/contract/io-tables";
import { namesOfMachine } from "../../shared/editor/card-names";
import { namesFor } from "../../shared/editor/field-names";
import type { Saved } from "../../shared/editor/red";
import { button, create } from "../../shared/editor/row";
import type { Strings } from "../../shared/editor/strings";
import { textOf } from "../../shared/editor/values";
import { copyOfSignal, newFlag, newSignal } from "./new-rows";
import { rowsOf, type RowProblem, type Table } from "./row-problems";
import { COLUMNS, TableRow, type RowAction, type RowOwner } from "./table-row";

export class IoTable implements RowOwner {
  readonly element = create("io");
  private readonly grid = create("table", "table");
  private readonly filter = create("filter", "input").attr("type", "search");
  private readonly status = create("status", "span").attr("role", "status");
  private readonly addButtons: JQuery;
  private readonly errorButton = button("").addClass("m114-next-error");
  private readonly undoButton: JQuery;
  private rows: TableRow[];
  private faulty: TableRow[] = [];
  private lastVisited?: TableRow;
  private removed: { row: TableRow; at: number }[] = [];

  /** `card` is the form's draft. Its list is replaced at each edit, and not before. */
  constructor(
    readonly table: Table,
    private readonly card: Saved,
    readonly strings: Strings,
    private readonly onChange: () => void,
  ) {
    this.rows = rowsOf(card[table]).map((saved) => new TableRow(saved, this));
    this.addButtons = this.addButton(`table.add.${table}`, () =>
      table === "interlocks" ? {} : newSignal(table, card),
    ).add(table === "inputs" ? this.addButton("table.add.flag", () => newFlag(card)) : $());
    this.undoButton = button(strings.text("table.undo")).on("click", () => this.undoRemoval());
    this.errorButton.on("click", () => this.goToNextError());
    this.filter
      .attr({ placeholder: strings.text("table.filter"), "aria-label": strings.text("table.filter") })
      .on("input", () => this.applyFilter());
    this.grid
      .attr({ "data-table": table, "aria-label": strings.text(`tab.${table}`) })
      .append(this.headings(), ...this.rows.map(({ element }) => element));
    this.element.append(
      create("toolbar").append(this.addButtons, this.undoButton, this.errorButton, this.status, this.filter),
      this.grid,
      create("hint").text(strings.text(`table.about.${table}`)),
      create("hint").text(strings.text("table.keys")),
    );
    this.listen();
  }

  readonly onEdit = (): void => {
    this.card[this.table] = this.rows.map(({ saved }) => saved);
    this.onChange();
  };

  readonly suggestionsFor = (field: Field<unknown>): readonly string[] =>
    field.traits.choices?.map(String) ?? namesFor(field, namesOfMachine(this.card).names);

  show(problems: readonly (RowProblem | undefined)[]): void {
    const { rows, strings } = this;
    for (const [at, row] of rows.entries()) row.show(at + 1, problems[at]);
    this.faulty = rows.filter((_, at) => problems[at]);
    this.errorButton
      .prop("hidden", this.faulty.length === 0)
      .text(strings.text("table.nextError", { errors: this.faulty.length }));
    this.undoButton.prop("hidden", this.removed.length === 0);
    this.addButtons.prop("disabled", rows.length >= MAX_ROWS);
  }

  private addButton(key: string, newRow: () => Saved): JQuery {
    return button(this.strings.text(key)).on("click", () =>
      this.insert(new TableRow(newRow(), this), this.rows.length),
    );
  }

  private headings(): JQuery {
    const { table, strings } = this;
    const headings = COLUMNS[table].map((name) =>
      $('<th scope="col">')
        .attr({ id: `m114-${table}-${name}`, "data-heading": name })
        .attr("title", strings.optional(`table.column.${name}`) || null)
        .text(strings.label(name)),
    );
    const spacers = ["handle", "number", "actions"].map((name) => $("<td>").attr("data-heading", name));
    return $("<thead>").append($("<tr>").append(spacers.slice(0, 2), headings, spacers.slice(2)));
  }

  private rowOf(target: EventTarget | null): TableRow | undefined {
    return this.rows.find(({ element }) => element[0]?.contains(target as Node));
  }

  private listen(): void {
    const { grid } = this;
    grid.on("click", "[data-action]", ({ currentTarget }) => {
      const row = this.rowOf(currentTarget as HTMLElement);
      if (row) this.act($(currentTarget).attr("data-action") as RowAction, row);
    });
    grid.on("focusin", ({ target }) => void (this.lastVisited = this.rowOf(target)));
    // This comes before the cell's own handler, which would open its suggestions at the down arrow.
    grid[0]?.addEventListener("keydown", (event) => this.onKey(event), true);
    (grid as JQuery & { sortable(options: Saved): void }).sortable({
      items: "> tbody",
      handle: '[data-action="move"]',
      cancel: "",
      axis: "y",
      tolerance: "pointer",
      update: () => {
        this.rows = grid
          .children("tbody")
          .toArray()
          .flatMap((element) => this.rowOf(element) ?? []);
        this.onEdit();
      },
    });
  }

  private act(action: RowAction, row: TableRow): void {
    const { table, card, rows } = this;
    if (action === "more") row.unfold();
    if (action === "remove") this.remove(row);
    if (action !== "copy" || rows.length >= MAX_ROWS) return;
    const copy = table === "interlocks" ? structuredClone(row.draft) : copyOfSignal(table, row.draft, card);
    this.insert(new TableRow(copy, this), rows.indexOf(row) + 1);
  }

  private place(row: TableRow, at: number): void {
    this.rows = this.rows.filter((other) => other !== row);
    (this.rows[Math.min(at, this.rows.length) - 1]?.element ?? this.grid.children("thead")).after(
      row.element,
    );
    this.rows.splice(at, 0, row);
    this.onEdit();
  }

  private insert(row: TableRow, at: number): void {
    this.place(row, at);
    this.showCount();
    row.focus();
  }

  private remove(row: TableRow): void {
    const next = this.neighbour(row, 1) ?? this.neighbour(row, -1);
    this.removed.push({ row, at: this.rows.indexOf(row) });
    this.rows = this.rows.filter((other) => other !== row);
    row.element.detach();
    this.onEdit();
    this.showCount();
    (next?.button("remove") ?? this.addButtons.first()).trigger("focus");
  }

  private undoRemoval(): void {
    const last = this.removed.pop();
    if (last) this.insert(last.row, last.at);
  }

  private get shownRows(): TableRow[] {
    return this.rows.filter(({ element }) => !element.prop("hidden"));
  }

  private neighbour(row: TableRow, step: number): TableRow | undefined {
    const { shownRows } = this;
    return shownRows[shownRows.indexOf(row) + step];
  }

  private onKey(event: KeyboardEvent): void {
    const { key, altKey } = event;
    const target = $(event.target as HTMLElement);
    const row = this.rowOf(event.target);
    const isEnter = key === "Enter" && target.is("[data-column]") && !altKey;
    const step = isEnter ? (event.shiftKey ? -1 : 1) : key === "ArrowUp" ? -1 : key === "ArrowDown" ? 1 : 0;
    // A list of choices or of suggestions needs the arrows itself. Ctrl+Enter is Node-RED's Done.
    const isTaken = target.is('input[aria-expanded="true"]') || (target.is("select") && !isEnter);
    if (!row || step === 0 || isTaken || event.ctrlKey || event.metaKey || event.isComposing) return;
    const [column, action] = [
      target.attr("data-column"),
      target.attr("data-action") as RowAction | undefined,
    ];
    if (column === undefined && action === undefined) return;
    event.preventDefault();
    event.stopPropagation();
    const other = this.neighbour(row, step);
    if (!other) return;
    if (altKey || action === "move") {
      this.place(row, this.rows.indexOf(other));
      target.trigger("focus");
    } else if (action) other.button(action).trigger("focus");
    else other.focus(column);
  }

  /** Runs only when the filter changes, so that a row does not vanish while it is edited. */
  private applyFilter(): void {
    const words = textOf(this.filter.val()).toLowerCase().split(/\s+/);
    for (const row of this.rows) row.element.prop("hidden", !row.matches(words));
    this.showCount();
  }

  private showCount(): void {
    const [shown, all] = [this.shownRows.length, this.rows.length];
    this.status.text(shown < all ? this.strings.text("table.shown", { shown, all }) : "");
  }

  private goToNextError(): void {
    const { rows, faulty, lastVisited } = this;
    const from = lastVisited ? rows.indexOf(lastVisited) : -1;
    const row = faulty.find((one) => rows.indexOf(one) > from) ?? faulty[0];
    row?.element.prop("hidden", false);
    this.showCount();
    row?.focus();
  }
}
