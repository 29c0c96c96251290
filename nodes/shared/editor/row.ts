// The layout that all forms share. Text is never inserted as HTML.
import { textOf, type FieldState } from "./values";
import type { Strings } from "./strings";

let rowCount = 0;

export function create(name: string, tag = "div"): JQuery {
  return $(document.createElement(tag)).addClass(`m114-${name}`);
}

export function button(label: string): JQuery {
  return $('<button type="button" class="red-ui-button">').text(label);
}

/** `icon` is a name from Font Awesome 4. */
export function iconButton(icon: string, label: string): JQuery {
  return create("icon-button", "button")
    .attr({ type: "button", title: label, "aria-label": label })
    .append($(`<i class="fa fa-${icon}" aria-hidden="true">`));
}

/** An error message under a control. It is hidden while empty. */
export function problemLine(): JQuery {
  return create("problem").attr("role", "alert");
}

/** A section that the user can expand and collapse. */
export function collapsible(title: string): JQuery {
  return create("collapsible", "details").append($("<summary>").text(title));
}

/** Rounds to six digits, which hides floating-point noise. */
export function rounded(value: unknown): string {
  return textOf(typeof value === "number" ? Number(value.toPrecision(6)) : value);
}

/** Formats a position with just enough decimals to show a single pulse. */
export function positionText(position: number, pulsesPerUnit: number): string {
  const decimals = Math.min(Math.max(Math.ceil(Math.log10(pulsesPerUnit)), 0), 12);
  return position.toFixed(decimals);
}

interface RowState {
  /** The axis's unit. */
  readonly unit?: string;
  /** The values of earlier choice fields, which may select another label, unit or hint. */
  readonly variants?: readonly string[];
}

/** A label, a control and its unit, with a hint and a problem below. */
export class Row {
  readonly element = create("row");
  /** Holds the control, and any button beside it. */
  readonly control = create("control");
  /** Holds further widgets, under the control. */
  readonly below = create("below");
  private readonly id = `m114-row-${++rowCount}`;
  private readonly label = $("<label>").attr({ id: `${this.id}-label`, for: this.id });
  private readonly unit = create("unit", "span");
  private readonly hint = create("hint");
  private readonly problem = problemLine();

  constructor(
    readonly name: string,
    private readonly strings: Strings,
  ) {
    this.element
      .attr("data-field", name)
      .append(this.label, this.control.append(this.unit), this.below, this.hint, this.problem);
  }

  setInput(input: JQuery, id = this.id): void {
    this.label.attr("for", id);
    this.unit.before(input.attr("id", id));
  }

  /** Connects the label to an input that a jQuery widget created. */
  labelInput(input: JQuery): void {
    input.attr("aria-labelledby", `${this.id}-label`);
    this.label.on("click", () => input.trigger("focus"));
  }

  show({ applies, value, problem }: FieldState, { unit, variants = [] }: RowState = {}): void {
    const { name, strings } = this;
    const keys = (key: string): string[] => [
      ...variants.map((variant) => `field.${name}.when.${variant}.${key}`),
      `field.${name}.${key}`,
    ];
    const valueHint = /^[\w.-]+$/.test(textOf(value)) ? [`field.${name}.about.${textOf(value)}`] : [];
    this.element.prop("hidden", applies === "no").toggleClass("m114-invalid", problem !== undefined);
    this.label.text(strings.text(keys("label")));
    this.unit.text(strings.optional(keys("unit"), { unit: unit ?? strings.text("form.anyUnit") }));
    this.hint.text(strings.optional([...valueHint, ...keys("hint")]));
    this.problem.text(problem ?? "");
  }
}
