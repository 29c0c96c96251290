import { describeValue } from "../../lib/contract/fields";
import { phrase } from "../../lib/contract/phrase";
import { COORD_NAMES, type Coordinates } from "../../lib/contract/program";
import type { LoadNotice } from "../../lib/contract/requests/path";
import { ProgramError } from "./source";

/** Orders a point as X, Y, Z, A. A key is the name of an axis of the path, or else its G-code letter. */
export function toCoordinateList(
  label: string,
  point: Coordinates = [],
  names: LoadNotice["names"],
): number[] {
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
