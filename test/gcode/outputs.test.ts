import assert from "node:assert/strict";
import { codeOfOutput } from "../../lib/contract/program";
import { assertRefused, read } from "./read";

describe("G-code: outputs and S words", () => {
  it("reads M62 to M65 as outputs, before the line's move", () => {
    const steps = read("M62 P0\nM63 P1\nM64 P2\nG0 X1 M65 P3");
    assert.deepEqual(steps, [
      { kind: "output", line: 1, output: 0, value: true, withNextMove: true },
      { kind: "output", line: 2, output: 1, value: false, withNextMove: true },
      { kind: "output", line: 3, output: 2, value: true },
      { kind: "output", line: 4, output: 3, value: false },
      { kind: "line", line: 4, to: [1, 0, 0], feed: "rapid" },
    ]);
    const codes = steps.filter((step) => step.kind === "output").map(codeOfOutput);
    assert.deepEqual(
      codes.map(({ m, p }) => `M${m} P${p}`),
      ["M62 P0", "M63 P1", "M64 P2", "M65 P3"],
    );
  });

  it("sends them to the flow when they have no P word of their own", () => {
    assert.deepEqual(read("M64\nG4 P2 M65"), [
      { kind: "code", line: 1, m: 64, waiting: false },
      { kind: "code", line: 2, m: 65, waiting: false },
      { kind: "dwell", line: 2, duration: 2000 },
    ]);
  });

  it("refuses a P word that is no output's number", () => {
    assertRefused("M64 P1.5", 1, /P1.5 is no count/);
    assertRefused("M62 P-1", 1, /P-1 is no count/);
  });

  it("marks an S word as moving only on request, and only without M and T", () => {
    const program = "S1\nG1 X1 F60 S2\nM3 S3\nT1 S4\nM64 P0 S5";
    const moving = (options) => read(program, options).flatMap((step) => (step.moving ? [step.s] : []));
    assert.deepEqual(moving({}), []);
    assert.deepEqual(moving({ movingS: true }), [1, 2, 5]);
  });
});
