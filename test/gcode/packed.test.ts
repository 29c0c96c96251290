import assert from "node:assert/strict";
import { packSteps, unpackSteps } from "../../lib/contract/packed-steps";
import { MAX_LINES } from "../../lib/gcode/text";
import { cases } from "../fixtures/gcode-judged.json";
import { read } from "./read";

const sent = (steps) => [...unpackSteps(JSON.parse(JSON.stringify(packSteps(steps))))];

describe("steps on their way to the driver process", () => {
  it("arrive exactly as they were read", () => {
    const programs = cases.filter(({ moves }) => moves).map(({ program }) => program);
    for (const program of [
      ...programs,
      "M3\nG64 P.1 G0 X1\nM62 P1\nG91 G61 G3 I1 F7 P3\nG64 G0 Y.1\nM5",
      "M5",
    ]) {
      const steps = read(program, { start: [0, 0, 0, 0], toolLengths: { 1: 12.7, 2: 25.4 } });
      assert.deepEqual(sent(steps), steps, program);
    }
  });

  it("keep the last line's number, and a point of fewer axes", () => {
    const steps = [{ kind: "line", line: MAX_LINES, to: [0.1, -1e-9], feed: "rapid", relative: true }];
    assert.deepEqual(sent(steps), steps);
  });
});
