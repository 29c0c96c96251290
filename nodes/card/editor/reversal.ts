// Reverses an axis. The pulses and the encoder must turn round together, or the encoder would count backwards.
import { AXIS_FIELDS, CARD_FIELDS, type AxisSettings } from "../../../lib/contract/card-fields";
import type { Saved } from "../../shared/editor/red";
import { button, create } from "../../shared/editor/row";
import type { Strings } from "../../shared/editor/strings";
import { readAll, type FieldStates } from "../../shared/editor/values";
import type { SettingRows } from "./setting-rows";

type PulseMode = AxisSettings["pulseMode"];

/** The second of each pair runs the other way. The two CW/CCW modes differ only in their edge. */
const OPPOSITES: readonly (readonly [PulseMode, PulseMode])[] = [
  ["step-falling-high", "step-falling-low"],
  ["step-rising-high", "step-rising-low"],
  ["quadrature-a", "quadrature-b"],
];
const CHECKS = ["limits", "homing", "positions", "slowly"];

export class Reversal {
  readonly button: JQuery;
  readonly note = create("note").attr("role", "status");

  constructor(
    private readonly axis: { readonly draft: Saved; readonly rows: SettingRows },
    private readonly card: { readonly draft: Saved; readonly rows: SettingRows },
    private readonly strings: Strings,
  ) {
    this.button = button(strings.text("reverse.button")).on("click", () => {
      this.reverse();
      this.note[0]?.scrollIntoView({ block: "nearest" });
    });
  }

  private reverse(): void {
    const { axis, strings } = this;
    const card = readAll(CARD_FIELDS, this.card.draft, String);
    const { pulseMode, encoderReversed } = readAll(AXIS_FIELDS, axis.draft, String);
    const opposite = OPPOSITES.find((pair) => pair.includes(pulseMode?.value as PulseMode))?.find(
      (mode) => mode !== pulseMode?.value,
    );
    if (card.iniFile?.value !== undefined || card.iniFile?.isDynamic) return this.say("iniFile");
    if (pulseMode?.value === undefined || encoderReversed?.value === undefined) return this.say("unknown");
    if (!opposite) return this.say("cwCcw");

    const isReversed = !encoderReversed.value;
    axis.rows.set("pulseMode", opposite);
    axis.rows.set("encoderReversed", isReversed);
    this.say(isReversed ? "doneOn" : "doneOff", { mode: strings.choice("pulseMode", opposite) });
    this.note.append($("<ul>").append(CHECKS.map((key) => $("<li>").text(strings.text(`reverse.${key}`)))));
    if (opposite !== AXIS_FIELDS.pulseMode.traits.fallback || isReversed) this.offerWiring(card);
  }

  private say(key: string, values?: Saved): void {
    this.note.empty().append($("<div>").text(this.strings.text(`reverse.${key}`, values)));
  }

  /** Only an offer: the other wiring also hides every wrong signal logic, which the user may want to see. */
  private offerWiring({ backend, wiring }: FieldStates): void {
    const { strings } = this;
    if (backend?.value !== "simulator" || wiring?.value !== "standard") return;
    const offer = create("offer").text(strings.text("reverse.simulator"));
    const accept = button(strings.text("reverse.rewire")).on("click", () => {
      this.card.rows.set("wiring", "as-set");
      offer.text(strings.text("reverse.rewired"));
      this.button.trigger("focus");
    });
    this.note.append(offer.append(accept));
  }
}
