// The flight recorder's last entries, newest first. It is read when the user asks, not live.
import type { FlightRecord, RecordEntry } from "../../../lib/contract/record";
import { collapsible, create, problemLine } from "../../shared/editor/row";
import { askRuntime } from "../../shared/editor/runtime";
import { textOf } from "../../shared/editor/values";
import type { Strings } from "../../shared/editor/strings";
import { iconButton } from "./widgets";

const MAX_ENTRIES = 200;

function clockText(time: number): string {
  const date = new Date(time);
  return `${date.toTimeString().slice(0, 8)}.${String(date.getMilliseconds()).padStart(3, "0")}`;
}

function detailsOf(entry: RecordEntry): unknown[] {
  switch (entry.kind) {
    case "command":
    case "unanswered":
      return [entry.request, { from: entry.node }];
    case "outcome":
      return [entry.error ?? entry.result];
    case "call":
      return [`(${compactText(entry.inputs)})`, entry.error ?? entry.result];
    default:
      return [entry.detail];
  }
}

/** Shorter than JSON, and with spaces so that long lines wrap. */
function compactText(value: unknown): string {
  if (Array.isArray(value)) return value.map(compactText).filter(Boolean).join(", ");
  if (typeof value !== "object" || value === null)
    return textOf(typeof value === "number" ? Number(value.toPrecision(10)) : value);
  return compactText(Object.entries(value).map(([name, item]) => `${name}: ${compactText(item)}`));
}

/** A held jog would fill the list with its renewals. */
function withoutRenewals(entries: readonly RecordEntry[]): RecordEntry[] {
  const isRenewal = (entry: RecordEntry): boolean =>
    entry.kind === "outcome" && (entry.result as { jog?: string } | undefined)?.jog === "renewed";
  const idOf = (entry: RecordEntry): number | undefined => ("id" in entry ? entry.id : undefined);
  const renewals = new Set(entries.filter(isRenewal).map(idOf));
  return entries.filter((entry) => !renewals.has(idOf(entry)));
}

export class RecordView {
  readonly element: JQuery;
  private readonly recordSelect = $("<select>");
  private readonly showAll = $('<input type="checkbox">');
  private readonly list = create("record", "ol");
  private readonly problem = problemLine();
  private record: FlightRecord = { entries: [], losses: [] };

  constructor(
    private readonly card: string,
    private readonly strings: Strings,
  ) {
    this.recordSelect
      .attr("aria-label", strings.text("record.which"))
      .add(this.showAll)
      .on("change", () => this.draw());
    this.element = collapsible(strings.text("record.title"))
      .append(
        create("buttons").append(
          this.recordSelect,
          iconButton("refresh", strings.text("record.refresh")).on("click", () => void this.load()),
          iconButton("download", strings.text("record.download")).on("click", () => void this.download()),
        ),
        $("<label>").append(this.showAll, $("<span>").text(strings.text("record.everything"))),
        this.problem,
        this.list,
      )
      .on("toggle", () => {
        if (this.element.prop("open")) void this.load();
      });
  }

  /** Returns false if the request failed. */
  private async load(): Promise<boolean> {
    const { strings } = this;
    try {
      this.record = await askRuntime("record", { card: this.card }, strings, { timeout: 5000 });
    } catch (error) {
      this.problem.text((error as Error).message);
      return false;
    }
    const losses = this.record.losses.map(
      ({ time }, index) => new Option(strings.text("record.loss", { time: clockText(time) }), String(index)),
    );
    this.recordSelect.empty().append(new Option(strings.text("record.latest"), "latest"), losses.reverse());
    this.draw();
    return true;
  }

  private draw(): void {
    const loss = this.record.losses[Number(this.recordSelect.val())];
    const { entries } = loss ?? this.record;
    const shown = this.showAll.is(":checked")
      ? entries
      : withoutRenewals(entries).filter(({ kind }) => kind !== "call");
    this.problem.text(loss?.error.message ?? "");
    this.list.empty().append(
      shown
        .slice(-MAX_ENTRIES)
        .reverse()
        .map((entry) => this.line(entry)),
    );
  }

  private line(entry: RecordEntry): JQuery {
    const isError =
      entry.kind === "fault" || entry.kind === "unanswered" || ("error" in entry && !!entry.error);
    return $("<li>")
      .toggleClass("m114-trouble", isError)
      .append(
        $("<time>").text(clockText(entry.time)),
        $("<b>").text(` ${this.strings.text(`record.kind.${entry.kind}`)} ${entry.name}`),
        $("<div>").text(compactText(detailsOf(entry))),
      );
  }

  private async download(): Promise<void> {
    if (!(await this.load())) return;
    const link = document.createElement("a");
    link.href = URL.createObjectURL(
      new Blob([JSON.stringify(this.record, undefined, 1)], { type: "application/json" }),
    );
    link.download = "flight-record.json";
    link.click();
    URL.revokeObjectURL(link.href);
  }
}
