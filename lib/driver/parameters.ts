// The building blocks of the function table.

const TYPE_RANGE = {
  u8: [0, 0xff],
  u16: [0, 0xffff],
  i16: [-0x8000, 0x7fff],
  u32: [0, 0xffff_ffff],
  i32: [-0x8000_0000, 0x7fff_ffff],
  f32: [-3.4e38, 3.4e38],
  f64: [-Number.MAX_VALUE, Number.MAX_VALUE],
  str: [0, 0],
} as const;

type CType = keyof typeof TYPE_RANGE;

/** `Value` is what a caller passes or gets. */
export interface Parameter<Value = unknown, Direction = "in" | "out", Name = string> {
  readonly name: Name;
  readonly type: CType;
  readonly direction: Direction;
  readonly min: number;
  readonly max: number;
  /** For an array: its length, or the name of the parameter that gives it. */
  readonly length?: number | string;
  readonly nullable?: boolean;
  /** Keys stay out of errors and records. */
  readonly secret?: boolean;
  /** Carries the type only. */
  readonly value?: Value;
}

export type In<Value = number> = Parameter<Value, "in">;
type Out<Name extends string, Value = number> = Parameter<Value, "out", Name>;

export interface FunctionSpec<Parameters = readonly Parameter[], Returns = "status" | "value"> {
  readonly parameters: Parameters;
  /** With `value`, the result is the answer, and a negative one is an error. */
  readonly returns: Returns;
  /** Whether a call changes the card or the machine. */
  readonly changes: boolean;
}

type MakeInput = <Name extends string>(
  name: Name,
  min?: number,
  max?: number,
) => Parameter<number, "in", Name>;

function input(type: CType): MakeInput {
  return (name, min = TYPE_RANGE[type][0], max = TYPE_RANGE[type][1]) => ({
    name,
    type,
    direction: "in",
    min,
    max,
  });
}

export const u8 = input("u8");
export const u16 = input("u16");
export const i16 = input("i16");
export const u32 = input("u32");
export const i32 = input("i32");
export const f32 = input("f32");

export function text(name: string): In<string> {
  return { ...input("str")(name), value: undefined };
}

/** An input that takes the codes of a value table. */
export function coded(make: typeof u8, name: string, table: Readonly<Record<string, number>>): In {
  const codes = Object.values(table);
  return make(name, Math.min(...codes), Math.max(...codes));
}

export function array(element: In, length: number | string): In<readonly number[]> {
  return { ...element, length, value: undefined };
}

export function nullable<Value>(parameter: In<Value>): In<Value | null> {
  return { ...parameter, nullable: true };
}

export function secret<P extends Parameter>(parameter: P): P {
  return { ...parameter, secret: true };
}

export function out<Name extends string>(type: CType, name: Name): Out<Name> {
  return { ...input(type)(name), name, direction: "out" };
}

export function outArray<Name extends string>(type: CType, name: Name, length: number): Out<Name, number[]> {
  return { ...out(type, name), length, value: undefined };
}

export function action<P extends Parameter[]>(...parameters: P): FunctionSpec<P, "status"> {
  return { parameters, returns: "status", changes: true };
}

export function query<P extends Parameter[]>(...parameters: P): FunctionSpec<P, "status"> {
  return { parameters, returns: "status", changes: false };
}

export function answer<P extends Parameter[]>(...parameters: P): FunctionSpec<P, "value"> {
  return { parameters, returns: "value", changes: false };
}

export function inputsOf(spec: FunctionSpec): Parameter[] {
  return spec.parameters.filter(({ direction }) => direction === "in");
}

export function outputsOf(spec: FunctionSpec): Parameter[] {
  return spec.parameters.filter(({ direction }) => direction === "out");
}
