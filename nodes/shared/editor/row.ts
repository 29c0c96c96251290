// The layout that all forms share. Text only ever goes in as text.
import type { Reading } from "./values";
import { textOf } from "./values";
import type { Words } from "./words";

let rowsMade = 0;

export function part(name: string, tag = "div"): JQuery {
  return $(document.createElement(tag)).addClass(`m114-${name}`);
}

export function button(label: string): JQuery {
  return $('<button type="button" class="red-ui-button">').text(label);
}

/** A line under a control, which takes no room while it is empty. */
export function problemLine(): JQuery {
  return part("problem").attr("role", "alert");
}

/** A group of rows that can be folded away. */
export function fold(title: string): JQuery {
  return part("fold", "details").append($("<summary>").text(title));
}

/** Enough digits for a setting, without the tail of a binary fraction. */
export function rounded(value: unknown): string {
  return textOf(typeof value === "number" ? Number(value.toPrecision(6)) : value);
}

/** The fewest decimals that still tell each pulse from the next. */
export function positionText(position: number, pulsesPerUnit: number): string {
  const decimals = Math.min(Math.max(Math.ceil(Math.log10(pulsesPerUnit)), 0), 12);
  return position.toFixed(decimals);
}

interface RowState {
  /** The axis's unit. */
  readonly unit?: string;
  /** Values of other fields, for which this one may have other strings. */
  readonly variants?: readonly string[];
  readonly warning?: string;
}

/** A label, a control and its unit, with a hint and a problem below. */
export class Row {
  readonly element = part("row");
  /** Holds the control, and any button beside it. */
  readonly control = part("control");
  /** Holds further widgets, under the control. */
  readonly below = part("below");
  private readonly id = `m114-row-${++rowsMade}`;
  private readonly label = $("<label>").attr({ id: `${this.id}-label`, for: this.id });
  private readonly unit = part("unit", "span");
  private readonly hint = part("hint");
  private readonly problem = problemLine();

  constructor(
    readonly name: string,
    private readonly words: Words,
  ) {
    this.element
      .attr("data-field", name)
      .append(this.label, this.control.append(this.unit), this.below, this.hint, this.problem);
  }

  /** Puts the control in its place. */
  hold(input: JQuery, id = this.id): void {
    this.label.attr("for", id);
    this.unit.before(input.attr("id", id));
  }

  /** Ties the label to an input that a widget made. */
  labels(input: JQuery): void {
    input.attr("aria-labelledby", `${this.id}-label`);
    this.label.on("click", () => input.trigger("focus"));
  }

  show({ applies, value, problem }: Reading, { unit, variants = [], warning = "" }: RowState = {}): void {
    const { name, words } = this;
    const keys = (key: string): string[] => [
      ...variants.map((variant) => `field.${name}.when.${variant}.${key}`),
      `field.${name}.${key}`,
    ];
    const about = /^[\w.-]+$/.test(textOf(value)) ? [`field.${name}.about.${textOf(value)}`] : [];
    this.element.prop("hidden", applies === "no").toggleClass("m114-invalid", problem !== undefined);
    this.label.text(words.text(keys("label")));
    this.unit.text(words.optional(keys("unit"), { unit: unit ?? words.text("form.anyUnit") }));
    this.hint.text(words.optional([...about, ...keys("hint")]));
    this.problem.text(problem ?? warning);
  }
}
