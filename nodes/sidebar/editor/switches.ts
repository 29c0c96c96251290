// Switches that trip a simulated card's inputs. They show the simulator's state, also when a flow set it.
import type { ForcedSignals } from "../../../lib/contract/requests/simulator";
import type { Saved } from "../../shared/editor/red";
import { button, collapsible, create } from "../../shared/editor/row";
import type { Strings } from "../../shared/editor/strings";
import type { CommandSender } from "./command-sender";

const AXIS_SIGNALS = ["negative-limit", "positive-limit", "home", "slow-down", "latch", "alarm", "stall"];

export class Switches {
  readonly element: JQuery;
  private readonly switches: { element: JQuery; isOn: (forced: ForcedSignals) => boolean | undefined }[] = [];

  constructor(
    { axes, inputs }: ForcedSignals,
    strings: Strings,
    private readonly sender: CommandSender,
  ) {
    const group = (name: string, switches: JQuery[]): JQuery =>
      create("switch-group")
        .attr({ role: "group", "aria-label": name })
        .append(create("axis-name").text(name), create("picker").append(switches));
    const cardSwitches = [
      this.add(strings.text("switch.emergency"), { signal: "emergency" }, ({ emergency }) => emergency),
      ...inputs.map(({ channel }, index) =>
        this.add(
          strings.text("switch.input", { channel }),
          { signal: "input", channel },
          (forced) => forced.inputs[index]?.on,
        ),
      ),
    ];
    const axisSwitches = (name: string): JQuery[] =>
      AXIS_SIGNALS.map((signal) =>
        this.add(strings.text(`switch.${signal}`), { signal, axis: [name] }, (forced) =>
          forced.axes[name]?.includes(signal),
        ),
      );
    this.element = collapsible(strings.text("switch.title")).append(
      create("controls", "fieldset").append(
        group(strings.text("switch.card"), cardSwitches),
        Object.keys(axes).map((name) => group(name, axisSwitches(name))),
      ),
    );
  }

  show(forced: ForcedSignals): void {
    for (const { element, isOn } of this.switches) {
      const on = isOn(forced) === true;
      element.toggleClass("selected", on).attr("aria-pressed", String(on));
    }
  }

  private add(label: string, address: Saved, isOn: (forced: ForcedSignals) => boolean | undefined): JQuery {
    const element = button(label).addClass("toggle");
    element.on("click", () =>
      this.sender.send("simulate", { ...address, value: !element.hasClass("selected") }),
    );
    this.switches.push({ element, isOn });
    return element;
  }
}
