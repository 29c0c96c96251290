import { describeValue } from "../../lib/contract/fields";
import { phrase } from "../../lib/contract/phrase";
import { COORD_NAMES, type Coordinates, type Step } from "../../lib/contract/program";
import type { LoadNotice } from "../../lib/contract/requests/path";
import { GcodeError, GcodeReader, scanAxes } from "../../lib/gcode";
import { ProgramError, type ProgramSource } from "./source";

interface GcodeSettings {
  origin?: Coordinates;
  home?: Coordinates;
  toolLengths?: Record<number, number>;
  blockDelete?: boolean;
}

/** Orders a point as X, Y, Z, A. A key is the name of an axis of the path, or else its G-code letter. */
function toCoordinateList(label: string, point: Coordinates = [], names: LoadNotice["names"]): number[] {
  if (Array.isArray(point)) {
    if (point.length <= COORD_NAMES.length) return point;
    throw new ProgramError(0, phrase("nodes.tooManyCoordinates", { label, count: point.length }));
  }
  const values: number[] = [];
  for (const [key, value] of Object.entries(point)) {
    const wanted = key.trim().toLowerCase();
    const named = names.findIndex((name) => name?.toLowerCase() === wanted);
    const coord = named < 0 ? COORD_NAMES.indexOf(wanted) : named;
    if (coord < 0)
      throw new ProgramError(0, phrase("nodes.unknownCoordinate", { label, name: describeValue(key) }));
    if (coord in values) throw new ProgramError(0, phrase("nodes.duplicateCoordinate", { label }));
    values[coord] = value;
  }
  return values;
}

function* withProgramErrors<Item>(read: () => Iterable<Item>): Generator<Item, void> {
  try {
    yield* read();
  } catch (error) {
    throw error instanceof GcodeError ? new ProgramError(error.line, error.text) : error;
  }
}

export function gcodeSource(
  program: unknown,
  { origin, home, toolLengths, blockDelete }: GcodeSettings,
): ProgramSource {
  if (Array.isArray(program)) {
    throw new ProgramError(0, phrase("nodes.gcodeIsList"));
  }
  const text = program as string | Uint8Array;
  const reader = ({ start, names }: LoadNotice): Iterable<Step[]> =>
    new GcodeReader(text, {
      start,
      origin: toCoordinateList("origin", origin, names),
      home: toCoordinateList("home", home, names),
      toolLengths,
      blockDelete,
    });
  return {
    findAxes: (coords) => withProgramErrors(() => scanAxes(text, coords, blockDelete)),
    chunks: (notice) => withProgramErrors(() => reader(notice)),
  };
}
