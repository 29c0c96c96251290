// One axis: its readout, its lamps and its buttons.
import { number, type Field } from "../../../lib/contract/fields";
import type { AxisStatus } from "../../../lib/contract/status";
import { button, create, positionText, rounded } from "../../shared/editor/row";
import type { Strings } from "../../shared/editor/strings";
import type { ShownSettings } from "../api";
import type { CommandSender } from "./command-sender";
import type { Services } from "./services";
import { caption, holdToJog, iconButton, readInput, setText, textInput } from "./widgets";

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
const TARGET = number();

/** A power of ten: at most the travel of 0.1 s at the axis's default speed, but at least one pulse. */
function defaultStep({ speed, pulsesPerUnit }: ShownSettings): string {
  return rounded(10 ** Math.max(Math.floor(Math.log10(speed / 10)), Math.ceil(-Math.log10(pulsesPerUnit))));
}

/** `factor` is a fraction of the axis's default speed. The result is at least one pulse a second. */
export function manualSpeed({ speed, pulsesPerUnit }: ShownSettings, factor: number): number {
  return Math.max(speed * factor, Math.min(speed, 1 / pulsesPerUnit));
}

export class AxisView {
  readonly element = create("axis-view", "section");
  private readonly position = create("position", "span");
  private readonly state = create("state", "span");
  private readonly homed = create("homed", "span");
  private readonly speed = create("speed", "span");
  private readonly fault = create("fault", "span");
  private readonly followingError = create("following-error");
  private readonly lamps = new Map<Signal, JQuery>();

  /** `speedFactor` is the fraction of the axis's default speed that the buttons move at. */
  constructor(
    private readonly settings: ShownSettings,
    private readonly services: Services,
    private readonly speedFactor: () => number,
  ) {
    const { name, unit } = settings;
    const { strings } = services;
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
        settings.feedback === "encoder" ? this.followingError : [],
        create("lamps").append([...this.lamps.values()]),
        create("controls", "fieldset").append(this.actions(), this.jogRow(), this.goToRow()),
      );
  }

  show(status: AxisStatus): void {
    const { settings } = this;
    const { strings } = this.services;
    setText(this.position, positionText(status.position, settings.pulsesPerUnit));
    setText(this.state.attr("data-state", status.state), strings.text(`state.${status.state}`));
    const homing = status.homed ? "homed" : settings.requireHoming ? "notHomed" : undefined;
    setText(this.homed.attr("data-homing", homing ?? null), homing ? strings.text(`axis.${homing}`) : "");
    setText(this.speed, status.speed > 0 ? `${Number(status.speed.toPrecision(4))} ${settings.unit}/s` : "");
    setText(this.fault.attr("title", status.fault?.message ?? null), status.fault?.message ?? "");
    this.showFollowingError(status.followingError);
    for (const [signal, lamp] of this.lamps) {
      const on = status.signals[signal];
      if (lamp.attr("data-on") === String(on)) continue;
      const title = strings.text(on ? "lamp.on" : "lamp.off", {
        signal: strings.text(`lamp.${signal}.name`),
      });
      lamp.attr({ "data-on": String(on), title, "aria-label": title });
    }
  }

  private showFollowingError(error: number | null): void {
    const { pulsesPerUnit, unit, followingErrorLimit: limit } = this.settings;
    const values = { error: error === null ? "–" : positionText(error, pulsesPerUnit), unit, limit };
    const key = limit === undefined ? "axis.followingError" : "axis.followingErrorAndLimit";
    const text = this.services.strings.text(key, values);
    const isOver = Math.abs(error ?? 0) > (limit ?? Infinity);
    setText(this.followingError.attr({ title: text, "data-over": String(isOver) }), text);
  }

  private get moveSpeed(): number {
    return manualSpeed(this.settings, this.speedFactor());
  }

  private read(field: Field<number>, input: JQuery): number | undefined {
    return readInput(field, input, this.services.showError, this.settings.name);
  }

  private numberBox(name: string, input: JQuery): JQuery {
    return create("step").append(
      caption(this.services.strings.text(name)),
      input.attr("inputmode", "decimal"),
      create("axis-unit", "span").text(this.settings.unit),
    );
  }

  /** Enter does nothing here: typing must not move an axis. */
  private goToRow(): JQuery {
    const { name: axis, unit } = this.settings;
    const { sender, strings } = this.services;
    const target = textInput(strings.text("axis.target", { unit }));
    const go = button(strings.text("axis.go")).on("click", () => {
      const position = this.read(TARGET, target);
      if (position !== undefined)
        sender.send("move", { axis, mode: "absolute", position, speed: this.moveSpeed });
    });
    return create("buttons").addClass("m114-go-to").append(this.numberBox("axis.goTo", target), go);
  }

  private actions(): JQuery {
    const { sender, strings } = this.services;
    const axis = [this.settings.name];
    const home = button(strings.text("axis.home")).on("click", () => sender.send("home", { axis }));
    return servoButtons(axis, ["enable", "disable", "reset"], strings, sender).append(home);
  }

  private jogRow(): JQuery {
    const { settings } = this;
    const { sender, strings } = this.services;
    const { name: axis, unit } = settings;
    const size = textInput(strings.text("axis.stepSize", { unit })).val(defaultStep(settings));
    const step = (key: string, sign: number): JQuery =>
      iconButton(sign > 0 ? "plus" : "minus", strings.text(`axis.${key}`)).on("click", () => {
        const value = this.read(STEP, size);
        if (value === undefined) return;
        sender.send("move", { axis, mode: "relative", position: sign * value, speed: this.moveSpeed });
      });
    const jog = (key: string, sign: number): JQuery =>
      holdToJog(
        iconButton(sign > 0 ? "forward" : "backward", strings.text(`axis.${key}`)),
        sender,
        axis,
        () => sign * this.moveSpeed,
      );
    return create("buttons").append(
      jog("jogDown", -1),
      step("stepDown", -1),
      this.numberBox("axis.step", size),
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
