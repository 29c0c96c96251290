import { describeValue } from "../../lib/contract/fields";
import { inWords } from "../../lib/contract/phrase";
import { PLACE_NAMES, type Coordinates, type Step } from "../../lib/contract/program";
import type { LoadNotice } from "../../lib/contract/requests/path";
import { GcodeError, GcodeReader, scanAxes } from "../../lib/gcode";
import { Unreadable, type Source } from "./source";

interface GcodeSettings {
  origin?: Coordinates;
  home?: Coordinates;
  toolLengths?: Record<number, number>;
  blockDelete?: boolean;
}

/** By the name of an axis of the path, or else by its letter in the program. */
function byPlace(label: string, point: Coordinates = [], names: LoadNotice["names"]): number[] {
  if (Array.isArray(point)) {
    if (point.length <= PLACE_NAMES.length) return point;
    throw new Unreadable(0, `${label} has ${point.length} values. Give those of X, Y, Z and A at most.`);
  }
  const values: number[] = [];
  for (const [key, value] of Object.entries(point)) {
    const wanted = key.trim().toLowerCase();
    const named = names.findIndex((name) => name?.toLowerCase() === wanted);
    const place = named < 0 ? PLACE_NAMES.indexOf(wanted) : named;
    if (place < 0)
      throw new Unreadable(
        0,
        `${label} names ${inWords(describeValue(key))}, which is no axis of the path. Use x, y, z or a.`,
      );
    if (place in values) throw new Unreadable(0, `${label} names an axis twice. Give each one value.`);
    values[place] = value;
  }
  return values;
}

function* readable<Item>(read: () => Iterable<Item>): Generator<Item, void> {
  try {
    yield* read();
  } catch (error) {
    throw error instanceof GcodeError ? new Unreadable(error.line, error.message) : error;
  }
}

export function gcodeSource(
  program: unknown,
  { origin, home, toolLengths, blockDelete }: GcodeSettings,
): Source {
  if (Array.isArray(program)) {
    throw new Unreadable(
      0,
      "program is a list, but the format is gcode. Give a text or a Buffer, or choose segments.",
    );
  }
  const text = program as string | Uint8Array;
  const reader = ({ start, names }: LoadNotice): Iterable<Step[]> =>
    new GcodeReader(text, {
      start,
      origin: byPlace("origin", origin, names),
      home: byPlace("home", home, names),
      toolLengths,
      blockDelete,
    });
  return {
    scan: (places) => readable(() => scanAxes(text, places, blockDelete)),
    chunks: (notice) => readable(() => reader(notice)),
  };
}
