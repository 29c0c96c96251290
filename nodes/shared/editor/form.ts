// A node's open form, made from its spec. This is also what a node's `extras` work with.
import { isAll } from "../../../lib/contract/axis-keys";
import type { AxisSettings } from "../../../lib/contract/card-fields";
import { isBlank, type Fields, type ValuesOf } from "../../../lib/contract/fields";
import type { NodeSpec } from "../spec";
import { axesNamed, axesOfCard, common, findAxis, knowsAllAxes } from "./card-axes";
import { credentialRow } from "./credentials";
import type { Pick } from "./picker";
import type { EditorNode, Saved } from "./red";
import { fold, rounded, Row } from "./row";
import { literalType, TypedField, type FieldOptions } from "./typed-field";
import { earlierChoices, readAll, textOf, type Readings } from "./values";
import { Words } from "./words";

/** The value of the editor's own last entry in the list of cards. */
const NO_CARD = "_ADD_";

const USUAL_OPTIONS: Readonly<Record<string, FieldOptions>> = {
  speed: { own: "speed" },
  accel: { own: "accel", folded: true },
  decel: { own: "accel", folded: true },
  profile: { folded: true },
  whenBusy: { folded: true },
};

export interface FormOptions<F extends Fields> {
  readonly fields?: { readonly [Name in keyof F]?: FieldOptions };
  /** Secrets, which Node-RED keeps out of the flow. */
  readonly credentials?: Fields;
  /**
   * Judges how the fields go together, from the values that are known before the flow runs.
   * An empty field is undefined, and one that comes later is left out. Gives the key of a string for each field that is at fault.
   */
  check?(values: Partial<ValuesOf<F>>): { readonly [Name in keyof F]?: string };
}

/** Reads a node's fields, each by itself and then together. */
export function readNode<F extends Fields>(
  fields: F,
  options: FormOptions<F>,
  saved: Saved,
  words: Words,
): Readings {
  const readings = { ...readAll(fields, saved, (name) => words.label(name)) };
  const known = Object.entries(readings).filter(([, { comesLater }]) => !comesLater);
  const values = Object.fromEntries(known.map(([name, { value }]) => [name, value]));
  for (const [name, key] of Object.entries(options.check?.(values as Partial<ValuesOf<F>>) ?? {})) {
    const reading = readings[name];
    if (reading && typeof key === "string")
      readings[name] = { ...reading, problem: reading.problem ?? words.text(key, values) };
  }
  return readings;
}

export class Form<F extends Fields = Fields> {
  readonly element = $("#dialog-form .m114-form");
  readonly words: Words;
  private readonly draft: Saved = {};
  private readonly controls = new Map<string, TypedField>();
  private readonly cardPicker = $("#node-input-card");
  private readonly more: JQuery;
  private readonly changeListeners: (() => void)[] = [];
  private readonly closeListeners: (() => void)[] = [];
  private readings: Readings = {};

  constructor(
    readonly node: EditorNode,
    private readonly spec: NodeSpec<F>,
    private readonly options: FormOptions<F>,
  ) {
    const { draft } = this;
    const words = (this.words = new Words(node));
    this.more = fold(words.text("form.more")).appendTo(this.element);
    for (const [name, field] of Object.entries(spec.fields)) {
      for (const key of [name, `${name}Type`]) draft[key] = node[key];
      const own = { atStart: spec.inputs === 0, ...USUAL_OPTIONS[name], ...options.fields?.[name] };
      const row = new Row(name, words);
      if (own.folded) this.more.append(row.element);
      else this.more.before(row.element);
      this.controls.set(name, new TypedField(row, field, own, draft, words, () => this.refresh()));
    }
    for (const [name, field] of Object.entries(options.credentials ?? {})) {
      this.more.before(credentialRow(node, name, field, words).element);
    }
    this.offerOnlyCard();
    this.cardPicker.on("change", () => this.refresh());
    this.refresh();
    this.more.prop(
      "open",
      [...this.controls.values()].some((control) => this.hidesSomething(control)),
    );
  }

  /** The id of the chosen card. */
  get cardId(): string {
    return textOf(this.cardPicker.val());
  }

  /** The axes that the `axis` field names, as far as they are known. */
  get axes(): AxisSettings[] {
    return axesNamed(axesOfCard(this.cardId), this.readings.axis?.value);
  }

  /** The fields that are known before the flow runs. */
  get values(): Saved {
    return Object.fromEntries(Object.entries(this.readings).map(([name, { value }]) => [name, value]));
  }

  /** Whether a field's value comes from a message, a context or the environment. */
  comesLater(name: keyof F & string): boolean {
    return this.readings[name]?.comesLater === true;
  }

  get isSound(): boolean {
    return Object.values(this.readings).every(({ problem }) => problem === undefined);
  }

  row(name: keyof F & string): Row {
    return this.control(name).row;
  }

  /** A field's value, or nothing if it is faulty, does not apply, or is not known until the flow runs. */
  value<Name extends keyof F & string>(name: Name): ReturnType<F[Name]["read"]> | undefined {
    return this.readings[name]?.value as ReturnType<F[Name]["read"]> | undefined;
  }

  /** Enters a value as the user would. Without a type it is a literal. */
  set(name: keyof F & string, value: unknown, type?: string): void {
    const control = this.control(name);
    this.draft[name] = value;
    this.draft[`${name}Type`] = type ?? literalType(control.field);
    control.load();
    this.refresh();
  }

  /** Calls the listener now, and after each change of a field or of the card. */
  onChange(listener: () => void): void {
    this.changeListeners.push(listener);
    listener();
  }

  onClose(listener: () => void): void {
    this.closeListeners.push(listener);
  }

  save(): void {
    Object.assign(this.node, this.draft);
  }

  close(): void {
    for (const listener of this.closeListeners) listener();
  }

  private offerOnlyCard(): void {
    const cards = this.cardPicker.children(`option:not([value="${NO_CARD}"])`);
    if (isBlank(this.node.card) && cards.length === 1) this.cardPicker.val(textOf(cards.val()));
  }

  private control(name: string): TypedField {
    const control = this.controls.get(name);
    if (!control) throw new Error(`${this.spec.type} has no field ${name}.`);
    return control;
  }

  /** Whether a folded field holds anything but its default. */
  private hidesSomething({ row, field, options }: TypedField): boolean {
    const { applies, value, problem, comesLater } = this.readings[row.name] ?? {};
    if (!options.folded || applies === "no") return false;
    const isSet = !isBlank(this.draft[row.name]) && textOf(value) !== textOf(field.traits.fallback);
    return isSet || comesLater === true || problem !== undefined;
  }

  private refresh(): void {
    const { words } = this;
    const readings = (this.readings = readNode(this.spec.fields, this.options, this.draft, words));
    const cardAxes = axesOfCard(this.cardId);
    const named = this.axes;
    const axes = named.length > 0 ? named : cardAxes;
    for (const [name, control] of this.controls) {
      const reading = readings[name] ?? { applies: "no" };
      control.row.show(reading, {
        unit: common(axes, "unit"),
        variants: earlierChoices(this.spec.fields, name, readings),
        warning: this.strayAxisWarning(control, reading.value, cardAxes),
      });
      control.offer(this.placeholder(control, axes), this.picks(control, cardAxes));
    }
    this.more.prop("hidden", this.more.children(".m114-row:not([hidden])").length === 0);
    for (const listener of this.changeListeners) listener();
  }

  private placeholder({ row, field, options }: TypedField, axes: readonly AxisSettings[]): string {
    const written = this.words.optional(`field.${row.name}.placeholder`);
    if (written || !options.own) return written || textOf(field.traits.fallback);
    const value = common(axes, options.own);
    return this.words.text(value === undefined ? "form.axisOwn" : "form.axisValue", {
      value: rounded(value),
    });
  }

  private picks({ row, field, options }: TypedField, cardAxes: readonly AxisSettings[]): Pick[] {
    const { kind, choices = [] } = field.traits;
    if (kind === "data") {
      return choices.map((choice) => ({ value: String(choice), label: this.words.choice(row.name, choice) }));
    }
    if (kind !== "axis" && kind !== "axes") return [];
    const picks = cardAxes.map(({ name, index }) => ({ value: name, label: name, alias: String(index) }));
    if (kind === "axis" || options.all === false) return picks;
    return [...picks, { value: "all", label: this.words.text("form.allAxes") }];
  }

  /** Only a warning: the axis may be added to the card afterwards. */
  private strayAxisWarning({ field }: TypedField, value: unknown, cardAxes: readonly AxisSettings[]): string {
    const { kind } = field.traits;
    if ((kind !== "axis" && kind !== "axes") || value === undefined || !knowsAllAxes(this.cardId)) return "";
    const stray = [value]
      .flat()
      .map(textOf)
      .find((word) => !(kind === "axes" && isAll(word)) && !findAxis(cardAxes, word));
    return stray === undefined ? "" : this.words.text("form.strayAxis", { axis: stray });
  }
}
