// Each machine's state, why it is in that state, and its Hold, Return, Resume and Reset.
import { needsReset, OVERRIDE } from "../../../lib/contract/machine";
import { RED } from "../../shared/editor/red";
import { button, create } from "../../shared/editor/row";
import type { Strings } from "../../shared/editor/strings";
import { MACHINE_BUTTONS, WRITE_PERMISSION, type MachineButton, type MachineView } from "../api";
import type { CommandSender } from "./command-sender";
import { setText } from "./widgets";

const IS_OFFERED: Record<MachineButton, (machine: MachineView) => boolean> = {
  hold: ({ state, sequence }) => state === "execute" || sequence !== undefined,
  return: ({ state, sequence }) => state === "held" && sequence === undefined,
  resume: ({ state, sequence }) => state === "held" && sequence === undefined,
  reset: () => true,
};

class MachineRow {
  readonly element = create("machine", "section");
  private readonly state = create("machine-state", "span");
  private readonly override = create("override", "span");
  private readonly alarmCount = create("alarm-count", "span");
  private readonly reasons = create("reasons").attr({ role: "status", tabindex: 0 });
  private readonly buttons = new Map<MachineButton, JQuery>();

  constructor(
    private shown: MachineView,
    private readonly strings: Strings,
    sender: CommandSender,
  ) {
    const { name } = shown;
    for (const action of MACHINE_BUTTONS) {
      const element = button(strings.text(`machine.${action}.label`))
        .attr({ title: strings.text(`machine.${action}.about`), "data-action": action })
        .on("click", () => sender.sendToMachine(action, this.shown));
      this.buttons.set(action, element);
    }
    this.element
      .attr("aria-label", strings.text("machine.label", { name }))
      .append(
        create("machine-head").append(
          this.state,
          create("axis-name", "span").text(name).attr("title", name),
          this.alarmCount,
          this.override,
        ),
        this.reasons,
        create("buttons").append([...this.buttons.values()]),
      );
  }

  show(machine: MachineView): void {
    const { strings } = this;
    const { state, cause, override, alarms, sequence } = (this.shown = machine);
    const wantsReset = alarms.length > 0 || (state !== "offline" && needsReset(state));
    this.element.attr({ "data-state": state, "data-wants-reset": String(wantsReset) });
    setText(this.state, strings.text(`machine.state.${state}`));
    setText(this.override, override < OVERRIDE.max ? strings.text("machine.override", { override }) : "");
    setText(this.alarmCount, alarms.length > 0 ? `⚠ ${alarms.length}` : "");
    // Each button keeps its own place, so that a second click on Hold cannot land on Resume.
    for (const [action, element] of this.buttons)
      element.css("visibility", IS_OFFERED[action](machine) ? "" : "hidden");
    // An alarm is often the cause too.
    const lines = new Set([cause ?? [], alarms, sequence ?? strings.text(`machine.hint.${state}`)].flat());
    const text = [...lines].join("\n");
    if (this.reasons.text() !== text) this.reasons.text(text).attr("title", text).scrollTop(0);
  }

  /** Hold is safe to press on an old reading too. */
  allowCommands(mayWrite: boolean, isFresh: boolean): void {
    for (const [action, element] of this.buttons) {
      const isAllowed = mayWrite && (action === "hold" || (isFresh && this.shown.state !== "offline"));
      element.prop("disabled", !isAllowed);
    }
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

  allowCommands(isFresh: boolean): void {
    const mayWrite = RED.user.hasPermission(WRITE_PERMISSION);
    for (const row of this.rows) row.allowCommands(mayWrite, isFresh);
  }
}
