// Each machine's state, why it is in that state, and its Reset.
import { needsReset, OVERRIDE } from "../../../lib/contract/machine";
import { button, create } from "../../shared/editor/row";
import type { Strings } from "../../shared/editor/strings";
import type { MachineView } from "../api";
import type { CommandSender } from "./command-sender";
import { setText } from "./widgets";

class MachineRow {
  readonly element = create("machine", "section");
  private readonly state = create("machine-state", "span");
  private readonly override = create("override", "span");
  private readonly alarmCount = create("alarm-count", "span");
  private readonly reasons = create("reasons").attr({ role: "status", tabindex: 0 });
  private readonly reset: JQuery;

  constructor(
    private shown: MachineView,
    private readonly strings: Strings,
    sender: CommandSender,
  ) {
    const { name } = shown;
    this.reset = button(strings.text("machine.reset"))
      .attr("title", strings.text("machine.aboutReset"))
      .on("click", () => sender.resetMachine(this.shown));
    this.element
      .attr("aria-label", strings.text("machine.label", { name }))
      .append(
        create("machine-head").append(
          this.state,
          create("axis-name", "span").text(name).attr("title", name),
          this.alarmCount,
          this.override,
          this.reset,
        ),
        this.reasons,
      );
  }

  show(machine: MachineView): void {
    const { strings } = this;
    const { state, cause, override, alarms } = (this.shown = machine);
    const wantsReset = alarms.length > 0 || (state !== "offline" && needsReset(state));
    this.element.attr({ "data-state": state, "data-wants-reset": String(wantsReset) });
    setText(this.state, strings.text(`machine.state.${state}`));
    setText(this.override, override < OVERRIDE.max ? strings.text("machine.override", { override }) : "");
    setText(this.alarmCount, alarms.length > 0 ? `⚠ ${alarms.length}` : "");
    // An alarm is often the cause too.
    const lines = new Set([cause ?? [], alarms, strings.text(`machine.hint.${state}`)].flat());
    const text = [...lines].join("\n");
    if (this.reasons.text() !== text) this.reasons.text(text).attr("title", text).scrollTop(0);
  }

  allowReset(isAllowed: boolean): void {
    this.reset.prop("disabled", !isAllowed || this.shown.state === "offline");
  }
}

export class MachineList {
  readonly element = create("machines");
  private rows: MachineRow[] = [];
  private names = "";

  constructor(
    private readonly strings: Strings,
    private readonly sender: CommandSender,
  ) {}

  show(machines: readonly MachineView[]): void {
    const names = JSON.stringify(machines.map(({ name }) => name));
    if (names !== this.names) {
      this.names = names;
      this.rows = machines.map((machine) => new MachineRow(machine, this.strings, this.sender));
      this.element.empty().append(this.rows.map(({ element }) => element));
    }
    machines.forEach((machine, place) => this.rows[place]?.show(machine));
  }

  allowReset(isAllowed: boolean): void {
    for (const row of this.rows) row.allowReset(isAllowed);
  }
}
