import { readBlock } from "./block";
import { motionOf, namesAxis } from "./checks";
import { AXES } from "./coordinates";
import { placesOf } from "./interpreter";
import { checkSize, lineBatches, type Source } from "./text";

/**
 * Adds the places (0 to 3 for X, Y, Z, A) that a program may move. That needs no start position, so it can be
 * known while the program waits for its axes. Each step is a bounded piece of work.
 */
export function* scanAxes(source: Source, places: Set<number>, blockDelete = false): Generator<void, void> {
  for (const counting = checkSize(source); !counting.next().done;) yield;
  let [line, plane, begun, opened] = [0, 17, false, false];
  let mode: number | undefined;
  for (const batch of lineBatches(source)) {
    for (const text of batch) {
      const block = readBlock(text, ++line, blockDelete);
      const { words, codes, mark } = block;
      const motion = motionOf(block, mode);
      mode = codes.motion ?? mode;
      plane = codes.plane ?? plane;
      const homesAll = codes.once === 28 && !namesAxis(block);
      AXES.forEach((letter, place) => (homesAll || words[letter] !== undefined) && places.add(place));
      if (motion === 2 || motion === 3) for (const place of placesOf(plane).slice(0, 2)) places.add(place);
      if (codes.stop === 2 || codes.stop === 30 || (mark === "%" && opened)) return;
      begun ||= block.acts;
      opened ||= mark === "%" && !begun;
    }
    yield;
  }
}
