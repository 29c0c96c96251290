// Calculates an axis's pulses per unit. What is typed here is not saved.
import { integer, number, readSettings } from "../../../lib/contract/fields";
import type { Saved } from "../../shared/editor/red";
import { button, collapsible, create } from "../../shared/editor/row";
import { attempt } from "../../shared/editor/values";
import type { Strings } from "../../shared/editor/strings";
import { SettingRows } from "./setting-rows";

const positive = number({ above: 0 });
const FIELDS = {
  motorPulses: positive.optional(),
  microsteps: integer({ min: 1 }).default(1),
  motorTurns: positive.default(1),
  outputTurns: positive.default(1),
  travel: positive.optional(),
};
/** Hides floating-point noise, and is still exact over the whole range of the card's counter. */
const DIGITS = 14;

function pulsesPerUnit(draft: Saved): string | undefined {
  const given = attempt(() => readSettings(FIELDS, draft)).value;
  if (given?.motorPulses === undefined || given.travel === undefined) return undefined;
  const value =
    (given.motorPulses * given.microsteps * given.motorTurns) / (given.outputTurns * given.travel);
  return value > 0 && Number.isFinite(value) ? String(Number(value.toPrecision(DIGITS))) : undefined;
}

export class ScaleCalculator {
  readonly element: JQuery;
  private readonly draft: Saved = {};
  private readonly rows: SettingRows;
  private readonly result = create("result", "output");
  private readonly useButton: JQuery;
  private unit = "";

  constructor(
    private readonly strings: Strings,
    onUse: (pulsesPerUnit: string) => void,
  ) {
    this.rows = new SettingRows(FIELDS, this.draft, strings, () => this.refresh());
    this.useButton = button(strings.text("scale.use")).on("click", () => {
      onUse(pulsesPerUnit(this.draft) ?? "");
      this.element.prop("open", false);
    });
    // Most users never open the calculator, so its rows are built when it first opens.
    this.element = collapsible(strings.text("scale.title"))
      .addClass("m114-calculator")
      .one("toggle", () => {
        const rows = Object.entries(FIELDS).map(([name, field]) => this.rows.add(name, field).element);
        this.element.append(rows, create("control").append(this.result, this.useButton));
        this.refresh();
      });
  }

  setUnit(unit: string): void {
    this.unit = unit.trim();
    this.refresh();
  }

  private refresh(): void {
    const { strings } = this;
    const value = pulsesPerUnit(this.draft);
    const unit = this.unit || strings.text("scale.anyUnit");
    this.rows.refresh({ unit: this.unit || undefined });
    this.result.text(strings.text("scale.result", { value: value ?? "?", unit }));
    this.useButton.prop("disabled", value === undefined);
  }
}
