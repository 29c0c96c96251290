// One axis: its readout, its lamps and its buttons.
import { number } from "../../../lib/contract/fields";
import type { AxisStatus } from "../../../lib/contract/status";
import { button, create, positionText, rounded } from "../../shared/editor/row";
import type { Strings } from "../../shared/editor/strings";
import { attempt } from "../../shared/editor/values";
import type { ShownSettings } from "../api";
import type { CommandSender } from "./command-sender";
import { holdToJog, iconButton, setText } from "./widgets";

type Signal = keyof AxisStatus["signals"];

/** Each lamp's colour while its signal is active. */
const LAMPS: Record<Signal, "green" | "blue" | "yellow" | "red"> = {
  servoOn: "green",
  ready: "green",
  inPosition: "green",
  alarm: "red",
  emergency: "red",
  slowDown: "yellow",
  negativeLimit: "red",
  positiveLimit: "red",
  home: "blue",
  index: "blue",
  latch: "blue",
};
const STEP = number({ above: 0 });

/** A power of ten: at most the travel of 0.1 s at the axis's default speed, but at least one pulse. */
function defaultStep({ speed, pulsesPerUnit }: ShownSettings): string {
  return rounded(10 ** Math.max(Math.floor(Math.log10(speed / 10)), Math.ceil(-Math.log10(pulsesPerUnit))));
}

export class AxisView {
  readonly element = create("axis-view", "section");
  private readonly position = create("position", "span");
  private readonly state = create("state", "span");
  private readonly homed = create("homed", "span");
  private readonly speed = create("speed", "span");
  private readonly fault = create("fault", "span");
  private readonly lamps = new Map<Signal, JQuery>();

  /** `speedFactor` is the fraction of the axis's default speed that jogs and steps use. */
  constructor(
    private readonly settings: ShownSettings,
    private readonly strings: Strings,
    private readonly sender: CommandSender,
    private readonly speedFactor: () => number,
    private readonly showError: (failure: string) => void,
  ) {
    const { name, unit } = settings;
    for (const [signal, colour] of Object.entries(LAMPS)) {
      const lamp = create("lamp", "span").attr({ "data-signal": signal, role: "img" });
      lamp.css("--m114-lit", `var(--red-ui-node-status-colors-${colour})`);
      this.lamps.set(signal as Signal, lamp.text(strings.text(`lamp.${signal}.label`)));
    }
    this.element
      .attr("aria-label", name)
      .append(
        create("readout").append(
          create("axis-name", "span").text(name).attr("title", name),
          this.position,
          create("axis-unit", "span").text(unit),
        ),
        create("details").append(this.state, this.homed, this.fault, this.speed),
        create("lamps").append([...this.lamps.values()]),
        create("controls", "fieldset").append(this.actions(), this.jogRow()),
      );
  }

  show(status: AxisStatus): void {
    const { settings, strings } = this;
    setText(this.position, positionText(status.position, settings.pulsesPerUnit));
    setText(this.state.attr("data-state", status.state), strings.text(`state.${status.state}`));
    const homing = status.homed ? "homed" : settings.requireHoming ? "notHomed" : undefined;
    setText(this.homed.attr("data-homing", homing ?? null), homing ? strings.text(`axis.${homing}`) : "");
    setText(this.speed, status.speed > 0 ? `${Number(status.speed.toPrecision(4))} ${settings.unit}/s` : "");
    setText(this.fault.attr("title", status.fault?.message ?? null), status.fault?.message ?? "");
    for (const [signal, lamp] of this.lamps) {
      const on = status.signals[signal];
      if (lamp.attr("data-on") === String(on)) continue;
      const title = strings.text(on ? "lamp.on" : "lamp.off", {
        signal: strings.text(`lamp.${signal}.name`),
      });
      lamp.attr({ "data-on": String(on), title, "aria-label": title });
    }
  }

  private actions(): JQuery {
    const { sender, strings } = this;
    const axis = [this.settings.name];
    const home = button(strings.text("axis.home")).on("click", () => sender.send("home", { axis }));
    return servoButtons(axis, ["enable", "disable", "reset"], strings, sender).append(home);
  }

  private jogRow(): JQuery {
    const { sender, strings, settings } = this;
    const { name: axis, unit } = settings;
    const speed = (): number =>
      Math.max(settings.speed * this.speedFactor(), Math.min(settings.speed, 1 / settings.pulsesPerUnit));
    const label = strings.text("axis.stepSize", { unit });
    const size = $('<input type="text" inputmode="decimal">')
      .attr({ title: label, "aria-label": label })
      .val(defaultStep(settings));
    const step = (key: string, sign: number): JQuery =>
      iconButton(sign > 0 ? "plus" : "minus", strings.text(`axis.${key}`)).on("click", () => {
        const { value, problem = "" } = attempt(() => STEP.readSetting(`${axis}: ${label}`, size.val()));
        if (value === undefined) return this.showError(problem);
        sender.send("move", { axis, mode: "relative", position: sign * value, speed: speed() });
      });
    const jog = (key: string, sign: number): JQuery =>
      holdToJog(
        iconButton(sign > 0 ? "forward" : "backward", strings.text(`axis.${key}`)),
        sender,
        axis,
        () => sign * speed(),
      );
    return create("buttons").append(
      jog("jogDown", -1),
      step("stepDown", -1),
      create("step").append(
        create("caption", "span").text(strings.text("axis.step")),
        size,
        create("axis-unit", "span").text(unit),
      ),
      step("stepUp", 1),
      jog("jogUp", 1),
    );
  }
}

export function servoButtons(
  axis: readonly string[],
  actions: readonly string[],
  strings: Strings,
  sender: CommandSender,
): JQuery {
  return create("buttons").append(
    actions.map((action) =>
      button(strings.text(`axis.${action}`)).on("click", () => sender.send("axis", { axis, action })),
    ),
  );
}
