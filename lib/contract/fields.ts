// A field says once what a value may be. The runtime, the editor's validation and its forms all read it.
import * as z from "zod/mini";
import { MotionError } from "./errors";

/** Chooses a field's widget in a form. */
type FieldKind = "number" | "choice" | "flag" | "text" | "axis" | "axes" | "data";

interface FieldTraits {
  readonly kind: FieldKind;
  /** Completes "… is not". */
  readonly expects: string;
  readonly choices?: readonly (string | number)[];
  /** What an empty field stands for. */
  readonly fallback?: unknown;
  readonly isOptional?: boolean;
  /** The field counts only while each of these earlier fields has one of the values. */
  readonly conditions?: Readonly<Record<string, readonly unknown[]>>;
  /** The field is not read while this earlier field is 0. */
  readonly unlessZero?: string;
}

export class Field<Value> {
  constructor(
    private readonly schema: z.ZodMiniType,
    readonly traits: FieldTraits,
  ) {}

  default(fallback: Value | string): Field<Value> {
    return new Field(this.schema, { ...this.traits, fallback });
  }

  optional(): Field<Value | undefined> {
    return new Field(this.schema, { ...this.traits, isOptional: true });
  }

  when(field: string, ...values: unknown[]): Field<Value | undefined> {
    return new Field(this.schema, {
      ...this.traits,
      conditions: { ...this.traits.conditions, [field]: values },
    });
  }

  /** Where 0 means stop, a value that the stop does not need must not hold it up or get it refused. */
  unlessZero(field: string): Field<Value | undefined> {
    return new Field(this.schema, { ...this.traits, unlessZero: field });
  }

  appliesTo(values: Readonly<Record<string, unknown>>): boolean {
    const { conditions, unlessZero } = this.traits;
    if (unlessZero !== undefined && values[unlessZero] === 0) return false;
    return !conditions || Object.entries(conditions).every(([name, wanted]) => wanted.includes(values[name]));
  }

  /** Reads a value from a form, where empty means the default. */
  readSetting(label: string, value: unknown): Value {
    if (!isBlank(value)) return this.read(label, value);
    const { fallback, isOptional, expects } = this.traits;
    if (fallback !== undefined) return this.read(label, fallback);
    if (isOptional) return undefined as Value;
    throw new MotionError("INVALID_INPUT", `${label} is empty. Give ${expects}.`);
  }

  /** Reads a value from a message, where empty is a mistake. */
  read(label: string, value: unknown): Value {
    const result = this.schema.safeParse(value);
    if (result.success) return result.data as Value;
    const { expects, kind } = this.traits;
    const outOfRange = kind === "number" && result.error.issues.every(({ code }) => code.startsWith("too_"));
    const problem = value === undefined ? "is missing" : `cannot be ${show(value)}`;
    throw new MotionError(
      outOfRange ? "OUT_OF_RANGE" : "INVALID_INPUT",
      `${label} ${problem}. Give ${expects}.`,
    );
  }
}

export type Fields = Readonly<Record<string, Field<unknown>>>;
export type ValuesOf<F extends Fields> = {
  [Name in keyof F]: F[Name] extends Field<infer Value> ? Value : never;
};

export function isBlank(value: unknown): boolean {
  return value === undefined || value === null || (typeof value === "string" && value.trim() === "");
}

const LONGEST_SHOWN = 60;

/** A short form of any value, for an error's text. */
export function show(value: unknown): string {
  if (Array.isArray(value)) return value.length === 0 ? "an empty list" : `a list of ${value.length}`;
  if (typeof value === "object" && value !== null) return "an object";
  if (typeof value !== "string") return String(value).slice(0, LONGEST_SHOWN);
  return JSON.stringify(value.length > LONGEST_SHOWN ? `${value.slice(0, LONGEST_SHOWN)}…` : value);
}

function prepared(prepare: (value: unknown) => unknown, schema: z.ZodMiniType): z.ZodMiniType {
  return z.pipe(z.transform(prepare), schema);
}

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** Number() alone would read "", null and true as numbers, and "0x10" as 16. */
function decimal(value: unknown): unknown {
  return typeof value === "string" && DECIMAL.test(value.trim()) ? Number(value) : value;
}

function keyword(value: unknown): string | undefined {
  const isWord = typeof value === "string" || typeof value === "number" || typeof value === "boolean";
  return isWord ? String(value).trim().toLowerCase() : undefined;
}

interface Bounds {
  above?: number;
  min?: number;
  max?: number;
}

function bounded(noun: string, base: z.ZodMiniNumber, { above, min, max }: Bounds): Field<number> {
  const checks = [
    ...(above === undefined ? [] : [{ check: z.gt(above), words: ` above ${above}` }]),
    ...(min === undefined ? [] : [{ check: z.gte(min), words: ` from ${min}` }]),
    ...(max === undefined ? [] : [{ check: z.lte(max), words: ` up to ${max}` }]),
  ];
  const schema = prepared(decimal, base.check(...checks.map(({ check }) => check)));
  return new Field(schema, {
    kind: "number",
    expects: noun + (checks.map(({ words }) => words).join("") || ", such as 12.5"),
  });
}

export function number(bounds: Bounds = {}): Field<number> {
  return bounded("a number", z.number(), bounds);
}

export function integer(bounds: Bounds & ({ min: number } | { above: number })): Field<number> {
  return bounded("a whole number", z.int(), bounds);
}

/** A status's `positiveLimit` is the simulator's `positive-limit`. */
function spelling(value: unknown): string | undefined {
  return keyword(value)?.replace(/(?<=[a-z])-(?=[a-z])/g, "");
}

function choiceOf(choices: readonly (string | number)[]): z.ZodMiniType {
  const byKeyword = new Map(choices.map((choice) => [spelling(choice), choice]));
  return prepared((value) => byKeyword.get(spelling(value)), z.literal(choices));
}

export function oneOf<const Choice extends string | number>(...choices: Choice[]): Field<Choice> {
  return new Field(choiceOf(choices), { kind: "choice", choices, expects: `one of ${choices.join(", ")}` });
}

export function keyOf<Key extends string>(table: Readonly<Record<Key, unknown>>): Field<Key> {
  return oneOf(...(Object.keys(table) as Key[]));
}

export function flag(): Field<boolean> {
  const schema = prepared(
    keyword,
    z.stringbool({ truthy: ["true", "1", "on"], falsy: ["false", "0", "off"] }),
  );
  return new Field(schema, { kind: "flag", expects: "true or false" });
}

const word = z.string().check(z.trim(), z.minLength(1));

export function text(): Field<string> {
  return new Field(word, { kind: "text", expects: "a text" });
}

const axisWord = prepared((value) => (typeof value === "number" ? String(value) : value), word);

/** One axis, by name or index. The driver process knows which axes there are. */
export function axis(): Field<string> {
  return new Field(axisWord, { kind: "axis", expects: "an axis's name or index" });
}

/** A list, written as `x,y` or given as an array. One item alone is a list of one. */
function listOf(item: z.ZodMiniType): z.ZodMiniType {
  const split = (value: unknown): unknown =>
    typeof value === "string" ? value.split(",") : Array.isArray(value) ? value : [value];
  return prepared(split, z.array(item).check(z.minLength(1)));
}

export function axes(): Field<string[]> {
  return new Field(listOf(axisWord), { kind: "axes", expects: "axes by name or index, such as x,y, or all" });
}

/** A list of choices. */
export function someOf<const Choice extends string | number>(
  choices: readonly Choice[],
  expects = `some of ${choices.join(", ")}`,
): Field<Choice[]> {
  return new Field(listOf(choiceOf(choices)), { kind: "data", choices, expects });
}

/** Whatever is not empty, for a node that reads it further with errors of its own. */
export function anything(expects: string): Field<unknown> {
  return new Field(z.unknown().check(z.refine((value) => !isBlank(value))), { kind: "data", expects });
}

/** Reads saved settings in their order. `prefix` says whose they are. */
export function readSettings<F extends Fields>(
  fields: F,
  saved: Readonly<Record<string, unknown>>,
  prefix = "",
): ValuesOf<F> {
  const values: Record<string, unknown> = {};
  for (const [name, field] of Object.entries(fields)) {
    if (field.appliesTo(values)) values[name] = field.readSetting(prefix + name, saved[name]);
  }
  return values as ValuesOf<F>;
}

/** A flag or a number, where another field decides which. The word `none` clears what a number set. */
export function flagOrNumber(): Field<boolean | number | null> {
  const words: Record<string, unknown> = { true: true, on: true, false: false, off: false, none: null };
  const prepare = (value: unknown): unknown =>
    Object.hasOwn(words, keyword(value) ?? "") ? words[keyword(value) ?? ""] : decimal(value);
  return new Field(prepared(prepare, z.union([z.boolean(), z.number(), z.null()])), {
    kind: "text",
    expects: "true, false or a number",
  });
}

/** Text that is JSON stands for its value. */
export function fromJson(value: unknown): unknown {
  try {
    return typeof value === "string" ? JSON.parse(value) : value;
  } catch {
    return value;
  }
}

const anyNumber = prepared(decimal, z.number());

/** A point. A bare `1,5` is refused, as it could be one number or two. */
export function coordinates(): Field<number[] | Record<string, number>> {
  const byName = z.record(z.string(), anyNumber).check(z.refine((point) => Object.keys(point).length > 0));
  return new Field(prepared(fromJson, z.union([z.array(anyNumber).check(z.minLength(1)), byName])), {
    kind: "data",
    expects: 'a number for each axis, as [10, 2.5] or {"x": 10, "y": 2.5}',
  });
}

export function numbersByNumber(expects: string): Field<Record<number, number>> {
  const table = z.record(z.string().check(z.regex(/^(0|[1-9]\d*)$/)), anyNumber);
  return new Field(prepared(fromJson, table), { kind: "data", expects });
}

/** A text, a Buffer or a list, passed on as it is: it may be too large to look through at once. */
export function bulk(expects: string): Field<string | Uint8Array | unknown[]> {
  const isBulk = (value: unknown): boolean =>
    (typeof value === "string" || ArrayBuffer.isView(value) || Array.isArray(value)) &&
    (value as string).length > 0;
  return new Field(z.custom(isBulk), { kind: "data", expects });
}
