import { AXES, readBlock } from "./block";
import { motionOf, namesAxis } from "./checks";
import { axesOfPlane } from "./interpreter";
import { checkSize, lineBatches, type Source } from "./text";

/**
 * Adds the axes (0 to 3 for X, Y, Z, A) that a program may move. This needs no start position, so it can
 * run while the program waits for its axes. Each step is a bounded piece of work.
 */
export function* scanAxes(source: Source, axes: Set<number>, blockDelete = false): Generator<void, void> {
  yield* checkSize(source);
  let [line, plane, hasCommands, openedByPercent] = [0, 17, false, false];
  let mode: number | undefined;
  for (const batch of lineBatches(source)) {
    for (const text of batch) {
      const block = readBlock(text, ++line, blockDelete);
      const { words, codes, mark } = block;
      const motion = motionOf(block, mode);
      mode = codes.motion ?? mode;
      plane = codes.plane ?? plane;
      const homesAll = codes.nonModal === 28 && !namesAxis(block);
      AXES.forEach((letter, axis) => (homesAll || words[letter] !== undefined) && axes.add(axis));
      if (motion === 2 || motion === 3) for (const axis of axesOfPlane(plane).slice(0, 2)) axes.add(axis);
      if (codes.stop === 2 || codes.stop === 30 || (mark === "%" && openedByPercent)) return;
      hasCommands ||= block.hasCommand;
      openedByPercent ||= mark === "%" && !hasCommands;
    }
    yield;
  }
}
