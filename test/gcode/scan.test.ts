import assert from "node:assert/strict";
import { GcodeReader, scanAxes } from "../../lib/gcode";
import cases from "../fixtures/cases.json";

function scanned(program: string, blockDelete = false) {
  const places = new Set<number>();
  Array.from(scanAxes(program, places, blockDelete));
  return [...places].sort();
}

describe("the scan for a program's axes", () => {
  for (const [program, places] of [
    ["G0 X1 (Z2) ; A3", [0]],
    ["G2 I5 F100", [0, 1]],
    ["G2 X2 I1 F100\nG19\nJ5", [0, 1, 2]],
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
