// One axis: its readout, its lamps and its buttons.
import { number } from "../../../lib/contract/fields";
import type { AxisStatus } from "../../../lib/contract/status";
import { button, part, positionText, rounded } from "../../shared/editor/row";
import { attempt } from "../../shared/editor/values";
import type { Words } from "../../shared/editor/words";
import type { ShownSettings } from "../api";
import type { Commander } from "./commander";
import { holdToJog, iconButton, write } from "./widgets";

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

/** A power of ten that takes a tenth of a second at most at the usual speed, and is a pulse at least. */
function firstStep({ speed, pulsesPerUnit }: ShownSettings): string {
  return rounded(10 ** Math.max(Math.floor(Math.log10(speed / 10)), Math.ceil(-Math.log10(pulsesPerUnit))));
}

export class AxisView {
  readonly element = part("axis-view", "section");
  private readonly position = part("position", "span");
  private readonly state = part("state", "span");
  private readonly homed = part("homed", "span");
  private readonly speed = part("speed", "span");
  private readonly fault = part("fault");
  private readonly lamps = new Map<Signal, JQuery>();

  /** `share` is the part of the usual speed at which it jogs and steps. */
  constructor(
    private readonly settings: ShownSettings,
    private readonly words: Words,
    private readonly commander: Commander,
    private readonly share: () => number,
    private readonly tell: (failure: string) => void,
  ) {
    const { name, unit } = settings;
    for (const [signal, colour] of Object.entries(LAMPS)) {
      const lamp = part("lamp", "span").attr({ "data-signal": signal, "data-colour": colour, role: "img" });
      this.lamps.set(signal as Signal, lamp.text(words.text(`lamp.${signal}.label`)));
    }
    this.element
      .attr("aria-label", name)
      .append(
        part("readout").append(
          part("axis-name", "span").text(name).attr("title", name),
          this.position,
          part("axis-unit", "span").text(unit),
        ),
        part("details").append(this.state, this.homed, this.speed),
        part("lamps").append([...this.lamps.values()]),
        this.fault,
        part("controls", "fieldset").append(this.actions(), this.jogRow()),
      );
  }

  show(status: AxisStatus): void {
    const { settings, words } = this;
    write(this.position, positionText(status.position, settings.pulsesPerUnit));
    write(this.state.attr("data-state", status.state), words.text(`state.${status.state}`));
    const homing = status.homed ? "homed" : settings.requireHoming ? "notHomed" : undefined;
    write(this.homed.attr("data-homing", homing ?? null), homing ? words.text(`axis.${homing}`) : "");
    write(this.speed, status.speed > 0 ? `${Number(status.speed.toPrecision(4))} ${settings.unit}/s` : "");
    write(this.fault, status.fault?.message ?? "");
    for (const [signal, lamp] of this.lamps) {
      const on = status.signals[signal];
      if (lamp.attr("data-on") === String(on)) continue;
      const title = words.text(on ? "lamp.on" : "lamp.off", { signal: words.text(`lamp.${signal}.name`) });
      lamp.attr({ "data-on": String(on), title, "aria-label": title });
    }
  }

  private actions(): JQuery {
    const { commander, words } = this;
    const axis = [this.settings.name];
    const home = button(words.text("axis.home")).on("click", () => commander.give("home", { axis }));
    return servoButtons(axis, words, commander).append(home);
  }

  private jogRow(): JQuery {
    const { commander, words, settings } = this;
    const { name: axis, unit } = settings;
    const speed = (): number =>
      Math.max(settings.speed * this.share(), Math.min(settings.speed, 1 / settings.pulsesPerUnit));
    const label = words.text("axis.stepSize", { unit });
    const size = $('<input type="text" inputmode="decimal">')
      .attr({ title: label, "aria-label": label })
      .val(firstStep(settings));
    const step = (key: string, sign: number): JQuery =>
      iconButton(sign > 0 ? "plus" : "minus", words.text(`axis.${key}`)).on("click", () => {
        const { value, problem = "" } = attempt(() => STEP.readSetting(`${axis}: ${label}`, size.val()));
        if (value === undefined) return this.tell(problem);
        commander.give("move", { axis, mode: "relative", position: sign * value, speed: speed() });
      });
    const jog = (key: string, sign: number): JQuery =>
      holdToJog(
        iconButton(sign > 0 ? "forward" : "backward", words.text(`axis.${key}`)),
        commander,
        axis,
        () => sign * speed(),
      );
    return part("buttons").append(
      jog("jogDown", -1),
      step("stepDown", -1),
      part("step").append(
        part("caption", "span").text(words.text("axis.step")),
        size,
        part("axis-unit", "span").text(unit),
      ),
      step("stepUp", 1),
      jog("jogUp", 1),
    );
  }
}

export function servoButtons(axis: readonly string[], words: Words, commander: Commander): JQuery {
  return part("buttons").append(
    ["enable", "disable", "reset"].map((action) =>
      button(words.text(`axis.${action}`)).on("click", () => commander.give("axis", { axis, action })),
    ),
  );
}
