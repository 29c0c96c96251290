import { BlockReader } from "./block";
import { motionOf, namesAxis } from "./checks";
import { axesOfPlane } from "./interpreter";
import type { StateParameter } from "./parameters";
import { checkSize, lineBatches, type Source } from "./text";

const [XYZ, XYZA] = [0b0111, 0b1111];
/** Once X, Y and Z are found, only these lines matter: A, G28, the program's end, and what could compute them. */
const MAY_CONCERN_A = /[AM%#[]|G[\s+0]*28/i;

export interface ScanOptions {
  blockDelete?: boolean;
  /** Passes over the lines that can add no axis, and so over their faults. */
  quick?: boolean;
}

/**
 * Adds the axes (0 to 3 for X, Y, Z, A) that a program may move, or whose position or offset it reads.
 * This needs no start position, so it can run while the program waits for its axes. Each step is a bounded piece of work.
 */
export function* scanAxes(
  source: Source,
  axes: Set<number>,
  { blockDelete, quick }: ScanOptions = {},
): Generator<void, void> {
  yield* checkSize(source);
  let [line, plane, hasCommands, openedByPercent] = [0, 17, false, false];
  let mode: number | undefined;
  /** A bit for each axis. */
  let [found, added] = [0, 0];
  function stateOf(parameter: StateParameter): number {
    if ("axis" in parameter) found |= 1 << parameter.axis;
    return NaN;
  }
  const blocks = new BlockReader({ stateOf }, blockDelete);
  for (const batch of lineBatches(source)) {
    for (const text of batch) {
      line++;
      const needsOnlyA = quick && (found & XYZ) === XYZ;
      if (needsOnlyA && !MAY_CONCERN_A.test(text)) continue;
      const block = blocks.read(text, line);
      const { words, codes, mark } = block;
      const motion = needsOnlyA ? undefined : motionOf(block, mode);
      mode = block.motion ?? mode;
      plane = codes.plane ?? plane;
      if (words.X !== undefined) found |= 1;
      if (words.Y !== undefined) found |= 2;
      if (words.Z !== undefined) found |= 4;
      if (words.A !== undefined) found |= 8;
      if (codes.nonModal === 28 && !namesAxis(block)) found = XYZA;
      if (motion === 2 || motion === 3) found |= XYZ ^ (1 << axesOfPlane(plane)[2]);
      if (found !== added) for (const axis of [0, 1, 2, 3]) if (found & (1 << axis)) axes.add(axis);
      added = found;
      if (codes.stop === 2 || codes.stop === 30 || (mark === "%" && openedByPercent)) return;
      hasCommands ||= block.hasCommand;
      openedByPercent ||= mark === "%" && !hasCommands;
    }
    yield;
  }
}
