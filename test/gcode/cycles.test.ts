import assert from "node:assert/strict";
import { GcodeReader } from "../../lib/gcode";
import { MAX_CHUNK_STEPS } from "../../lib/gcode/reader";
import { assertRefused, read } from "./read";

// The moves themselves are compared with LinuxCNC's in judged.test.ts.
describe("G-code: drilling cycles", () => {
  it("cuts no corner of a cycle, and blends again after it", () => {
    const steps = read("G64 P0.5 G0 Z5\nG83 X1 Z-2 R1 Q2 F60\nG0 X9");
    assert.deepEqual(
      steps.map(({ tolerance }) => tolerance),
      [0.5, ...Array(7).fill(0), 0.5],
    );
  });

  it("does not carry a depth into other units or another plane", () => {
    assertRefused("G81 Z-5 R1 F60\nG20 X1", 2, /has no depth/);
    assertRefused("G81 Z-5 R1 F60\nG18 X1", 2, /has no depth. Add Y/);
  });

  it("hands over the holes of one line in bounded chunks", () => {
    const chunks = [...new GcodeReader("G91 G81 X1 Z-1 R0 L10000 F60", { start: [0, 0, 0] })];
    assert.ok(chunks.every(({ length }) => length <= MAX_CHUNK_STEPS));
    assert.deepEqual([chunks.flat().length, chunks.flat().at(-1).to], [30_000, [10_000, 0, 0]]);
  });

  it("limits the holes and pecks of a line", () => {
    assertRefused("G81 Z-1 R1 L10001 F60", 1, /plunge too often/);
    assertRefused("G83 Z-100 R1 Q0.000000001 F60", 1, /plunge too often/);
    assertRefused("G73 Z-100 R1 Q1 L100 F60", 1, /plunge too often/);
  });
});
