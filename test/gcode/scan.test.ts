import assert from "node:assert/strict";
import { GcodeReader, scanAxes } from "../../lib/gcode";
import cases from "../fixtures/cases.json";

function scanned(program: string, blockDelete = false, quick = false) {
  const places = new Set<number>();
  Array.from(scanAxes(program, places, { blockDelete, quick }));
  return [...places].sort();
}

describe("the scan for a program's axes", () => {
  for (const [program, places] of [
    ["G0 X1 (Z2) ; A3", [0]],
    ["G2 I5 F100", [0, 1]],
    ["G2 X2 I1 F100\nG19\nJ5", [0, 1, 2]],
    ["G0 X[#<_y> + #5223]", [0, 1, 2]],
    ["G28", [0, 1, 2, 3]],
    ["G28 Z0", [2]],
    ["#1=2\nG#1 I[1 / #5420] F100", [0, 1]],
    ["G18 G81 X1 Y-1 R1 F100", [0, 1]],
    ["G0 Y1\nM30\nZ5 and no G-code", [1]],
    ["%\nG0 A1\n%\nZ5 and no G-code", [3]],
  ] as const) {
    it(`finds ${places.map((place) => "XYZA"[place]).join(", ")} in ${JSON.stringify(program)}`, () => {
      assert.deepEqual(scanned(program), places);
    });
  }

  it("finds A in a quick search too, and ends where the program ends", () => {
    const usesA = (rest) => scanned(`%\nG92 X0 Y0 Z0\nG1 F9\n${rest}`, false, true).includes(3);
    for (const rest of ["X1 M8\na1", "g 028", "#1=14\nG[#1*2]", "X1 (pass)\nA2"])
      assert.ok(usesA(rest), rest);
    for (const rest of ["X28 (A1)", "G28 Z0", "m30\nA1", "%\nA1"]) assert.ok(!usesA(rest), rest);
  });

  it("follows block delete", () => {
    assert.deepEqual([scanned("G0 X1\n/Z1"), scanned("G0 X1\n/Z1", true)], [[0, 2], [0]]);
  });

  it("finds what the reader uses, in every case", () => {
    for (const { program } of cases.filter(({ end }) => end)) {
      const reader = new GcodeReader(program, { start: [0, 0, 0, 0] });
      Array.from(reader);
      assert.deepEqual(scanned(program), reader.axes, program);
    }
  });
});
