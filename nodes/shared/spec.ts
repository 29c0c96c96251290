import { number, oneOf, type Field, type Fields } from "../../lib/contract/fields";

/** Describes a node to both the runtime and the editor. Each field may be a literal or a typed input. */
export interface NodeSpec<F extends Fields = Fields> {
  readonly type: `m114-${string}`;
  readonly inputs?: 0 | 1;
  /** The outputs' names, which are keys into the strings. */
  readonly outputs: readonly string[];
  readonly fields: F;
}

export const MOVING_OUTPUTS = ["done", "aborted"] as const;

/** Empty means the speed in the axis's settings. */
export const speed = number({ above: 0 }).optional();

export const RAMP_FIELDS = {
  accel: number({ above: 0 }).optional(),
  decel: number({ above: 0 }).optional(),
  profile: oneOf("trapezoid", "s-curve").default("trapezoid"),
};

export const whenBusy = oneOf("queue", "replace", "refuse").default("queue");

/** The fields of a node that moves. */
export const MOTION_FIELDS = { speed, ...RAMP_FIELDS, whenBusy };

/** With one of these as its `fooType`, or with none, a field's value is the text in the form. */
export const LITERAL_TYPES: readonly string[] = ["", "num", "str", "bool"];

/** What the input type `recipe` gives this field. Undefined if the field takes no numbers. */
export function recipeGives({ traits: { kind, expects } }: Field<unknown>): "number" | "point" | undefined {
  if (expects.key === "settings.coordinates") return "point";
  const takesNumber =
    kind === "number" || expects.key === "settings.flagOrNumber" || expects.key === "settings.positions";
  return takesNumber ? "number" : undefined;
}
