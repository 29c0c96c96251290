// The one interface that the koffi binding and the simulator share, and the checks in front of both.
import { ArgumentError, LibraryError, MissingExportError } from "./errors";
import { FUNCTION_NAMES, FUNCTIONS, symbolOf } from "./functions";
import type { FunctionName } from "./functions";
import { inputsOf } from "./parameters";
import type { FunctionSpec, Parameter } from "./parameters";

type ValueOf<P> = P extends Parameter<infer Value> ? Value : never;
type Only<List, Direction> = List extends [infer First, ...infer Rest]
  ? First extends { direction: Direction }
    ? [First, ...Only<Rest, Direction>]
    : Only<Rest, Direction>
  : [];
type Values<List> = { [Index in keyof List]: ValueOf<List[Index]> };
type Outputs<List extends Parameter[]> = List extends []
  ? void
  : List extends [infer Single]
    ? ValueOf<Single>
    : { [P in List[number] as P["name"]]: ValueOf<P> };
type Call<Spec> =
  Spec extends FunctionSpec<infer List, infer Returns>
    ? (
        ...inputs: Values<Only<List, "in">>
      ) => Returns extends "value" ? number : Outputs<Extract<Only<List, "out">, Parameter[]>>
    : never;

/**
 * Each function takes its inputs, and gives its one output, or an object of several. An error code is thrown
 * as a LibraryError. `int_wait` blocks, so it alone runs on another thread.
 */
export type Calls = { [Name in Exclude<FunctionName, "int_wait">]: Call<(typeof FUNCTIONS)[Name]> } & {
  int_wait: (card: number, timeoutMs: number) => Promise<void>;
};

/** Finds a function, or gives undefined where the library lacks it. */
export type Backend = <Name extends FunctionName>(name: Name) => Calls[Name] | undefined;

export type Library = Calls & { has(name: FunctionName): boolean };

/** Sees each call that reached the backend, with its result or its error. */
export type CallObserver = (name: FunctionName, inputs: readonly unknown[], result: unknown) => void;

export type UntypedCall = (...inputs: unknown[]) => unknown;

function refuse(
  problem: "type" | "range",
  symbol: string,
  parameter: Parameter,
  value: unknown,
  wanted: string,
): never {
  const given = parameter.secret
    ? ""
    : `, not ${typeof value === "number" ? value : JSON.stringify(value)?.slice(0, 60)}`;
  throw new ArgumentError(problem, `${symbol}: ${parameter.name} must be ${wanted}${given}.`);
}

function checkNumber(symbol: string, parameter: Parameter, value: unknown): void {
  const whole = parameter.type !== "f32";
  if (typeof value !== "number" || !(whole ? Number.isInteger(value) : Number.isFinite(value))) {
    refuse("type", symbol, parameter, value, whole ? "a whole number" : "a number");
  }
  if (value < parameter.min || value > parameter.max) {
    refuse("range", symbol, parameter, value, `from ${parameter.min} to ${parameter.max}`);
  }
}

/** koffi checks no ranges: axis 65537 would reach the library as axis 1. */
export function checkInputs(
  symbol: string,
  parameters: readonly Parameter[],
  inputs: readonly unknown[],
): void {
  if (inputs.length !== parameters.length) {
    const names = parameters.map(({ name }) => name).join(", ");
    throw new ArgumentError(
      "type",
      `${symbol} takes ${parameters.length} inputs (${names}), not ${inputs.length}.`,
    );
  }
  let index = 0;
  for (const parameter of parameters) {
    const value = inputs[index++];
    if (parameter.type === "str") {
      if (typeof value !== "string" || value.includes("\0"))
        refuse("type", symbol, parameter, value, "a text");
    } else if (parameter.length === undefined) {
      checkNumber(symbol, parameter, value);
    } else if (value !== null || !parameter.nullable) {
      const sizeIndex = parameters.findIndex(({ name }) => name === parameter.length);
      const length = sizeIndex < 0 ? parameter.length : inputs[sizeIndex];
      if (!Array.isArray(value) || value.length !== length) {
        refuse("type", symbol, parameter, value, `a list of ${String(length)} numbers`);
      }
      for (const element of value) checkNumber(symbol, parameter, element);
    }
  }
}

function checkedCall(
  name: FunctionName,
  find: () => UntypedCall | undefined,
  observe?: CallObserver,
): UntypedCall {
  const symbol = symbolOf(name);
  const parameters = inputsOf(FUNCTIONS[name]);
  let call: UntypedCall | undefined;
  const fail = (inputs: unknown[], thrown: unknown): never => {
    const error = thrown instanceof LibraryError ? new LibraryError(thrown.code, symbol) : thrown;
    observe?.(name, inputs, error);
    throw error;
  };
  return (...inputs) => {
    checkInputs(symbol, parameters, inputs);
    call ??= find();
    if (!call) throw new MissingExportError(symbol);
    try {
      const result = call(...inputs);
      if (result instanceof Promise) return result.catch((error: unknown) => fail(inputs, error));
      observe?.(name, inputs, result);
      return result;
    } catch (error) {
      return fail(inputs, error);
    }
  };
}

/** Puts the range checks in front of a backend. Functions are looked up at their first use. */
export function checkedLibrary(backend: Backend, observe?: CallObserver): Library {
  const found = new Map<FunctionName, UntypedCall | undefined>();
  const find = (name: FunctionName): UntypedCall | undefined => {
    if (!found.has(name)) found.set(name, backend(name) as UntypedCall | undefined);
    return found.get(name);
  };
  const calls = FUNCTION_NAMES.map((name) => [name, checkedCall(name, () => find(name), observe)]);
  return { ...(Object.fromEntries(calls) as Calls), has: (name) => find(name) !== undefined };
}
