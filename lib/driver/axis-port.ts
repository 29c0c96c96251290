import { FUNCTION_NAMES, FUNCTIONS, type FunctionName } from "./functions";
import type { Calls, Library, UntypedCall } from "./library";
import { inputsOf } from "./parameters";

export type AxisFunctionName = {
  [Name in FunctionName]: (typeof FUNCTIONS)[Name]["parameters"] extends [
    unknown,
    { name: "axis" },
    ...unknown[],
  ]
    ? Name
    : never;
}[FunctionName];

/** The functions that address one axis, with the card and the axis filled in. */
export type AxisPort = {
  [Name in AxisFunctionName]: Calls[Name] extends (
    card: number,
    axis: number,
    ...rest: infer Rest
  ) => infer Result
    ? (...rest: Rest) => Result
    : never;
};

/** What the card's chip has for an axis beside its motor: comparators, a latch, interrupts and two more counters. */
export type AxisChip = Pick<
  AxisPort,
  | Extract<AxisFunctionName, `${string}_${"comparator" | "general_counter" | "error_counter"}`>
  | "set_trigger_type"
  | "get_trigger_available_buffer"
  | "get_latch_data"
  | "set_int_factor"
  | "get_int_status"
  | "get_axis_parameter"
>;

export function axisPort(library: Library, card: number, axis: number): AxisPort {
  const names = FUNCTION_NAMES.filter((name) => FUNCTIONS[name].parameters.at(1)?.name === "axis");
  const calls = names.map((name) => [
    name,
    inputsOf(FUNCTIONS[name]).length === 2
      ? library.prepare(name, card, axis)
      : (library[name] as UntypedCall).bind(undefined, card, axis),
  ]);
  return Object.fromEntries(calls) as AxisPort;
}
