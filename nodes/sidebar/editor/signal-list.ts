// The machine's named inputs, flags and outputs: a lamp for each, and a switch for those that can be set.
import { button, collapsible, create } from "../../shared/editor/row";
import type { SignalView } from "../api";
import { NameFilter } from "./name-filter";
import type { Services } from "./services";
import { iconButton } from "./widgets";

const GROUPS = { inputs: ["input"], flags: ["flag"], outputs: ["output", "lamp"] };

function wordFor(value: boolean | null): string {
  return value === null ? "unknown" : value ? "on" : "off";
}

class SignalRow {
  readonly element = create("signal");
  private readonly lamp = create("lamp", "span").attr("role", "img");
  /** By the value that each sets. Null releases a simulated input. */
  private readonly buttons = new Map<boolean | null, JQuery>();
  private shown = "";

  constructor(
    readonly signal: SignalView,
    isSimulated: boolean,
    private readonly services: Services,
  ) {
    const { name, kind } = signal;
    const { strings } = services;
    // Off and On are two buttons: one that toggles would change its meaning whenever a flow switches the output.
    if (kind === "input" ? isSimulated : kind !== "lamp")
      for (const value of [false, true])
        this.buttons.set(value, button(strings.text(`io.${wordFor(value)}.button`)));
    if (kind === "input" && isSimulated)
      this.buttons.set(null, iconButton("undo", strings.text("io.release")));
    for (const [value, element] of this.buttons)
      element.addClass("toggle").on("click", () => this.set(value));
    this.element
      .attr({ role: "group", "aria-label": name, "data-kind": kind })
      .append(this.lamp.text(name), create("controls", "fieldset").append([...this.buttons.values()]));
  }

  show({ name, kind, value, isPinned = false }: SignalView): void {
    const shown = `${value} ${isPinned}`;
    if (shown === this.shown) return;
    this.shown = shown;
    const title = this.services.strings.text(`io.${wordFor(value)}.lamp`, { name });
    this.lamp.attr({ "data-on": String(value ?? "unknown"), title, "aria-label": title });
    for (const sets of [false, true]) {
      const isSelected = sets === value && (kind !== "input" || isPinned);
      this.buttons.get(sets)?.toggleClass("selected", isSelected).attr("aria-pressed", String(isSelected));
    }
    this.buttons.get(null)?.css("visibility", isPinned ? "" : "hidden");
  }

  private set(value: boolean | null): void {
    const { name, kind, isKept } = this.signal;
    const { sender, strings, question } = this.services;
    if (kind === "input") return sender.sendInOrder("simulateInput", { input: name, value });
    const send = (): void => sender.sendInOrder("io", { output: name, value });
    if (!isKept) return send();
    const key = `io.${wordFor(value)}`;
    question.ask(strings.text(`${key}.question`, { name }), strings.text(`${key}.answer`), send);
  }
}

export class SignalList {
  readonly element: JQuery;
  private readonly rows: SignalRow[];

  constructor(signals: readonly SignalView[], isSimulated: boolean, services: Services) {
    const { strings } = services;
    this.rows = signals.map((signal) => new SignalRow(signal, isSimulated, services));
    const groups = Object.entries(GROUPS).map(([group, kinds]) => {
      const rows = this.rows.filter(({ signal }) => kinds.includes(signal.kind));
      const title = strings.text(`io.${group}`);
      const element = collapsible(title).prop("open", true).attr("aria-label", title);
      return { rows, element: element.append(create("signals").append(rows.map((row) => row.element))) };
    });
    const filter = new NameFilter(strings.text("io.filter"), strings, () => applyFilter());
    const matches = ({ signal }: SignalRow): boolean => filter.matches(signal.name);
    const applyFilter = (): void => {
      for (const row of this.rows) row.element.prop("hidden", !matches(row));
      for (const { element, rows } of groups) element.prop("hidden", !rows.some(matches));
      filter.showCount(this.rows.filter(matches).length, signals.length);
    };
    applyFilter();
    this.element = collapsible(strings.text("io.title"))
      .prop("open", true)
      .append(filter.element, create("long-list").append(groups.map(({ element }) => element)));
  }

  show(signals: readonly SignalView[]): void {
    signals.forEach((signal, place) => this.rows[place]?.show(signal));
  }
}
