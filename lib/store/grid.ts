// The places of a grid, from its taught corners.

/** Positions in units, by axis name. */
export type Coordinates = Readonly<Record<string, number>>;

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

/**
 * The corners are the first place, the end of the first row, the start of the last row, and the last place.
 * Each is a list of positions, with the axes in the same order.
 */
export function placeInGrid(
  [first = [], rowEnd = first, third = first, fourth]: readonly (readonly number[])[],
  [columns = 1, rows = 1]: readonly number[],
  index: number,
): number[] {
  const firstRow = difference(first, rowEnd);
  const last = fourth ?? third.map((position, axis) => position + (firstRow[axis] ?? 0));
  const alignment = difference(third, last).reduce(
    (sum, step, axis) => sum + step * (firstRow[axis] ?? 0),
    0,
  );
  // The last row runs against the first if the corners were listed around the edge.
  const [lastRowStart, lastRowEnd] = alignment < 0 ? [last, third] : [third, last];
  const along = (index % columns) / Math.max(columns - 1, 1);
  const across = Math.floor(index / columns) / Math.max(rows - 1, 1);
  return between(between(first, rowEnd, along), between(lastRowStart, lastRowEnd, along), across).map(tidy);
}
