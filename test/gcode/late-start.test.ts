import assert from "node:assert/strict";
import { assertRefused, ends, read } from "./read";

const PROGRAM = `G20 G90 G17
#<deep> = -0.25
G10 L2 P2 X1 Y2
T2 M6
T5 G55 G43 H2 G0 X0 Y0 Z1
S900 M3 M8
G4 P2
M7
G1 Z#<deep> F6
M64 P1
M64 P2
X1 F30 M65 P2
G18 G2 X2 I0.5
G17 G91 G1 Y1
G92 X0
G90 G0 Z0.5
G98 G83 X1 Z#<deep> R0.1 Q0.2
G99 X2
G98 X3 M5
G80 M9
M30`;
const machine = { toolLengths: { 2: 10 }, workOffsets: [[], [0, 0, -40]] };
const brief = (step) =>
  step.to
    ? `${step.feed === "rapid" ? "G0" : `F${Math.round(step.feed * 60)}`} ${step.to.map((value) => +value.toFixed(3))}`
    : Object.entries(step)
        .filter(([name, value]) => !["line", "kind"].includes(name) && value !== false)
        .map(([name, value]) => (value === true ? name : name + value))
        .join(" ");

describe("G-code: a start from a line", () => {
  it("runs the same steps as the whole program from any line, wherever the machine stands", () => {
    const whole = read(PROGRAM, machine);
    for (let startLine = 6; startLine <= 21; startLine++) {
      const rest = whole.filter(({ line }) => line >= startLine);
      const steps = read(PROGRAM, { ...machine, start: [7, 8, -35], startLine });
      assert.deepEqual(steps.slice(-rest.length), rest, `line ${startLine}`);
      const approach = steps.slice(0, -rest.length);
      assert.deepEqual(
        approach.findLast(({ to }) => to).to,
        whole.findLast(({ to, line }) => to && line < startLine).to,
      );
      assert.ok(approach.every(({ line, offset }) => line === startLine && !offset));
    }
  });

  it("goes up, changes the tool, goes across, starts the spindle, comes down, and opens the outputs", () => {
    const steps = read(PROGRAM, { ...machine, start: [7, 8, -35], startLine: 13 });
    assert.deepEqual(steps.slice(0, 10).map(brief), [
      "G0 7,8,-4.6",
      "m6 t2 waiting",
      "t5",
      "G0 50.8,50.8,-4.6",
      "m3 s900",
      "m8",
      "m7",
      "duration2000",
      // The plunge's feed, which is below the one in force.
      "F152 50.8,50.8,-36.35",
      "output1 value",
    ]);
    assert.equal(steps[10].kind, "arc");
    assert.ok(steps.slice(0, 10).every(({ to, tolerance }) => !to || tolerance === 0));
  });

  it("does not switch on what the program has switched off", () => {
    const steps = read(PROGRAM, { ...machine, startLine: 21 });
    assert.deepEqual(
      steps.flatMap(({ m }) => m ?? []),
      [6, 30],
    );
  });

  it("leaves the spindle off after a tool change, which stops it", () => {
    const steps = read("M3 S100\nG0 X1 Z5\nT2 M6\nX2\nX3", { startLine: 5 });
    assert.deepEqual(steps.map(brief), ["G0 0,0,5", "m6 t2 waiting", "G0 2,0,5", "s100", "G0 3,0,5"]);
  });

  it("asks only for the new tool if the start line changes it", () => {
    const steps = read("T1 M6\nM3\nG0 X1 Z5\nT2\nM6\nX2", { startLine: 5 });
    assert.deepEqual(steps.map(brief), ["G0 0,0,5", "t2", "G0 1,0,5", "waiting m6 t2", "G0 2,0,5"]);
    assert.deepEqual(read("T1 M6\nT2 M6", { startLine: 2 }).map(brief), ["waiting m6 t2"]);
  });

  it("lets the spindle run up, also if a later M3 has only changed its speed", () => {
    const steps = read("M3 S100\nG4 P5\nG0 Z5\nM3 S200\nG1 Z0 F60\nX2", { startLine: 6 });
    assert.deepEqual(steps.map(brief), ["G0 0,0,5", "m3 s200", "duration5000", "F60 0,0,0", "F60 2,0,0"]);
  });

  it("does not come down to where Z stood, before the program has given Z a height", () => {
    const options = { start: [50, 50, -8], startLine: 2, safeHeight: 30 };
    assert.deepEqual(read("G0 X10 Y10\nZ15", options).map(brief), [
      "G0 50,50,30",
      "G0 10,10,30",
      "G0 10,10,15",
    ]);
    assertRefused("G0 X10 Y10\nG1 X20 F60\nZ15", 2, /given Z a height/, options);
    // Without any Z in the program, the height is the operator's.
    assert.deepEqual(ends("G0 X10 Y10\nG1 X20 F60", options).at(-1), [20, 10, -8]);
  });

  it("does not bring a new tool down to the height of the one before it", () => {
    const program = "T1 M6\nG43 G0 X1 Z5\nT2 M6\nX2\nG43 Z5\nG1 Z0 F60";
    for (const startLine of [3, 4, 5]) {
      const points = ends(program, { startLine, safeHeight: 80, toolLengths: { 1: 10, 2: 40 } });
      assert.deepEqual(points.slice(-3), [
        [2, 0, 80],
        [2, 0, 45],
        [2, 0, 40],
      ]);
      assert.ok(points.slice(0, -2).every((to) => to[2] === 80));
    }
  });

  it("comes down at the feed where a program cuts on after a tool change, at the height that it had", () => {
    const steps = read("G0 X1 Z5\nG1 Z-2 F60\nT2 M6\nG0 X2\nG1 X3 F600", { startLine: 4 });
    assert.deepEqual(steps.slice(-3).map(brief), ["G0 2,0,5", "F60 2,0,-2", "F600 3,0,-2"]);
  });

  it("does not shift an origin a second time", () => {
    const options = { workOffsets: [[10]], startLine: 5 };
    assertRefused("G21\nG10 L2 P1 X[#5221+10]\nG0 X0\nX1\nX2", 2, /earlier run/, options);
    assertRefused("G0 X5\nG10 L20 P2 X0\nG10 L2 P1 X10\nG55 X1\nX2", 3, /earlier run/, options);
    const fromOwn = "G10 L2 P1 X0\nG10 L2 P1 X[#5221+10]\nG10 L2 P2 X[#5221+5]\nG55 G0 X0\nX1";
    assert.deepEqual(ends(fromOwn, options).at(-1), [16, 0, 0]);
  });

  it("keeps an M62 waiting for its move", () => {
    const steps = read("M62 P1\nG0 X1\nM62 P2\nX2", { startLine: 4 });
    assert.deepEqual(steps.map(brief), [
      "G0 1,0,0",
      "output1 value",
      "output2 value withNextMove",
      "G0 2,0,0",
    ]);
  });

  it("crosses at the safe height, but never below where Z stands or has to go", () => {
    const heights = (z, safeHeight) =>
      ends("G0 X1 Z5\nG1 Z2 F60\nX2", { start: [9, 0, z], startLine: 3, safeHeight }).map((to) => to[2]);
    assert.deepEqual(heights(0, 20), [20, 20, 2, 2]);
    assert.deepEqual(heights(30, 20), [30, 2, 2]);
    assert.deepEqual(heights(0, 1), [2, 2, 2]);
  });

  it("asks for a safe height if the program has only ever gone down", () => {
    const program = "G1 X0 Z-1 F60\nX5\nZ-2\nX0";
    assertRefused(program, 4, /safe height/, { startLine: 4 });
    assert.deepEqual(ends(program, { startLine: 4, safeHeight: 3 })[0], [0, 0, 3]);
  });

  it("leaves an axis where it stands if no skipped line has moved it", () => {
    assert.deepEqual(ends("G21\nG0 X1\nY2", { start: [7, 8, 9], startLine: 3 }), [
      [1, 8, 9],
      [1, 2, 9],
    ]);
    assert.deepEqual(ends("G21\nG0 X1", { start: [7, 8, 9], startLine: 2, safeHeight: 50 }), [[1, 8, 9]]);
    assert.deepEqual(ends("G0 X1 Y1\nY2", { start: [7, 8], startLine: 2 }), [
      [1, 1],
      [1, 2],
    ]);
  });

  it("takes an origin that a G10 L20 set before the first move from the stored offsets", () => {
    const options = { start: [7, 0, 0], workOffsets: [[100]], startLine: 3 };
    assert.deepEqual(ends("G10 L20 P1 X0\nG0 X1\nX2", options), [
      [101, 0, 0],
      [102, 0, 0],
    ]);
    assertRefused("G10 L20 P1 X0\nG0 X1\nX2", 3, /X depends/, { ...options, origin: [5] });
  });

  for (const [program, line] of [
    ["G91 G0 X1\nX1\nX1", 3],
    ["G92 X0\nG0 X1\nX2", 3],
    ["G92 X0\nG0 Y1\nY2\nX2", 4],
    ["G0 X5\nG10 L20 P1 X0\nX1", 3],
    ["G0 X0\nG98 G81 Z-1 R1 F60\nX1", 3],
    ["#1=#<_x>\nG0 X0\nX#1", 1],
  ]) {
    it(`refuses to guess where ${JSON.stringify(program)} once began`, () =>
      assertRefused(program, line, /Start from line 1/, { startLine: 3 }));
  }

  it("refuses a line after the program's end", () => {
    assertRefused("G0 X1\nM2\nX2", 0, /ends before line 3/, { startLine: 3 });
    assertRefused("G0 X1\n", 0, /ends before line 2/, { startLine: 2 });
  });
});
