import assert from "node:assert/strict";
import { machine, X, Y, Z } from "../support/machine";
import { arc, checkProgram, line, runProgram } from "./bench";

const RING = { unit: "deg", pulsesPerUnit: 10, speed: 900, maxSpeed: 900, accel: 9000, ringLength: 360 };

/** The axis `index` is a ring at 350°. `turned` gives the true degrees since the last call. */
async function at350(ringDirection: string, index = 3) {
  const axes = [X, Y, Z, { ...X, index: 3, name: "a" }];
  axes[index] = { ...axes[index], ...RING, ringDirection };
  const m = await machine({ axes });
  await m.run("axis", { axis: [String(index)], action: "set-position", value: 350 });
  let last = 0;
  const turned = () => -(last - (last = m.sim.truePosition(index))) / 10 + 0;
  return { ...m, turned };
}

const toA = (a: number, mode = "absolute") => ({ shape: "line", mode, target: { a } });

describe("a rotary axis in a path", () => {
  for (const [ringDirection, degrees] of [
    ["positive", [20, 290]],
    ["negative", [-340, -70]],
    ["shortest", [20, -70]],
  ] as const) {
    for (const programs of [
      [[toA(10)], [toA(300)]],
      ["G1 A10 F50000", "G0 A300"],
    ]) {
      it(`turns ${degrees} with ${ringDirection}: ${JSON.stringify(programs)}`, async () => {
        const m = await at350(ringDirection);
        for (const [place, program] of programs.entries()) {
          await runProgram(m, program);
          assert.equal(m.turned(), degrees[place]);
        }
        assert.equal(m.status("a").position, 300);
      });
    }
  }

  for (const [program, degrees] of [
    [[toA(10), line(5), toA(10), toA(5), toA(720, "relative"), toA(15)], 20 + 355 + 720 + 10],
    ["G1 A10 F6000\nX5\nX6 A10\nG91 A-720\nG90 G0 A15", 20 - 720 + 5],
    ["G1 A359 F50000\nA500\nA800\nG0 A0", 450 + 280],
    ["G91 G28 A0", 10],
    [[{ ...arc([0, 0, 0, 10], [5, 0]), shape: "helix" }], 20],
  ] as const) {
    it(`turns ${degrees}° in ${JSON.stringify(program)}`, async () => {
      const m = await at350("positive");
      await runProgram(m, program);
      assert.equal(m.turned(), degrees);
    });
  }

  it("refuses an absolute move that would lose its whole turns", async () => {
    const m = await at350("positive");
    for (const program of [[toA(0), toA(360)], "G0 A0\nG1 X50 A720 F600"]) {
      await assert.rejects(runProgram(m, program), { code: "OUT_OF_RANGE", message: /counts no turns/ });
    }
    await m.run("interpolate", { axis: ["x", "a"], shape: "line", target: [1, 730] });
    assert.equal(m.turned(), 20);
  });

  it("takes an arc in its plane only as a relative one", async () => {
    const m = await at350("positive", 1);
    for (const program of [[arc([0, 10], [0, 0])], "G3 Y330 J-10 F6000"]) {
      await assert.rejects(runProgram(m, program), {
        code: "NOT_SUPPORTED",
        message: /Make the arc relative/,
      });
    }
    await runProgram(m, [{ ...arc([0, 20], [0, 10]), mode: "relative" }]);
    assert.equal(m.turned(), 20);
    await runProgram(m, "G0 Y5\nG91 G3 Y20 J10 F6000");
    assert.equal(m.turned(), 355 + 20);
  });
});

describe("a rotary axis", () => {
  it("gains no pulse in 2,000 turns with a rounded scale", async () => {
    const ring = { ...RING, pulsesPerUnit: 27.77778, speed: 36_000, maxSpeed: 36_000, accel: 3.6e6 };
    const m = await machine({ axes: [{ ...X, ...ring }, Y] });
    await m.run("move", { axis: "x", mode: "relative", position: 360_000 });
    await runProgram(m, [{ shape: "line", mode: "relative", target: [360_000] }]);
    assert.deepEqual([m.sim.truePosition(0), m.status().position], [20_000_000, 0]);
    await m.run("move", { axis: "x", position: 3_600_090 });
    assert.equal(m.sim.truePosition(0), 20_002_500);
  });

  it("arms no trigger for the way that it does not turn", async () => {
    const m = await at350("positive", 2);
    const trigger = { action: "trigger", axis: "z", positions: [10] };
    await assert.rejects(m.run("armCompare", trigger), { code: "OUT_OF_RANGE" });
  });
});

describe("G-code on an axis's unit", () => {
  for (const [units, inch] of [
    [["in", "inch", "Inches", "IN.", '"', "″", "英吋"], 1],
    [["mm", "millimeters", "Millimetre", "ｍｍ", "毫米", "pulse", "deg"], 25.4],
    [["cm", "centimetres"], 2.54],
    [["m", "metres"], 0.0254],
    [["um", "µm", "μm", "microns"], 25_400],
    [["thou"], 1000],
  ] as const) {
    it(`makes an inch ${inch} ${units}`, async () => {
      for (const unit of units) {
        const m = await machine({ axes: [{ ...X, unit }] });
        assert.equal((await checkProgram(m, "G20 G0 X1")).bounds.x.max, inch, unit);
      }
    });
  }

  it("refuses to move an axis whose unit it does not know", async () => {
    const m = await machine({ axes: [{ ...X, unit: "Zoll" }, Y] });
    for (const program of ["G20 G0 X1", "G21 G0 X25.4"])
      await assert.rejects(runProgram(m, program), { code: "NOT_SUPPORTED", message: /"Zoll"/ });
    await runProgram(m, "G0 Y1");
    await runProgram(m, [line(1)]);
    assert.deepEqual([m.sim.truePosition(0), m.sim.truePosition(1)], [100, 100]);
  });
});
