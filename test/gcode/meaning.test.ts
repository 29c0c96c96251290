import assert from "node:assert/strict";
import { inWords } from "../../lib/contract/phrase";
import { GcodeReader } from "../../lib/gcode";
import { assertNear, assertRefused, ends, read } from "./read";

describe("G-code: meaning", () => {
  it("starts from where the machine stands", () => {
    assert.deepEqual(ends("G0 X1\nG91 Y2\nG92 Z0\nG90 Z1", { start: [7, 8, 9] }), [
      [1, 8, 9],
      [1, 10, 9],
      [1, 10, 10],
    ]);
  });

  it("adds the origin and the tool length, but not to G53 or G28's end", () => {
    const machine = { origin: [100, 200, -50], home: [5, 6, 7], toolLengths: { 3: 20 } };
    assert.deepEqual(ends("G20 G43 H3 G0 X0 Y0 Z0\nG21 G53 X1 Z2\nG28 Z10\nG28", machine), [
      [100, 200, -30],
      [1, 200, 2],
      [1, 200, -20],
      [1, 200, 7],
      [5, 6, 7],
    ]);
  });

  it("keeps a tool's length through a change of units", () => {
    assertNear(ends("G43 H1\nG20 G0 Z1", { toolLengths: { 1: 10 } }), [[0, 0, 35.4]]);
    assertNear(ends("G43 H1\nG20\nG53 G0 Z1\nG28", { toolLengths: { 1: 10 } }), [
      [0, 0, 25.4],
      [0, 0, 0],
    ]);
  });

  it("puts an absolute centre in work coordinates", () => {
    const [arc] = read("G90.1 G2 X10 Y0 I5 J0 F60", { start: [100, 200, 0], origin: [100, 200] });
    assert.deepEqual(arc.center, [105, 200]);
  });

  it("reads a feed in the units of its own line, and A as written", () => {
    const steps = read("G70 G1 X1 F60\nA90\nG21 G71 X1 F120", { start: [0, 0, 0, 0] });
    assert.deepEqual(
      steps.map(({ to, feed }) => [to, feed]),
      [
        [[25.4, 0, 0, 0], 25.4],
        [[25.4, 0, 0, 90], 1],
        [[1, 0, 0, 90], 2],
      ],
    );
  });

  it("takes a Mach3 preamble", () => {
    assert.deepEqual(ends("G00G21G17G90G40G49G50G80\nG71G91.1\nX3"), [[3, 0, 0]]);
  });

  it("reports the axes in use, an arc's unnamed one too", () => {
    for (const [program, axes] of [
      ["G0 Z0", [2]],
      ["G18 G2 I1 F1", [0, 2]],
      ["G28", [0, 2, 3]],
      ["M3", []],
    ]) {
      const reader = new GcodeReader(program, { start: [0, undefined, 0, 0] });
      Array.from(reader);
      assert.deepEqual(reader.axes, axes);
    }
  });

  it("refuses an axis that the machine lacks", () => {
    assertRefused("G0 X1\nZ0", 2, /Z axis/, { start: [0, 0] });
    assertRefused("G2 X2 I1 F1", 1, /Y axis/, { start: [0, null, 0] });
    assertRefused("G92 A0", 1, /A axis/);
  });

  it("tells a tiny arc from a circle", () => {
    const [tiny] = read("G2 Y0.0001 I10 F60");
    assertNear([tiny.angle, tiny.turns], [0.00001, 0]);
    const [nearly] = read("G3 Y0.0001 I10 F60");
    assertNear([nearly.angle, nearly.turns], [2 * Math.PI - 0.00001, 0]);
    const [circle] = read("G2 I10 F60");
    assert.deepEqual([circle.angle, circle.turns], [0, 1]);
  });

  it("gives each move its corner tolerance, and stops at G28's way point", () => {
    const steps = read("G0 X1\nG61 X2\nG20 G64 P0.5 Q1 X3\nG28 X4\nG64 X5");
    assert.deepEqual(
      steps.map((step) => step.tolerance),
      [undefined, 0, 12.7, 0, 12.7, undefined],
    );
  });

  it("sends codes before a line's move, stops after it, and waits at M0, M1 and M6", () => {
    const code = (line, words, waiting = false) => ({ kind: "code", line, ...words, waiting });
    assert.deepEqual(read("T2\nM0 G0 X1 M8 M3 M6\nS900 M4\nM1 M101\nG4 P.25\nM30\nG0 X9"), [
      code(1, { t: 2 }),
      code(2, { m: 6, t: 2 }, true),
      code(2, { m: 3 }),
      code(2, { m: 8 }),
      { kind: "line", line: 2, to: [1, 0, 0], feed: "rapid" },
      code(2, { m: 0 }, true),
      code(3, { m: 4, s: 900 }),
      code(4, { m: 101 }),
      code(4, { m: 1 }, true),
      { kind: "dwell", line: 5, duration: 250 },
      code(6, { m: 30 }),
    ]);
  });

  it("passes each spindle and coolant code to the flow, without a wait", () => {
    for (const m of [3, 4, 5, 7, 8, 9]) {
      assert.deepEqual(read(`M0${m}`), [{ kind: "code", line: 1, m, waiting: false }]);
    }
  });

  it("takes G54 as the origin in force, and G61.1 as G61", () => {
    assert.deepEqual(read("G54 G61.1 G0 X1", { origin: [10] }), [
      { kind: "line", line: 1, to: [11, 0, 0], feed: "rapid", tolerance: 0 },
    ]);
  });

  it("never takes the words of an unknown M code for a move", () => {
    assertRefused("G2 I1 F60\nM205 J0.02", 2, /M205 is not known here/);
    assert.deepEqual(
      ends("G0 X1\nM8 X2\nM64 P0 X3\nM101 G0 X4").map(([x]) => x),
      [1, 2, 3, 4],
    );
  });

  it("reads nested comments, and one that a post-processor has cut short", () => {
    assert.deepEqual(ends("G0 (a (b (c)) X9) X1\n(Rough (li) \nY2"), [
      [1, 0, 0],
      [1, 2, 0],
    ]);
  });

  it("takes the stored offsets, and the node's origin where it has a number", () => {
    const machine = {
      workOffsets: [
        [10, 20, 30],
        [40, undefined, 60],
      ],
      origin: [1, undefined, 0],
    };
    assert.deepEqual(ends("G0 X0 Y0 Z0\nG55 X0 Y0 Z0", machine), [
      [1, 20, 0],
      [40, 0, 60],
    ]);
  });

  it("tells what a G10 sets, in machine coordinates, and leaves the caller's offsets alone", () => {
    const workOffsets = [[10, 20, 30]];
    const steps = read("G20 G0 X1\nG10 L20 P0 X0\nG10 L2 P7 Y2", { workOffsets });
    assertNear(steps[1].offset.origin[0], 35.4);
    assert.deepEqual(steps[1].offset.origin.slice(1), [null, null]);
    assert.deepEqual(
      [steps[1].offset.name, steps[2].offset],
      ["G54", { name: "G59.1", origin: [null, 50.8, null] }],
    );
    assert.deepEqual(workOffsets, [[10, 20, 30]]);
  });

  it("warns once of each thing that was probably not meant", () => {
    const warnings = (program, options = {}) => {
      const reader = new GcodeReader(program, { start: [0, 0, 0], ...options });
      Array.from(reader);
      return reader.warnings.map(({ text }) => inWords(text));
    };
    assert.deepEqual(
      warnings("G4 P60\n#1=0\nG55 G10 L2 P2 X#1\nG0 X1\nG56 X1", { workOffsets: [[], [], [5]] }),
      [],
    );
    const [dwell, unset, origin, ...others] = warnings("G21\nG4 P500\nG4 P4000\nG0 X#3 Y#4\nG55\nX1\nX2");
    assert.match(dwell, /^Line 2: P500 waits 500 seconds.* P0.5,/);
    assert.match(unset, /^Line 4: #3 is not set/);
    assert.match(origin, /^Line 6: G55 is not set/);
    assert.deepEqual(others, []);
    assert.match(warnings("G82 Z-1 R1 P250 F60")[0], /P0.25/);
  });

  it("skips deleted blocks only when told to", () => {
    assert.deepEqual(ends("G0 X1\n /Y2", { blockDelete: true }), [[1, 0, 0]]);
    assert.deepEqual(ends("G0 X1\n /Y2").at(-1), [1, 2, 0]);
  });

  for (const [text, cause] of [
    ["G41 D1", /G41 is cutter compensation/],
    ["G84 X1 Z-1 R1", /G84 is a cycle that is not supported/],
    ["G52 X1", /G52 is another work origin/],
    ["G93", /G93 is another feed mode/],
    ["G1.04 X1", /G1.04 is not supported/],
    ["M98 P1", /M98 is a subprogram/],
    ["M3.5", /M3.5 is no M code/],
    ["M201 X300 Y300", /M201 is not known here/],
    ["G2 X2 I.5 K1", /K1 is not in the plane/],
    ["(a (b) X5 (c)", /does not close/],
    ["G10 L1 P1 Z3", /only for work offsets/],
    ["G10 L2 P1 R45", /rotate/],
    ["G10 L2 P1.5 X1", /names no work offset/],
    ["G42", /G42 is cutter compensation/],
    ["O100 if [1]", /O word/],
    ["O100 sub", /O word/],
    ["O<part> call", /O word/],
    ["O200", /second program/],
    ["X1,5", /"X1,5" holds a comma/],
    ["X10 20", /"X10 20" has a number without a letter/],
    ["X1-2", /without a letter/],
    ["X--1", /X has no number/],
    ["X\u22121", /U\+2212/],
    ["X1 B2", /B2 is not supported/],
    ["X1*57", /"\*" in/],
    ["X1000000000", /too large/],
    ["G4 X2", /G4 with an axis word/],
    ["G50 X0 Z0", /G92/],
    ["G50 S2000", /spindle limit/],
    ["G71 P10 Q20", /Q20 has no G64/],
    ["G20 G71", /different units/],
    ["G64 G4 P1", /two codes/],
    ["G43", /names no tool/],
    ["G43 H4", /length of tool 4/],
    ["G2 X1.01 I-5", /differ only in radius/],
  ]) {
    it(`refuses ${text} with its line and cause`, () => assertRefused(`G1 X1 F60\n\n${text}\nM2`, 3, cause));
  }
});
