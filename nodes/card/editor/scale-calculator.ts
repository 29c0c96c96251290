// Works out an axis's pulses per unit. What is typed here is not saved.
import { integer, number, readSettings } from "../../../lib/contract/fields";
import type { Saved } from "../../shared/editor/red";
import { button, fold, part } from "../../shared/editor/row";
import { attempt } from "../../shared/editor/values";
import type { Words } from "../../shared/editor/words";
import { SettingRows } from "./setting-rows";

const positive = number({ above: 0 });
const FIELDS = {
  motorPulses: positive.optional(),
  microsteps: integer({ min: 1 }).default(1),
  motorTurns: positive.default(1),
  outputTurns: positive.default(1),
  travel: positive.optional(),
};
/** Drops the tail of a binary fraction, and is still exact over the whole of the card's counter. */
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
  private readonly result = part("result", "output");
  private readonly use: JQuery;
  private unit = "";

  constructor(
    private readonly words: Words,
    take: (pulsesPerUnit: string) => void,
  ) {
    this.rows = new SettingRows(FIELDS, this.draft, words, () => this.refresh());
    this.use = button(words.text("scale.use")).on("click", () => {
      take(pulsesPerUnit(this.draft) ?? "");
      this.element.prop("open", false);
    });
    // Most users never open it, so its rows are made when one does.
    this.element = fold(words.text("scale.title"))
      .addClass("m114-calculator")
      .one("toggle", () => {
        const rows = Object.entries(FIELDS).map(([name, field]) => this.rows.add(name, field).element);
        this.element.append(rows, part("control").append(this.result, this.use));
        this.refresh();
      });
  }

  setUnit(unit: string): void {
    this.unit = unit.trim();
    this.refresh();
  }

  private refresh(): void {
    const { words } = this;
    const value = pulsesPerUnit(this.draft);
    const unit = this.unit || words.text("scale.anyUnit");
    this.rows.refresh({ unit: this.unit || undefined });
    this.result.text(words.text("scale.result", { value: value ?? "?", unit }));
    this.use.prop("disabled", value === undefined);
  }
}
