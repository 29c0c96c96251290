// The flight recorder's last entries, newest first. It is read when the user asks, not live.
import type { FlightRecord, RecordEntry } from "../../../lib/contract/record";
import { fold, part, problemLine } from "../../shared/editor/row";
import { askRuntime } from "../../shared/editor/runtime";
import { textOf } from "../../shared/editor/values";
import type { Words } from "../../shared/editor/words";
import { iconButton } from "./widgets";

const MOST_SHOWN = 200;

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
      return [`(${inWords(entry.inputs)})`, entry.error ?? entry.result];
    default:
      return [entry.detail];
  }
}

/** Shorter than JSON, and it wraps. */
function inWords(value: unknown): string {
  if (Array.isArray(value)) return value.map(inWords).filter(Boolean).join(", ");
  if (typeof value !== "object" || value === null)
    return textOf(typeof value === "number" ? Number(value.toPrecision(10)) : value);
  return inWords(Object.entries(value).map(([name, item]) => `${name}: ${inWords(item)}`));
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
  private readonly which = $("<select>");
  private readonly everything = $('<input type="checkbox">');
  private readonly list = part("record", "ol");
  private readonly problem = problemLine();
  private record: FlightRecord = { entries: [], losses: [] };

  constructor(
    private readonly card: string,
    private readonly words: Words,
  ) {
    this.which
      .attr("aria-label", words.text("record.which"))
      .add(this.everything)
      .on("change", () => this.draw());
    this.element = fold(words.text("record.title"))
      .append(
        part("buttons").append(
          this.which,
          iconButton("refresh", words.text("record.refresh")).on("click", () => void this.load()),
          iconButton("download", words.text("record.download")).on("click", () => void this.download()),
        ),
        $("<label>").append(this.everything, $("<span>").text(words.text("record.everything"))),
        this.problem,
        this.list,
      )
      .on("toggle", () => {
        if (this.element.prop("open")) void this.load();
      });
  }

  /** Gives whether it could. */
  private async load(): Promise<boolean> {
    const { words } = this;
    try {
      this.record = await askRuntime("record", { card: this.card }, words, { timeout: 5000 });
    } catch (error) {
      this.problem.text((error as Error).message);
      return false;
    }
    const losses = this.record.losses.map(
      ({ time }, place) => new Option(words.text("record.loss", { time: clockText(time) }), String(place)),
    );
    this.which.empty().append(new Option(words.text("record.latest"), "latest"), losses.reverse());
    this.draw();
    return true;
  }

  private draw(): void {
    const loss = this.record.losses[Number(this.which.val())];
    const { entries } = loss ?? this.record;
    const shown = this.everything.is(":checked")
      ? entries
      : withoutRenewals(entries).filter(({ kind }) => kind !== "call");
    this.problem.text(loss?.error.message ?? "");
    this.list.empty().append(
      shown
        .slice(-MOST_SHOWN)
        .reverse()
        .map((entry) => this.line(entry)),
    );
  }

  private line(entry: RecordEntry): JQuery {
    const isTrouble =
      entry.kind === "fault" || entry.kind === "unanswered" || ("error" in entry && !!entry.error);
    return $("<li>")
      .toggleClass("m114-trouble", isTrouble)
      .append(
        $("<time>").text(clockText(entry.time)),
        $("<b>").text(` ${this.words.text(`record.kind.${entry.kind}`)} ${entry.name}`),
        $("<div>").text(inWords(detailsOf(entry))),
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
