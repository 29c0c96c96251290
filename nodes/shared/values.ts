// Reads the values of a node's fields for one message.
import type { Node, NodeAPI, NodeMessage } from "node-red";
import { MotionError, withPrefix } from "../../lib/contract/errors";
import { describeValue, isBlank, type Field, type Fields, type ValuesOf } from "../../lib/contract/fields";
import { phrase } from "../../lib/contract/phrase";
import { findCard } from "../card/deployed-card";
import { MachineRecipes } from "./recipes";
import { LITERAL_TYPES, recipeGives } from "./spec";

export type Config = Readonly<Record<string, unknown>>;

/** Returns a promise only if it has to wait, so that most messages reach the card in the tick of their arrival. */
type ValueSource = (msg: NodeMessage) => unknown;

function messageOf(error: unknown): string {
  // JSONata throws plain objects.
  return String((error as { message?: unknown } | undefined)?.message ?? error);
}

/** Node-RED's evaluation takes a callback, which it may or may not call before it returns. */
function valueOrPromise(evaluate: (callback: (error: unknown, value?: unknown) => void) => void): unknown {
  let immediate: { error: unknown; value: unknown } | undefined;
  let callback = (error: unknown, value?: unknown): void => void (immediate = { error, value });
  evaluate((error, value) => callback(error, value));
  if (immediate?.error) throw new Error(messageOf(immediate.error));
  if (immediate) return immediate.value;
  return new Promise((resolve, reject) => {
    callback = (error, value) => (error ? reject(new Error(messageOf(error))) : resolve(value));
  });
}

function recipeSource(RED: NodeAPI, config: Config, name: string, field: Field<unknown>): ValueSource {
  return (msg) => {
    const card = findCard(RED, config.card);
    if (!card) throw new MotionError("CARD_OFFLINE", phrase("nodes.noCard"));
    return new MachineRecipes(RED, card.link).lookUp(msg.m114Cycle, (recipe) =>
      recipeGives(field) === "point" ? recipe.place(name).coordinates : recipe.number(name),
    );
  };
}

function typedInputSource(RED: NodeAPI, node: Node, type: string, text: string): ValueSource {
  const { util } = RED;
  if (type === "msg") return (msg) => util.getMessageProperty(msg, text) as unknown;
  if (type === "json") {
    const value: unknown = JSON.parse(text);
    return () => value;
  }
  if (type === "jsonata") {
    const expression = util.prepareJSONataExpression(text, node);
    return (msg) => valueOrPromise((callback) => util.evaluateJSONataExpression(expression, msg, callback));
  }
  if (type === "flow" || type === "global" || type === "env") {
    return (msg) => valueOrPromise((callback) => util.evaluateNodeProperty(text, type, node, msg, callback));
  }
  throw new MotionError("INVALID_INPUT", phrase("nodes.unknownInputType", { type: describeValue(type) }));
}

function fieldSource(
  RED: NodeAPI,
  node: Node,
  config: Config,
  name: string,
  field: Field<unknown>,
): ValueSource {
  const saved = config[name];
  const type = config[`${name}Type`] ?? "";
  const isLiteral = LITERAL_TYPES.includes(type as string);
  // A flow file may hold a JSON value directly, not as a string.
  if (isLiteral || (type === "json" && (isBlank(saved) || typeof saved !== "string"))) {
    const isLeftOut = field.traits.isOptional && Array.isArray(saved) && saved.length === 0;
    let literal: { value: unknown } | undefined;
    return () => (literal ??= { value: field.readSetting(name, isLeftOut ? undefined : saved) }).value;
  }
  const text = typeof saved === "string" ? saved.trim() : "";
  const origin = type === "jsonata" || type === "json" ? describeValue(text) : `${type as string}.${text}`;
  const label = type === "json" ? name : phrase("nodes.fieldWithOrigin", { name, origin });
  if (type === "recipe") {
    const source = recipeSource(RED, config, text, field);
    return (msg) =>
      field.read(
        label,
        withPrefix(phrase("prefix.name", { name }), () => source(msg)),
      );
  }
  const refuse = (error: unknown): never => {
    const reason = error instanceof MotionError ? error.text : messageOf(error);
    throw new MotionError("INVALID_INPUT", phrase("nodes.fieldNotRead", { name, origin, reason }));
  };
  let source: ValueSource | undefined;
  return (msg) => {
    let found: unknown;
    try {
      found = (source ??= typedInputSource(RED, node, type as string, text))(msg);
    } catch (error) {
      refuse(error);
    }
    const read = (value: unknown): unknown => field.read(label, value);
    return found instanceof Promise ? found.then(read, refuse) : read(found);
  };
}

/** `error` is about the first value that was refused. The refused values are missing. */
export type Reading<F extends Fields> =
  { values: ValuesOf<F>; error?: undefined } | { values: Partial<ValuesOf<F>>; error: MotionError };

interface OpenReading {
  readonly values: Record<string, unknown>;
  error?: MotionError;
}

export class ValueReader<F extends Fields> {
  private readonly sources: { name: string; field: Field<unknown>; source: ValueSource }[];

  constructor(RED: NodeAPI, node: Node, config: Config, fields: F) {
    this.sources = Object.entries(fields).map(([name, field]) => ({
      name,
      field,
      source: fieldSource(RED, node, config, name, field),
    }));
  }

  /** Never throws or rejects. It reads on after an error, because a stop must act on whatever can be read. */
  read(msg: NodeMessage): Reading<F> | Promise<Reading<F>> {
    return this.readFrom(0, { values: {} }, msg) as Reading<F> | Promise<Reading<F>>;
  }

  private readFrom(
    first: number,
    reading: OpenReading,
    msg: NodeMessage,
  ): OpenReading | Promise<OpenReading> {
    const { values } = reading;
    const refuse = (error: unknown): void => void (reading.error ??= aboutAxis(error, values));
    for (const [index, { name, field, source }] of this.sources.entries()) {
      if (index < first || !field.appliesTo(values)) continue;
      try {
        const value = source(msg);
        if (value instanceof Promise) {
          return value
            .then((found: unknown) => void (values[name] = found), refuse)
            .then(() => this.readFrom(index + 1, reading, msg));
        }
        values[name] = value;
      } catch (error) {
        refuse(error);
      }
    }
    return reading;
  }
}

/** The axes that a node's values name, as they were written. */
export function namedAxes({ axis }: Readonly<Record<string, unknown>>): readonly string[] | undefined {
  return typeof axis === "string" ? [axis] : Array.isArray(axis) ? (axis as string[]) : undefined;
}

function aboutAxis(thrown: unknown, values: Readonly<Record<string, unknown>>): MotionError {
  const error = MotionError.from(thrown);
  const subject = namedAxes(values)?.join(", ").slice(0, 60);
  return subject ? error.about(subject) : error;
}
