// Finds the values of a node's fields for one message.
import type { Node, NodeAPI, NodeMessage } from "node-red";
import { MotionError } from "../../lib/contract/errors";
import { describeValue, isBlank, type Field, type Fields, type ValuesOf } from "../../lib/contract/fields";
import { inWords } from "../../lib/contract/phrase";
import { LITERAL_TYPES } from "./spec";

export type Config = Readonly<Record<string, unknown>>;

/** Gives a promise only where it has to wait, so that most messages reach the card in the tick they came in. */
type Source = (msg: NodeMessage) => unknown;

function textOf(error: unknown): string {
  // JSONata throws plain objects.
  return String((error as { message?: unknown } | undefined)?.message ?? error);
}

/** Node-RED's evaluation takes a callback, which it may or may not call before it returns. */
function settled(evaluate: (callback: (error: unknown, value?: unknown) => void) => void): unknown {
  let early: { error: unknown; value: unknown } | undefined;
  let callback = (error: unknown, value?: unknown): void => void (early = { error, value });
  evaluate((error, value) => callback(error, value));
  if (early?.error) throw new Error(textOf(early.error));
  if (early) return early.value;
  return new Promise((resolve, reject) => {
    callback = (error, value) => (error ? reject(new Error(textOf(error))) : resolve(value));
  });
}

function lookUp(RED: NodeAPI, node: Node, type: string, text: string): Source {
  const { util } = RED;
  if (type === "msg") return (msg) => util.getMessageProperty(msg, text) as unknown;
  if (type === "json") {
    const value: unknown = JSON.parse(text);
    return () => value;
  }
  if (type === "jsonata") {
    const expression = util.prepareJSONataExpression(text, node);
    return (msg) => settled((callback) => util.evaluateJSONataExpression(expression, msg, callback));
  }
  if (type === "flow" || type === "global" || type === "env") {
    return (msg) => settled((callback) => util.evaluateNodeProperty(text, type, node, msg, callback));
  }
  throw new Error(`${inWords(describeValue(type))} is no type that a value can come from`);
}

function sourceOf(RED: NodeAPI, node: Node, config: Config, name: string, field: Field<unknown>): Source {
  const saved = config[name];
  const type = config[`${name}Type`] ?? "";
  const isLiteral = LITERAL_TYPES.includes(type as string);
  // JSON that is not a text was written into the flow as it is.
  if (isLiteral || (type === "json" && (isBlank(saved) || typeof saved !== "string"))) {
    const isLeftOut = field.traits.isOptional && Array.isArray(saved) && saved.length === 0;
    let literal: { value: unknown } | undefined;
    return () => (literal ??= { value: field.readSetting(name, isLeftOut ? undefined : saved) }).value;
  }
  const text = typeof saved === "string" ? saved.trim() : "";
  const origin =
    type === "jsonata" || type === "json" ? inWords(describeValue(text)) : `${type as string}.${text}`;
  const label = type === "json" ? name : `${name} (from ${origin})`;
  const refuse = (error: unknown): never => {
    const sentence = `${name} could not be read from ${origin}: ${textOf(error)}. Correct it in the node's form.`;
    throw new MotionError("INVALID_INPUT", sentence);
  };
  let find: Source | undefined;
  return (msg) => {
    let found: unknown;
    try {
      found = (find ??= lookUp(RED, node, type as string, text))(msg);
    } catch (error) {
      refuse(error);
    }
    const read = (value: unknown): unknown => field.read(label, value);
    return found instanceof Promise ? found.then(read, refuse) : read(found);
  };
}

export class ValueReader<F extends Fields> {
  private readonly sources: { name: string; field: Field<unknown>; source: Source }[];

  constructor(RED: NodeAPI, node: Node, config: Config, fields: F) {
    this.sources = Object.entries(fields).map(([name, field]) => ({
      name,
      field,
      source: sourceOf(RED, node, config, name, field),
    }));
  }

  /** Throws, or rejects, at the first value that is refused. */
  read(msg: NodeMessage): ValuesOf<F> | Promise<ValuesOf<F>> {
    return this.readFrom(0, {}, msg);
  }

  private readFrom(
    first: number,
    values: Record<string, unknown>,
    msg: NodeMessage,
  ): ValuesOf<F> | Promise<ValuesOf<F>> {
    for (const [place, { name, field, source }] of this.sources.entries()) {
      if (place < first || !field.appliesTo(values)) continue;
      try {
        values[name] = source(msg);
      } catch (error) {
        throw aboutAxis(error, values);
      }
      const value = values[name];
      if (!(value instanceof Promise)) continue;
      return value.then(
        (found: unknown) => this.readFrom(place + 1, { ...values, [name]: found }, msg),
        (error: unknown) => Promise.reject(aboutAxis(error, values)),
      );
    }
    return values as ValuesOf<F>;
  }
}

/** The axes that a node's values name, as they were written. */
export function axesIn({ axis }: Readonly<Record<string, unknown>>): readonly string[] | undefined {
  return typeof axis === "string" ? [axis] : Array.isArray(axis) ? (axis as string[]) : undefined;
}

function aboutAxis(thrown: unknown, values: Readonly<Record<string, unknown>>): MotionError {
  const error = MotionError.from(thrown);
  const subject = axesIn(values)?.join(", ").slice(0, 60);
  return subject ? new MotionError(error.code, `${subject}: ${error.message}`) : error;
}
