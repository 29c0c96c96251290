// Reads a list of segments, as strictly as a node's fields.
import { MotionError } from "../../lib/contract/errors";
import {
  describeValue,
  flag,
  fromJson,
  integer,
  number,
  oneOf,
  type Fields,
} from "../../lib/contract/fields";
import { inWords } from "../../lib/contract/phrase";
import { PLACE_NAMES, type Instruction } from "../../lib/contract/program";
import { SHAPE_FIELDS } from "../shared/curves";
import { speed } from "../shared/spec";
import { Unreadable, type Source } from "./source";
import { deviation } from "./spec";

const MOST_LISTED = 2_000_000;
const CHUNK = 250;

const shape = oneOf("line", "arc", "helix", "dwell", "code").default("line");
const MOVE: Fields = { ...SHAPE_FIELDS, speed, deviation };
const FIELDS = {
  line: MOVE,
  arc: MOVE,
  helix: MOVE,
  dwell: { duration: number({ min: 0, max: 86_400_000 }) },
  code: {
    m: integer({ min: 0 }).optional(),
    s: number().optional(),
    t: integer({ min: 0 }).optional(),
    waiting: flag().default(false),
  },
} satisfies Record<string, Fields>;

/** A property that nothing reads was meant for something that would not happen, so it is refused. */
function valuesOf(given: Record<string, unknown>): Record<string, unknown> & { shape: keyof typeof FIELDS } {
  const kind = given.shape === undefined ? "line" : shape.read("shape", given.shape);
  const values = { shape: kind } as ReturnType<typeof valuesOf>;
  const known = Object.entries<Fields[string]>(FIELDS[kind]).filter(([, field]) => field.appliesTo(values));
  for (const [name, field] of known) {
    values[name] =
      given[name] === undefined ? field.readSetting(name, undefined) : field.read(name, given[name]);
  }
  const stray = Object.keys(given).find((name) => given[name] !== undefined && !Object.hasOwn(values, name));
  if (stray === undefined) return values;
  const names = known.map(([name]) => name).join(", ");
  throw new MotionError(
    "INVALID_INPUT",
    `${inWords(describeValue(stray))} is no property of the shape ${kind}. Use shape, ${names}.`,
  );
}

function instruction(given: unknown, line: number): Instruction {
  try {
    if (typeof given !== "object" || given === null || Array.isArray(given)) {
      throw new MotionError(
        "INVALID_INPUT",
        `it cannot be ${inWords(describeValue(given))}. Give an object, such as {"target": [10, 2.5]}.`,
      );
    }
    const values = valuesOf(given as Record<string, unknown>);
    const kind = values.shape === "dwell" || values.shape === "code" ? values.shape : "shape";
    return Object.assign(values, { kind, line }) as unknown as Instruction;
  } catch (thrown) {
    const { message, code } = MotionError.from(thrown);
    throw new Unreadable(line, `Segment ${line}: ${message}`, code);
  }
}

function addPlaces(step: Instruction, places: Set<number>): void {
  if (step.kind !== "shape") return;
  // Without a centre, an arc lies in the first two axes.
  const plane = step.center ?? (step.shape === "line" ? [] : [0, 0]);
  for (const point of [step.target, plane]) {
    for (const key of Object.keys(point)) {
      places.add(Array.isArray(point) ? Number(key) : PLACE_NAMES.indexOf(key.trim().toLowerCase()));
    }
  }
}

export function segmentSource(program: unknown): Source {
  const list = fromJson(Buffer.isBuffer(program) ? program.toString() : program);
  if (!Array.isArray(list) || list.length === 0) {
    const sentence =
      'program is no list of segments. Give one, such as [{"target": [10, 2.5]}], or choose the format gcode.';
    throw new Unreadable(0, sentence);
  }
  if (list.length > MOST_LISTED) {
    throw new Unreadable(
      0,
      `program has more than ${MOST_LISTED} segments. Split it into several.`,
      "OUT_OF_RANGE",
    );
  }
  const segments: readonly unknown[] = list;
  function* chunks(): Generator<Instruction[], void> {
    let chunk: Instruction[] = [];
    try {
      for (const [place, given] of segments.entries()) {
        if (chunk.push(instruction(given, place + 1)) < CHUNK) continue;
        yield chunk;
        chunk = [];
      }
    } catch (error) {
      // The segments before a faulty one may hold an earlier fault.
      yield chunk;
      throw error;
    }
    yield chunk;
  }
  return {
    chunks,
    *scan(places) {
      for (const chunk of chunks()) {
        for (const step of chunk) addPlaces(step, places);
        yield;
      }
    },
  };
}
