// Reads a list of segments, as strictly as a node's fields.
import { MotionError, refuse } from "../../lib/contract/errors";
import {
  describeValue,
  flag,
  fromJson,
  integer,
  number,
  oneOf,
  signalName,
  type Fields,
} from "../../lib/contract/fields";
import { about, phrase } from "../../lib/contract/phrase";
import { COORD_NAMES, type Instruction } from "../../lib/contract/program";
import { SHAPE_FIELDS } from "../shared/shape-fields";
import { speed } from "../shared/spec";
import { ProgramError, type ProgramSource } from "./source";
import { deviation } from "./spec";

const MAX_SEGMENTS = 2_000_000;
const CHUNK_SIZE = 250;
const EXAMPLE = '{"target": [10, 2.5]}';

const shape = oneOf("line", "arc", "helix", "dwell", "code", "output").default("line");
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
  output: { output: signalName("output"), value: flag() },
} satisfies Record<string, Fields>;

/** An unknown property is refused, because ignoring it would give a move that the user did not mean. */
function valuesOf(given: Record<string, unknown>): Record<string, unknown> & { shape: keyof typeof FIELDS } {
  const kind = given.shape === undefined ? "line" : shape.read("shape", given.shape);
  const values = { shape: kind } as ReturnType<typeof valuesOf>;
  const known = Object.entries<Fields[string]>(FIELDS[kind]).filter(([, field]) => field.appliesTo(values));
  for (const [name, field] of known) {
    values[name] =
      given[name] === undefined ? field.readSetting(name, undefined) : field.read(name, given[name]);
  }
  const unknownName = Object.keys(given).find(
    (name) => given[name] !== undefined && !Object.hasOwn(values, name),
  );
  if (unknownName === undefined) return values;
  const names = known.map(([name]) => name).join(", ");
  refuse(phrase("nodes.unknownSegmentProperty", { name: describeValue(unknownName), shape: kind, names }));
}

function readSegment(given: unknown, line: number): Instruction {
  try {
    if (typeof given !== "object" || given === null || Array.isArray(given)) {
      refuse(phrase("nodes.segmentNotObject", { value: describeValue(given), example: EXAMPLE }));
    }
    const values = valuesOf(given as Record<string, unknown>);
    const kind = FIELDS[values.shape] === MOVE ? "shape" : values.shape;
    return Object.assign(values, { kind, line }) as unknown as Instruction;
  } catch (thrown) {
    const { text, code } = MotionError.from(thrown);
    throw new ProgramError(line, about(phrase("prefix.segment", { line }), text), code);
  }
}

function addCoords(step: Instruction, coords: Set<number>): void {
  if (step.kind !== "shape") return;
  // Without a centre, an arc lies in the first two axes.
  const plane = step.center ?? (step.shape === "line" ? [] : [0, 0]);
  for (const point of [step.target, plane]) {
    for (const key of Object.keys(point)) {
      coords.add(Array.isArray(point) ? Number(key) : COORD_NAMES.indexOf(key.trim().toLowerCase()));
    }
  }
}

export function segmentSource(program: unknown): ProgramSource {
  const list = fromJson(Buffer.isBuffer(program) ? program.toString() : program);
  if (!Array.isArray(list) || list.length === 0) {
    throw new ProgramError(0, phrase("nodes.segmentsNotList", { example: `[${EXAMPLE}]` }));
  }
  if (list.length > MAX_SEGMENTS) {
    throw new ProgramError(0, phrase("nodes.tooManySegments", { limit: MAX_SEGMENTS }), "OUT_OF_RANGE");
  }
  const segments: readonly unknown[] = list;
  function* chunks(): Generator<Instruction[], void> {
    let chunk: Instruction[] = [];
    try {
      for (const [index, given] of segments.entries()) {
        if (chunk.push(readSegment(given, index + 1)) < CHUNK_SIZE) continue;
        yield chunk;
        chunk = [];
      }
    } catch (error) {
      // Send the segments before the faulty one too: planning them may find an earlier error.
      yield chunk;
      throw error;
    }
    yield chunk;
  }
  return {
    chunks,
    *findAxes(coords) {
      for (const chunk of chunks()) {
        for (const step of chunk) addCoords(step, coords);
        yield;
      }
    },
  };
}
