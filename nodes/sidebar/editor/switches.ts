// Switches that trip a simulated card's inputs. They show what the simulator says, whoever set it.
import type { ForcedSignals } from "../../../lib/contract/requests/simulator";
import type { Saved } from "../../shared/editor/red";
import { button, fold, part } from "../../shared/editor/row";
import type { Words } from "../../shared/editor/words";
import type { Commander } from "./commander";

const AXIS_SIGNALS = ["negative-limit", "positive-limit", "home", "slow-down", "latch", "alarm", "stall"];

export class Switches {
  readonly element: JQuery;
  private readonly switches: { element: JQuery; isOn: (forced: ForcedSignals) => boolean | undefined }[] = [];

  constructor(
    { axes, inputs }: ForcedSignals,
    words: Words,
    private readonly commander: Commander,
  ) {
    const group = (name: string, switches: JQuery[]): JQuery =>
      part("switch-group")
        .attr({ role: "group", "aria-label": name })
        .append(part("axis-name").text(name), part("picker").append(switches));
    const ofCard = [
      this.add(words.text("switch.emergency"), { signal: "emergency" }, ({ emergency }) => emergency),
      ...inputs.map(({ channel }, place) =>
        this.add(
          words.text("switch.input", { channel }),
          { signal: "input", channel },
          (forced) => forced.inputs[place]?.on,
        ),
      ),
    ];
    const ofAxis = (name: string): JQuery[] =>
      AXIS_SIGNALS.map((signal) =>
        this.add(words.text(`switch.${signal}`), { signal, axis: [name] }, (forced) =>
          forced.axes[name]?.includes(signal),
        ),
      );
    this.element = fold(words.text("switch.title")).append(
      part("controls", "fieldset").append(
        group(words.text("switch.card"), ofCard),
        Object.keys(axes).map((name) => group(name, ofAxis(name))),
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
      this.commander.give("simulate", { ...address, value: !element.hasClass("selected") }),
    );
    this.switches.push({ element, isOn });
    return element;
  }
}
