import { FUNCTION_NAMES, FUNCTIONS } from "./functions";
import type { FunctionName } from "./functions";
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
