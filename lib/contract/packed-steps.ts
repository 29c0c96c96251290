// Moves travel to the driver process as binary numbers. JSON takes longer to write them than the reader to make them.
import { Buffer } from "node:buffer";
import type { ArcStep, Instruction, MoveStep } from "./program";

export interface PackedSteps {
  /** With `moves`, only the other steps. */
  steps: Instruction[];
  /** Doubles in base64. Each step has its flags there, and a move has its numbers after them. */
  moves?: string;
}

/** A move's flags. Its line and the size of its point are stored above them. */
const [ARC, CLOCKWISE, RELATIVE, NEW_FEED, NEW_TOLERANCE] = [1, 2, 4, 8, 16];
const [SIZE_UNIT, LINE_UNIT] = [32, 256];
/** In place of flags: the next one of `steps`. As a feed it is rapid, and as a tolerance none. */
const NONE = -1;
/** Flags, four coordinates, feed, tolerance, and an arc's six numbers. */
const MAX_NUMBERS = 13;

export function packSteps(all: Instruction[]): PackedSteps {
  const steps: Instruction[] = [];
  const numbers = new Float64Array(all.length * MAX_NUMBERS);
  let at = 0;
  let feed: MoveStep["feed"] = "rapid";
  let tolerance: number | undefined;
  for (const step of all) {
    if (step.kind !== "line" && step.kind !== "arc") {
      numbers[at++] = NONE;
      steps.push(step);
      continue;
    }
    const flagsAt = at++;
    let flags = step.line * LINE_UNIT + step.to.length * SIZE_UNIT + (step.relative ? RELATIVE : 0);
    for (const value of step.to) numbers[at++] = value;
    if (step.feed !== feed) {
      flags += NEW_FEED;
      feed = step.feed;
      numbers[at++] = feed === "rapid" ? NONE : feed;
    }
    if (step.tolerance !== tolerance) {
      flags += NEW_TOLERANCE;
      tolerance = step.tolerance;
      numbers[at++] = tolerance ?? NONE;
    }
    if (step.kind === "arc") {
      flags += ARC + (step.direction === "cw" ? CLOCKWISE : 0);
      for (const coord of step.plane) numbers[at++] = coord;
      for (const value of step.center) numbers[at++] = value;
      numbers[at++] = step.angle;
      numbers[at++] = step.turns;
    }
    numbers[flagsAt] = flags;
  }
  if (steps.length === all.length) return { steps };
  return { steps, moves: Buffer.from(numbers.buffer, 0, at * numbers.BYTES_PER_ELEMENT).toString("base64") };
}

/** Makes each step only when it is asked for, so that a chunk never holds the scan up. */
export function* unpackSteps({ steps, moves }: PackedSteps): Generator<Instruction, void> {
  if (moves === undefined) return yield* steps;
  const numbers = new Float64Array(Buffer.byteLength(moves, "base64") / Float64Array.BYTES_PER_ELEMENT);
  Buffer.from(numbers.buffer).write(moves, "base64");
  let [at, others] = [0, 0];
  const next = (): number => numbers[at++] ?? 0;
  let [feed, tolerance] = [NONE, NONE];
  while (at < numbers.length) {
    const flags = next();
    if (flags === NONE) {
      yield steps[others++] as Instruction;
      continue;
    }
    const line = Math.floor(flags / LINE_UNIT);
    const size = Math.floor((flags % LINE_UNIT) / SIZE_UNIT);
    const to = size === 4 ? [next(), next(), next(), next()] : Array.from({ length: size }, next);
    if (flags & NEW_FEED) feed = next();
    if (flags & NEW_TOLERANCE) tolerance = next();
    const direction: ArcStep["direction"] = flags & CLOCKWISE ? "cw" : "ccw";
    const step: MoveStep =
      flags & ARC
        ? {
            kind: "arc",
            line,
            to,
            feed,
            plane: [next(), next()],
            center: [next(), next()],
            direction,
            angle: next(),
            turns: next(),
          }
        : { kind: "line", line, to, feed: feed === NONE ? "rapid" : feed };
    if (tolerance !== NONE) step.tolerance = tolerance;
    if (flags & RELATIVE) step.relative = true;
    yield step;
  }
}
