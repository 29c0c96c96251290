// The places of a grid, from its taught corners.

/** Positions in units, by axis name. */
export type Coordinates = Readonly<Record<string, number>>;

/** A share of a side's length, for corners that were taught by eye. */
const DIAGONAL_TOLERANCE = 0.1;

/** Drops the noise of binary fractions, so that 0.1 + 0.2 is stored and shown as 0.3. */
export function tidy(position: number): number {
  return Number(position.toPrecision(13));
}

export function placeCount(count: readonly number[]): number {
  return count.reduce((product, one) => product * one);
}

function between(from: readonly number[], to: readonly number[], share: number): number[] {
  return from.map((start, axis) => start + ((to[axis] ?? start) - start) * share);
}

function difference(from: readonly number[], to: readonly number[]): number[] {
  return from.map((start, axis) => (to[axis] ?? start) - start);
}

function dot(one: readonly number[], other: readonly number[]): number {
  return one.reduce((sum, step, axis) => sum + step * (other[axis] ?? 0), 0);
}

/** Each is a list of positions, with the axes in the same order. */
type Corners = readonly (readonly number[])[];

/** The first place, the end of the first row, the start of the last row, and the last place. */
function fourCorners([first = [], rowEnd = first, third = first, fourth]: Corners): Corners {
  const firstRow = difference(first, rowEnd);
  const last = fourth ?? third.map((position, axis) => position + (firstRow[axis] ?? 0));
  // The last row runs against the first if the corners were listed around the edge.
  return dot(difference(third, last), firstRow) < 0
    ? [first, rowEnd, last, third]
    : [first, rowEnd, third, last];
}

/** Whether the last place is listed as the second or the third corner, where it would skew the whole grid. */
export function hasWrongOrder(corners: Corners, [columns = 1, rows = 1]: readonly number[]): boolean {
  if (columns === 1 || rows === 1) return false;
  const [first = [], rowEnd = [], lastRowStart = [], last = []] = fourCorners(corners);
  const [row, column] = [difference(first, rowEnd), difference(first, lastRowStart)];
  if (corners.length === 4) return dot(column, difference(rowEnd, last)) < 0;
  // A diagonal reaches just as far along a side as the side itself does.
  return [row, column].some((side) => Math.abs(dot(row, column) / dot(side, side) - 1) < DIAGONAL_TOLERANCE);
}

export function placeInGrid(
  corners: Corners,
  [columns = 1, rows = 1]: readonly number[],
  index: number,
): number[] {
  const [first = [], rowEnd = [], lastRowStart = [], last = []] = fourCorners(corners);
  const along = (index % columns) / Math.max(columns - 1, 1);
  const across = Math.floor(index / columns) / Math.max(rows - 1, 1);
  return between(between(first, rowEnd, along), between(lastRowStart, last, along), across).map(tidy);
}
