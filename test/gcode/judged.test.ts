import assert from "node:assert/strict";
import { GcodeError } from "../../lib/gcode";
import { cases } from "../fixtures/gcode-judged.json";
import { assertNear, read } from "./read";

const machine = { start: [0, 0, 0, 0], toolLengths: { 1: 12.7, 2: 25.4 } };
// The judge prints four decimals, in inches too.
const PRINTED = 0.002;

function assertMove(step, move) {
  if ("seconds" in move) return assert.equal(step.duration, move.seconds * 1000);
  assertNear(step.to, move.to, PRINTED);
  if (move.feedPerMinute) assertNear(step.feed * 60, move.feedPerMinute, PRINTED);
  else assert.equal(step.feed, "rapid");
  assert.deepEqual(step.plane, move.plane);
  if (!move.plane) return;
  assertNear(step.center, move.center, PRINTED);
  assert.equal(step.direction, move.rotation < 0 ? "cw" : "ccw");
  assert.equal(Math.ceil(step.turns + step.angle / (2 * Math.PI)), Math.abs(move.rotation));
}

describe("G-code: as LinuxCNC reads it", () => {
  for (const { program, refused, moves } of cases) {
    it(`${refused ? "refuses" : "runs"} ${JSON.stringify(program)}`, () => {
      if (refused) return assert.throws(() => read(program, machine), GcodeError);
      const steps = read(program, machine).filter((step) => step.kind !== "code");
      assert.equal(steps.length, moves.length);
      steps.forEach((step, at) => assertMove(step, moves[at]));
    });
  }
});
