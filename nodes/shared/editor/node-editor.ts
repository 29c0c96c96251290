import type { Field, Fields } from "../../../lib/contract/fields";
import type { NodeSpec } from "../spec";
import { Form, readNode, type FormOptions } from "./form";
import { canvasLabel } from "./label";
import { CARD_TYPE, validator, type NodeDefinition, type PropertyDefinition } from "./red";
import { literalType } from "./typed-field";
import { textOf } from "./values";
import { Strings } from "./strings";

const COLOUR = "#7fb5d6";

export interface EditorOptions<F extends Fields> extends FormOptions<F> {
  /** The field whose value chooses the node's label among the `canvas` strings. */
  readonly labelBy?: keyof F & string;
  /** Adds further widgets each time the form opens. */
  readonly extras?: (form: Form<F>) => void;
}

/** In a new node, number and data fields start empty. The other fields start with their default. */
function initialValue({ traits: { kind, fallback } }: Field<unknown>): string {
  return kind === "number" || kind === "data" || kind === "inputs" ? "" : textOf(fallback);
}

function propertiesOf<F extends Fields>(
  fields: F,
  options: FormOptions<F>,
): Record<string, PropertyDefinition> {
  const properties: Record<string, PropertyDefinition> = {
    name: { value: "" },
    card: { value: "", type: CARD_TYPE, required: true },
  };
  for (const [name, field] of Object.entries(fields)) {
    properties[name] = {
      value: options.fields?.[name]?.initial ?? initialValue(field),
      validate: validator((node) => readNode(fields, options, node, new Strings(node))[name]?.problem),
    };
    properties[`${name}Type`] = { value: literalType(field) };
  }
  return properties;
}

/** Builds the definition for `RED.nodes.registerType`, with a form made from the node's spec and strings. */
export function nodeEditor<F extends Fields>(
  spec: NodeSpec<F>,
  options: EditorOptions<F> = {},
): NodeDefinition {
  let form: Form<F> | undefined;
  const close = (): void => {
    form?.close();
    form = undefined;
  };
  const secrets = Object.keys(options.credentials ?? {}).map((name) => [name, { type: "password" }]);

  return {
    category: "motion",
    color: COLOUR,
    icon: `${spec.type}.svg`,
    inputs: spec.inputs ?? 1,
    outputs: spec.outputs.length,
    defaults: propertiesOf(spec.fields, options),
    ...(secrets.length > 0 && { credentials: Object.fromEntries(secrets) as unknown }),
    paletteLabel() {
      return new Strings(this).text("name");
    },
    label() {
      return textOf(this.name) || canvasLabel(this, spec, options.labelBy);
    },
    labelStyle() {
      return this.name ? "node_label_italic" : "";
    },
    outputLabels(index: number) {
      return new Strings(this).text(`output.${spec.outputs[index]}`);
    },
    oneditprepare() {
      form = new Form(this, spec, options);
      options.extras?.(form);
    },
    oneditsave() {
      form?.save();
      close();
    },
    oneditcancel: close,
    oneditdelete: close,
  };
}
