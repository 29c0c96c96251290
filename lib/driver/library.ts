// The one interface that the koffi binding and the simulator share, and the checks in front of both.
import { ArgumentError, driverText, LibraryError, MissingExportError, type DriverText } from "./errors";
import { FUNCTION_NAMES, FUNCTIONS, symbolOf, type FunctionName } from "./functions";
import { inputsOf, type FunctionSpec, type Parameter } from "./parameters";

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

export type Library = Calls & {
  has(name: FunctionName): boolean;
  /** A call that always has this card and axis, and no other input. The two are checked only once. */
  prepare(name: FunctionName, card: number, axis: number): () => unknown;
};

/** Sees each call of one function that reached the backend, with its result or its error. */
export type Observer = (inputs: readonly unknown[], result: unknown) => void;
export type CallObserver = (name: FunctionName) => Observer;

export type UntypedCall = (...inputs: unknown[]) => unknown;

function refuse(symbol: string, parameter: Parameter, value: unknown, wanted: DriverText): never {
  const problem = wanted.key === "library.wantsRange" ? "range" : "type";
  const values = { symbol, name: parameter.name, wanted };
  if (parameter.secret) throw new ArgumentError(problem, driverText("wrongSecretInput", values));
  const given = String(typeof value === "number" ? value : JSON.stringify(value)?.slice(0, 60));
  throw new ArgumentError(problem, driverText("wrongInput", { ...values, given }));
}

function checkNumber(symbol: string, parameter: Parameter, value: unknown): void {
  const { type, min, max } = parameter;
  const whole = type !== "f32";
  if (typeof value !== "number" || !(whole ? Number.isInteger(value) : Number.isFinite(value))) {
    refuse(symbol, parameter, value, driverText(whole ? "wantsWholeNumber" : "wantsNumber"));
  }
  if (value < min || value > max) refuse(symbol, parameter, value, driverText("wantsRange", { min, max }));
}

/** koffi checks no ranges: axis 65537 would reach the library as axis 1. */
export function checkInputs(
  symbol: string,
  parameters: readonly Parameter[],
  inputs: readonly unknown[],
): void {
  if (inputs.length !== parameters.length) {
    const names = parameters.map(({ name }) => name).join(", ");
    const values = { symbol, count: parameters.length, names, given: inputs.length };
    throw new ArgumentError("type", driverText("inputCount", values));
  }
  let index = 0;
  for (const parameter of parameters) {
    const value = inputs[index++];
    if (parameter.type === "str") {
      if (typeof value !== "string" || value.includes("\0"))
        refuse(symbol, parameter, value, driverText("wantsText"));
    } else if (parameter.length === undefined) {
      checkNumber(symbol, parameter, value);
    } else if (value !== null || !parameter.nullable) {
      const sizeIndex = parameters.findIndex(({ name }) => name === parameter.length);
      const length = sizeIndex < 0 ? parameter.length : inputs[sizeIndex];
      if (!Array.isArray(value) || value.length !== length) {
        refuse(symbol, parameter, value, driverText("wantsList", { length: String(length) }));
      }
      for (const element of value) checkNumber(symbol, parameter, element);
    }
  }
}

/** One library function, with the checks of its inputs. */
class CheckedFunction {
  private readonly symbol: string;
  private readonly parameters: readonly Parameter[];
  private found: { call: UntypedCall | undefined } | undefined;

  constructor(
    private readonly name: FunctionName,
    private readonly backend: Backend,
    private readonly observe?: Observer,
  ) {
    this.symbol = symbolOf(name);
    this.parameters = inputsOf(FUNCTIONS[name]);
  }

  find(): UntypedCall | undefined {
    return (this.found ??= { call: this.backend(this.name) as UntypedCall | undefined }).call;
  }

  call(inputs: readonly unknown[]): unknown {
    const call = this.checkAndFind(inputs);
    try {
      const result = call(...inputs);
      if (result instanceof Promise) return result.catch((error: unknown) => this.fail(inputs, error));
      this.observe?.(inputs, result);
      return result;
    } catch (error) {
      return this.fail(inputs, error);
    }
  }

  /** The scan makes thousands of these calls a second, so they must not allocate memory. */
  prepare(card: number, axis: number): () => unknown {
    const inputs = [card, axis];
    let call: UntypedCall | undefined;
    return () => {
      call ??= this.checkAndFind(inputs);
      try {
        const result = call(card, axis);
        this.observe?.(inputs, result);
        return result;
      } catch (error) {
        return this.fail(inputs, error);
      }
    };
  }

  private checkAndFind(inputs: readonly unknown[]): UntypedCall {
    checkInputs(this.symbol, this.parameters, inputs);
    const call = this.find();
    if (!call) throw new MissingExportError(this.symbol);
    return call;
  }

  private fail(inputs: readonly unknown[], thrown: unknown): never {
    const error = thrown instanceof LibraryError ? new LibraryError(thrown.code, this.symbol) : thrown;
    this.observe?.(inputs, error);
    throw error;
  }
}

/** Puts the range checks in front of a backend. Functions are looked up at their first use. */
export function checkedLibrary(backend: Backend, observerOf?: CallObserver): Library {
  const functions = Object.fromEntries(
    FUNCTION_NAMES.map((name) => [name, new CheckedFunction(name, backend, observerOf?.(name))]),
  ) as Record<FunctionName, CheckedFunction>;
  const calls = FUNCTION_NAMES.map((name) => [name, (...inputs: unknown[]) => functions[name].call(inputs)]);
  return {
    ...(Object.fromEntries(calls) as Calls),
    has: (name) => functions[name].find() !== undefined,
    prepare: (name, card, axis) => functions[name].prepare(card, axis),
  };
}
