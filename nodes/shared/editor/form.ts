// A node's edit form, built from its spec. A node's `extras` function receives this object.
import type { AxisSettings } from "../../../lib/contract/card-fields";
import { isBlank, type Field, type Fields, type ValuesOf } from "../../../lib/contract/fields";
import type { NodeSpec } from "../spec";
import { axesNamed, axesOfMachine, commonSetting, type MachineAxis } from "./card-axes";
import { namesOfMachine } from "./card-names";
import { credentialRow } from "./credentials";
import { nameProblem, namesFor } from "./field-names";
import type { PickerItem } from "./picker";
import { RED, type EditorNode, type Saved } from "./red";
import { collapsible, rounded, Row } from "./row";
import { Strings } from "./strings";
import { Suggestions } from "./suggestions";
import { literalType, TypedField, type FieldOptions } from "./typed-field";
import { earlierChoices, readAll, sourceOf, textOf, type FieldStates } from "./values";

/** The value of the last option that Node-RED adds to the list of cards. */
const NO_CARD = "_ADD_";

/** A machine may have a hundred of these names, so they are suggested in a list. */
const SUGGESTED_KINDS: readonly string[] = ["condition", "input", "inputs", "output"];
/** Up to this many names of inputs or outputs also get a button each. */
const MAX_NAME_BUTTONS = 12;

const DEFAULT_OPTIONS: Readonly<Record<string, FieldOptions>> = {
  speed: { axisDefault: "speed" },
  accel: { axisDefault: "accel", advanced: true },
  decel: { axisDefault: "accel", advanced: true },
  profile: { advanced: true },
  whenBusy: { advanced: true },
};

export interface FormOptions<F extends Fields> {
  readonly fields?: { readonly [Name in keyof F]?: FieldOptions };
  /** Secrets, which Node-RED keeps out of the flow. */
  readonly credentials?: Fields;
  /**
   * Checks the fields against each other. An empty field is undefined, and a dynamic one is left out.
   * Returns the string key of an error message for each invalid field.
   */
  check?(values: Partial<ValuesOf<F>>): { readonly [Name in keyof F]?: string };
}

/** Validates each of a node's fields, the names in them, and then their combination. */
export function readNode<F extends Fields>(
  fields: F,
  options: FormOptions<F>,
  saved: Saved,
  strings: Strings,
): FieldStates {
  const states = { ...readAll(fields, saved, (name) => strings.label(name)) };
  for (const [name, field] of Object.entries(fields)) {
    const state = states[name];
    const problem = nameProblem(name, field, state?.value, saved.card);
    if (state && problem) states[name] = { ...state, problem: `${strings.label(name)}: ${problem}` };
  }
  const known = Object.entries(states).filter(([, { isDynamic }]) => !isDynamic);
  const values = Object.fromEntries(known.map(([name, { value }]) => [name, value]));
  for (const [name, key] of Object.entries(options.check?.(values as Partial<ValuesOf<F>>) ?? {})) {
    const state = states[name];
    if (state && typeof key === "string")
      states[name] = { ...state, problem: state.problem ?? strings.text(key, values) };
  }
  return states;
}

export class Form<F extends Fields = Fields> {
  readonly element = $("#dialog-form .m114-form");
  readonly strings: Strings;
  private readonly draft: Saved = {};
  private readonly controls = new Map<string, TypedField>();
  private readonly cardPicker = $("#node-input-card");
  private readonly more: JQuery;
  private readonly changeListeners: (() => void)[] = [];
  private readonly closeListeners: (() => void)[] = [];
  private states: FieldStates = {};

  constructor(
    readonly node: EditorNode,
    private readonly spec: NodeSpec<F>,
    private readonly options: FormOptions<F>,
  ) {
    const { draft } = this;
    const strings = (this.strings = new Strings(node));
    this.more = collapsible(strings.text("form.more")).appendTo(this.element);
    for (const [name, field] of Object.entries(spec.fields)) {
      for (const key of [name, `${name}Type`]) draft[key] = node[key];
      const merged = { atStart: spec.inputs === 0, ...DEFAULT_OPTIONS[name], ...options.fields?.[name] };
      const row = new Row(name, strings);
      if (merged.advanced) this.more.append(row.element);
      else this.more.before(row.element);
      this.controls.set(name, new TypedField(row, field, merged, draft, strings, () => this.refresh()));
      this.suggestNames(this.control(name));
    }
    for (const [name, field] of Object.entries(options.credentials ?? {})) {
      this.more.before(credentialRow(node, name, field, strings).element);
    }
    this.selectOnlyCard();
    this.cardPicker.on("change", () => this.refresh());
    this.refresh();
    const startsOpen = [...this.controls.values()].some((control) => this.hasAdvancedValue(control));
    this.more.prop("open", startsOpen);
  }

  /** The id of the chosen card. */
  get cardId(): string {
    return textOf(this.cardPicker.val());
  }

  /** The axes that the `axis` field names, as far as they are known. */
  get axes(): AxisSettings[] {
    return axesNamed(axesOfMachine(this.cardId), this.states.axis?.value);
  }

  /** The values that are known before the flow runs. */
  get values(): Saved {
    return Object.fromEntries(Object.entries(this.states).map(([name, { value }]) => [name, value]));
  }

  /** Whether a field's value comes from a message, a context or the environment. */
  isDynamic(name: keyof F & string): boolean {
    return this.states[name]?.isDynamic === true;
  }

  get isValid(): boolean {
    return Object.values(this.states).every(({ problem }) => problem === undefined);
  }

  row(name: keyof F & string): Row {
    return this.control(name).row;
  }

  /** A field's value, or undefined if the field is invalid, does not apply or is dynamic. */
  value<Name extends keyof F & string>(name: Name): ReturnType<F[Name]["read"]> | undefined {
    return this.states[name]?.value as ReturnType<F[Name]["read"]> | undefined;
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

  private selectOnlyCard(): void {
    const cards = this.cardPicker.children(`option:not([value="${NO_CARD}"])`);
    if (isBlank(this.node.card) && cards.length === 1) this.cardPicker.val(textOf(cards.val()));
  }

  private control(name: string): TypedField {
    const control = this.controls.get(name);
    if (!control) throw new Error(`${this.spec.type} has no field ${name}.`);
    return control;
  }

  /** Whether a field under "More settings" differs from its default, so the section should start open. */
  private hasAdvancedValue({ row, field, options }: TypedField): boolean {
    const { applies, value, problem, isDynamic } = this.states[row.name] ?? {};
    if (!options.advanced || applies === "no") return false;
    const isSet = !isBlank(this.draft[row.name]) && textOf(value) !== textOf(field.traits.fallback);
    return isSet || isDynamic === true || problem !== undefined;
  }

  private refresh(): void {
    const { strings } = this;
    const saved = { ...this.draft, card: this.cardId };
    const states = (this.states = readNode(this.spec.fields, this.options, saved, strings));
    const machineAxes = axesOfMachine(this.cardId);
    const named = this.axes;
    const axes = named.length > 0 ? named : machineAxes;
    for (const [name, control] of this.controls) {
      const state = states[name] ?? { applies: "no" };
      control.row.show(state, {
        unit: commonSetting(axes, "unit"),
        variants: earlierChoices(this.spec.fields, name, states),
      });
      control.setSuggestions(this.placeholder(control, axes), this.pickerItems(control, machineAxes));
    }
    this.more.prop("hidden", this.more.children(".m114-row:not([hidden])").length === 0);
    for (const listener of this.changeListeners) listener();
  }

  private placeholder({ row, field, options }: TypedField, axes: readonly AxisSettings[]): string {
    const custom = this.strings.optional(`field.${row.name}.placeholder`);
    if (custom || !options.axisDefault) return custom || textOf(field.traits.fallback);
    const value = commonSetting(axes, options.axisDefault);
    return this.strings.text(value === undefined ? "form.axisOwn" : "form.axisValue", {
      value: rounded(value),
    });
  }

  private pickerItems(
    { row, field, options }: TypedField,
    machineAxes: readonly MachineAxis[],
  ): PickerItem[] {
    const { kind, choices = [] } = field.traits;
    if (kind === "data" || kind === "inputs" || kind === "input" || kind === "output") {
      const labelOf = (choice: string | number): string =>
        typeof choice === "number" && kind !== "data"
          ? String(choice)
          : this.strings.choice(row.name, choice);
      const names = kind === "data" ? [] : this.namesFor(field);
      return [
        ...choices.map((choice) => ({ value: String(choice), label: labelOf(choice) })),
        ...(names.length > MAX_NAME_BUTTONS ? [] : names).map((name) => ({ value: name, label: name })),
      ];
    }
    if (kind !== "axis" && kind !== "axes") return [];
    const items = machineAxes.map(({ name, index, isOnOtherCard }) => ({
      value: name,
      label: name,
      alias: isOnOtherCard ? undefined : String(index),
    }));
    if (kind === "axis" || options.all === false) return items;
    return [...items, { value: "all", label: this.strings.text("form.allAxes") }];
  }

  private namesFor(field: Field<unknown>): string[] {
    return namesFor(field, namesOfMachine(RED.nodes.node(this.cardId)).names);
  }

  private suggestNames({ row, field }: TypedField): void {
    const box = row.control.find<HTMLInputElement>(".red-ui-typedInput-input")[0];
    const isLiteral = (): boolean => sourceOf(this.draft, row.name) === undefined;
    if (box && SUGGESTED_KINDS.includes(field.traits.kind))
      new Suggestions(box, () => (isLiteral() ? this.namesFor(field) : []));
  }
}
