// The form is made from the function table: a list of its functions, and a text box for each input of the chosen one.
import { integer, number } from "../../lib/contract/fields";
import { findRawFunction, RAW_FUNCTIONS, type RawFunction } from "../../lib/contract/raw-functions";
import type { Form } from "../shared/editor/form";
import { nodeEditor } from "../shared/editor/node-editor";
import { create } from "../shared/editor/row";
import { attempt, textOf } from "../shared/editor/values";
import { argumentList, argumentsFor } from "./arguments";
import { spec } from "./spec";

type CallForm = Form<typeof spec.fields>;
type Input = RawFunction["inputs"][number];

function accepts({ type, min, max, length }: Input, value: unknown): boolean {
  if (type === "str") return typeof value === "string" && value !== "";
  const field = (type === "f32" ? number : integer)({ min, max });
  const hasShape = Array.isArray(value)
    ? typeof length === "string" || value.length === length
    : length === undefined;
  return hasShape && [value].flat().every((one) => !attempt(() => field.read("", one)).problem);
}

/** Text that is not a number is kept as typed, so that validation reports it. */
function valueOf({ type, length }: Input, text: string): unknown {
  const read = (word: string): unknown => attempt(() => number().read("", word)).value ?? word;
  return type === "str" ? text : length === undefined ? read(text) : text.split(",").map(read);
}

function describe({ strings }: CallForm, raw: RawFunction): string {
  if (raw.changes) return strings.text("call.changes");
  return strings.text("call.reads", { answers: raw.answers.join(", ") });
}

class InputBoxes {
  private readonly element = $("<div>");
  private readonly description = create("hint");
  private boxes: { input: Input; box: JQuery; row: JQuery }[] = [];
  private shown: RawFunction | undefined;
  private isTyping = false;

  constructor(private readonly form: CallForm) {
    form.row("function").below.append(this.description);
    form.row("args").element.before(this.element);
  }

  refresh(): void {
    const { form } = this;
    const found = findRawFunction(form.value("function") ?? "");
    const raw = found?.barred ? undefined : found;
    if (raw !== this.shown) this.draw(raw);
    this.description.text(raw ? describe(form, raw) : "");
    // Arguments that come from a message have no boxes.
    const source = String(form.row("args").control.children("input").typedInput("type"));
    this.element.prop("hidden", source !== "str" && source !== "json");
    const list = attempt(() => argumentList(form.value("args"))).value ?? [];
    for (const [index, { input, box, row }] of this.boxes.entries()) {
      if (!this.isTyping) box.val([list[index]].flat().map(textOf).join(", "));
      row.toggleClass("m114-invalid", !accepts(input, list[index]));
    }
  }

  private draw(raw: RawFunction | undefined): void {
    const { strings } = this.form;
    this.shown = raw;
    this.boxes = (raw?.inputs ?? []).map((input) => {
      const { name, type, min, max, length } = input;
      const id = `m114-call-${name}`;
      const kind = type === "str" ? "text" : length === undefined ? "range" : "list";
      const box = $('<input type="text">')
        .attr("id", id)
        .on("input", () => this.store());
      const range = create("unit", "span")
        .css("width", 190)
        .text(strings.text(`call.${kind}`, { min, max, length }));
      const row = create("row").append(
        $("<label>").attr("for", id).text(name),
        create("control").append(box, range),
      );
      return { input, box, row };
    });
    this.element.empty().append(this.boxes.map(({ row }) => row));
  }

  private store(): void {
    this.isTyping = true;
    this.form.set(
      "args",
      JSON.stringify(this.boxes.map(({ input, box }) => valueOf(input, textOf(box.val())))),
      "json",
    );
    this.isTyping = false;
  }
}

export default nodeEditor(spec, {
  fields: {
    function: { choices: RAW_FUNCTIONS.filter(({ barred }) => !barred).map(({ symbol }) => symbol) },
  },
  check(values) {
    if (values.function === undefined) return {};
    const raw = findRawFunction(values.function);
    if (!raw || raw.barred) return { function: "problem.function" };
    if (!("args" in values)) return {};
    const list = attempt(() => argumentsFor(raw, values.args)).value;
    return list && raw.inputs.every((input, index) => accepts(input, list[index]))
      ? {}
      : { args: "problem.args" };
  },
  extras(form) {
    const boxes = new InputBoxes(form);
    form.onChange(() => boxes.refresh());
  },
});
