// A field defines the valid values of a setting, for the runtime and for the editor's forms.
import * as z from "zod/mini";
import { MotionError, refuse } from "./errors";
import { phrase, type Phrase, type TextValue } from "./phrase";

/** Chooses a field's widget in a form. */
type FieldKind = "number" | "choice" | "flag" | "text" | "axis" | "axes" | "data" | NamingKind;

/** Fields that hold names from the card's tables. `inputs` and `output` may hold GPIO channels too. */
export type NamingKind = "condition" | "input" | "inputs" | "output" | "guards";

interface FieldTraits {
  readonly kind: FieldKind;
  /** Describes the valid values, to follow "Give". */
  readonly expects: Phrase;
  readonly choices?: readonly (string | number)[];
  /** The default, used when the field is empty. */
  readonly fallback?: unknown;
  readonly isOptional?: boolean;
  /** The field applies only while each of these earlier fields has one of the listed values. */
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

  /** For nodes where 0 means stop: a value that the stop does not need must not delay it or make it fail. */
  unlessZero(field: string): Field<Value | undefined> {
    return new Field(this.schema, { ...this.traits, unlessZero: field });
  }

  appliesTo(values: Readonly<Record<string, unknown>>): boolean {
    const { conditions, unlessZero } = this.traits;
    if (unlessZero !== undefined && values[unlessZero] === 0) return false;
    return !conditions || Object.entries(conditions).every(([name, wanted]) => wanted.includes(values[name]));
  }

  /** Reads a value from a form, where empty means the default. */
  readSetting(label: TextValue, value: unknown): Value {
    if (!isBlank(value)) return this.read(label, value);
    const { fallback, isOptional, expects } = this.traits;
    if (fallback !== undefined) return this.read(label, fallback);
    if (isOptional) return undefined as Value;
    refuse(phrase("settings.empty", { label, expects }));
  }

  /** Reads a value from a message, where empty is a mistake. */
  read(label: TextValue, value: unknown): Value {
    const result = this.schema.safeParse(value);
    if (result.success) return result.data as Value;
    const { expects, kind } = this.traits;
    const outOfRange = kind === "number" && result.error.issues.every(({ code }) => code.startsWith("too_"));
    throw new MotionError(
      outOfRange ? "OUT_OF_RANGE" : "INVALID_INPUT",
      value === undefined
        ? phrase("settings.missing", { label, expects })
        : phrase("settings.invalid", { label, expects, value: describeValue(value) }),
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

const MAX_SHOWN_LENGTH = 60;

/** A short form of any value, for an error's text. */
export function describeValue(value: unknown): TextValue {
  if (Array.isArray(value)) {
    const { length } = value;
    return length === 0 ? phrase("settings.valueEmptyList") : phrase("settings.valueList", { length });
  }
  if (typeof value === "object" && value !== null) return phrase("settings.valueObject");
  if (typeof value !== "string") return String(value).slice(0, MAX_SHOWN_LENGTH);
  return JSON.stringify(value.length > MAX_SHOWN_LENGTH ? `${value.slice(0, MAX_SHOWN_LENGTH)}…` : value);
}

export function preprocessed(prepare: (value: unknown) => unknown, schema: z.ZodMiniType): z.ZodMiniType {
  return z.pipe(z.transform(prepare), schema);
}

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** Number() alone would read "", null and true as numbers, and "0x10" as 16. */
export function parseDecimal(value: unknown): unknown {
  return typeof value === "string" && DECIMAL.test(value.trim()) ? Number(value) : value;
}

function toKeyword(value: unknown): string | undefined {
  const isWord = typeof value === "string" || typeof value === "number" || typeof value === "boolean";
  return isWord ? String(value).trim().toLowerCase() : undefined;
}

interface Bounds {
  above?: number;
  min?: number;
  /** Only together with `above` or `min`. */
  max?: number;
}

function describeRange({ above, min, max }: Bounds): Phrase | undefined {
  if (above !== undefined)
    return max === undefined
      ? phrase("settings.rangeAbove", { above })
      : phrase("settings.rangeAboveTo", { above, max });
  if (min === undefined) return undefined;
  return max === undefined
    ? phrase("settings.rangeFrom", { min })
    : phrase("settings.rangeFromTo", { min, max });
}

function bounded(
  key: "settings.numberInRange" | "settings.integerInRange",
  base: z.ZodMiniNumber,
  bounds: Bounds,
): Field<number> {
  const { above = -Infinity, min = -Infinity, max = Infinity } = bounds;
  const schema = preprocessed(parseDecimal, base.check(z.gt(above), z.gte(min), z.lte(max)));
  const range = describeRange(bounds);
  return new Field(schema, {
    kind: "number",
    expects: range ? phrase(key, { range }) : phrase("settings.anyNumber"),
  });
}

export function number(bounds: Bounds = {}): Field<number> {
  return bounded("settings.numberInRange", z.number(), bounds);
}

export function integer(bounds: Bounds & ({ min: number } | { above: number })): Field<number> {
  return bounded("settings.integerInRange", z.int(), bounds);
}

/** Ignores hyphens too, so that `positiveLimit` from a status matches the choice `positive-limit`. */
function toChoiceKey(value: unknown): string | undefined {
  return toKeyword(value)?.replace(/(?<=[a-z])-(?=[a-z])/g, "");
}

function choiceOf(choices: readonly (string | number)[]): z.ZodMiniType {
  const byKeyword = new Map(choices.map((choice) => [toChoiceKey(choice), choice]));
  return preprocessed((value) => byKeyword.get(toChoiceKey(value)), z.literal(choices));
}

export function oneOf<const Choice extends string | number>(...choices: Choice[]): Field<Choice> {
  return new Field(choiceOf(choices), {
    kind: "choice",
    choices,
    expects: phrase("settings.oneOf", { choices: choices.join(", ") }),
  });
}

export function keyOf<Key extends string>(table: Readonly<Record<Key, unknown>>): Field<Key> {
  return oneOf(...(Object.keys(table) as Key[]));
}

export function flag(): Field<boolean> {
  const schema = preprocessed(
    toKeyword,
    z.stringbool({ truthy: ["true", "1", "on"], falsy: ["false", "0", "off"] }),
  );
  return new Field(schema, { kind: "flag", expects: phrase("settings.flag") });
}

const nonEmptyText = z.string().check(z.trim(), z.minLength(1));

export function text(): Field<string> {
  return new Field(nonEmptyText, { kind: "text", expects: phrase("settings.text") });
}

const axisKey = preprocessed((value) => (typeof value === "number" ? String(value) : value), nonEmptyText);

/** One axis, by name or index. The driver process knows which axes there are. */
export function axis(): Field<string> {
  return new Field(axisKey, { kind: "axis", expects: phrase("settings.axis") });
}

/** A list, written as `x,y` or given as an array. One item alone is a list of one. */
function listOf(item: z.ZodMiniType): z.ZodMiniType {
  const split = (value: unknown): unknown =>
    typeof value === "string" ? value.split(",") : Array.isArray(value) ? value : [value];
  return preprocessed(split, z.array(item).check(z.minLength(1)));
}

export function axes(): Field<string[]> {
  return new Field(listOf(axisKey), { kind: "axes", expects: phrase("settings.axes") });
}

/** The name of an input, or of an output or a flag. */
export function signalName(kind: "input" | "output"): Field<string> {
  return new Field(nonEmptyText, { kind, expects: phrase(`names.${kind}`) });
}

export function names(kind: "guards"): Field<string[]> {
  return new Field(listOf(nonEmptyText), { kind, expects: phrase(`names.list.${kind}`) });
}

function choiceOrName(choices: readonly (string | number)[]): z.ZodMiniType {
  return z.union([choiceOf(choices), nonEmptyText.check(z.refine((name) => Number.isNaN(Number(name))))]);
}

/** One of these GPIO channels, or the name of an output. */
export function channelOrName(channels: readonly number[], expects: Phrase): Field<number | string> {
  return new Field(choiceOrName(channels), { kind: "output", choices: channels, expects });
}

/** Some of these choices and of the names of inputs. */
export function channelsOrNames(
  choices: readonly (number | "all")[],
  expects: Phrase,
): Field<(number | string)[]> {
  return new Field(listOf(choiceOrName(choices)), { kind: "inputs", choices, expects });
}

/** A list of choices. */
export function someOf<const Choice extends string | number>(
  choices: readonly Choice[],
  expects = phrase("settings.someOf", { choices: choices.join(", ") }),
): Field<Choice[]> {
  return new Field(listOf(choiceOf(choices)), { kind: "data", choices, expects });
}

/** Any value that is not empty. The node checks it further. */
export function anything(expects: Phrase): Field<unknown> {
  return new Field(z.unknown().check(z.refine((value) => !isBlank(value))), { kind: "data", expects });
}

/** Reads saved settings in the order of `fields`. */
export function readSettings<F extends Fields>(
  fields: F,
  saved: Readonly<Record<string, unknown>>,
): ValuesOf<F> {
  const values: Record<string, unknown> = {};
  for (const [name, field] of Object.entries(fields)) {
    if (field.appliesTo(values)) values[name] = field.readSetting(name, saved[name]);
  }
  return values as ValuesOf<F>;
}

/** A flag or a number, where another field decides which. The word `none` becomes null. */
export function flagOrNumber(): Field<boolean | number | null> {
  const words: Record<string, unknown> = { true: true, on: true, false: false, off: false, none: null };
  const prepare = (value: unknown): unknown =>
    Object.hasOwn(words, toKeyword(value) ?? "") ? words[toKeyword(value) ?? ""] : parseDecimal(value);
  return new Field(preprocessed(prepare, z.union([z.boolean(), z.number(), z.null()])), {
    kind: "text",
    expects: phrase("settings.flagOrNumber"),
  });
}

/** Parses a text that is valid JSON. Any other value is returned unchanged. */
export function fromJson(value: unknown): unknown {
  try {
    return typeof value === "string" ? JSON.parse(value) : value;
  } catch {
    return value;
  }
}

const anyNumber = preprocessed(parseDecimal, z.number());

/** A point. A bare `1,5` is refused, as it could be one number or two. */
export function coordinates(): Field<number[] | Record<string, number>> {
  const byName = z.record(z.string(), anyNumber).check(z.refine((point) => Object.keys(point).length > 0));
  return new Field(preprocessed(fromJson, z.union([z.array(anyNumber).check(z.minLength(1)), byName])), {
    kind: "data",
    expects: phrase("settings.coordinates", { example: '{"x": 10, "y": 2.5}' }),
  });
}

export function numbersByNumber(expects: Phrase): Field<Record<number, number>> {
  const table = z.record(z.string().check(z.regex(/^(0|[1-9]\d*)$/)), anyNumber);
  return new Field(preprocessed(fromJson, table), { kind: "data", expects });
}

export function namesByKey(keys: RegExp, expects: Phrase): Field<Record<string, string>> {
  const table = z.record(z.string().check(z.regex(keys)), nonEmptyText);
  return new Field(preprocessed(fromJson, table), { kind: "data", expects });
}

/** A text, a Buffer or a list, passed on unchecked: it may be too large to check without blocking. */
export function bulk(expects: Phrase): Field<string | Uint8Array | unknown[]> {
  const isBulk = (value: unknown): boolean =>
    (typeof value === "string" || ArrayBuffer.isView(value) || Array.isArray(value)) &&
    (value as string).length > 0;
  return new Field(z.custom(isBulk), { kind: "data", expects });
}
