import assert from "node:assert/strict";
import { checkProgram, line, runProgram } from "../path/bench";
import { machine, X, Y, type Machine } from "../support/machine";

const setPosition = (value: number) => ({ axis: ["x"], action: "set-position", value });
const moveTo = (m: Machine, position: number) => m.run("move", { axis: "x", position });

/** The limits are 0 and 100, and the axis stands at 60. `at` is the true position in the machine's numbers. */
async function at60(axis: object = {}) {
  const axes = [{ ...X, requireHoming: true, min: 0, max: 100, ...axis }, Y];
  const m = await machine({ axes, card: { allowRawCalls: true } });
  await m.run("home", { axis: ["x"] });
  await moveTo(m, 60);
  const zero = m.sim.truePosition(0) - 6000;
  return { ...m, at: () => (m.sim.truePosition(0) - zero) / 100 };
}

async function zeroedAt60(axis?: object) {
  const m = await at60(axis);
  await m.run("axis", setPosition(0));
  return m;
}

describe("a new zero on a homed axis", () => {
  for (const [operation, request] of [
    ["axis", setPosition(0)],
    ["call", { function: "_m114_set_position", args: [0, 0] }],
    ["call", { function: "_m114_set_command", args: [0, 0] }],
  ] as const) {
    it(`leaves the soft limits in place: ${JSON.stringify(request)}`, async () => {
      const m = await at60();
      await m.run(operation, request);
      await assert.rejects(moveTo(m, 90), { code: "SOFT_LIMIT", message: /limit of 40 mm/ });
      await assert.rejects(moveTo(m, -60.01), { code: "SOFT_LIMIT" });
      await moveTo(m, -60);
      assert.equal(m.at(), 0);
      await m.run(operation, request);
      await moveTo(m, 100);
      assert.equal(m.at(), 100);
    });
  }

  it("ends runs, jogs and raw moves on the same limits", async () => {
    const m = await zeroedAt60();
    await m.run("jog", { axis: "x", mode: "hold", velocity: -50, lease: 5000 });
    assert.equal(m.at(), 0);
    await m.run("velocity", { axis: "x", velocity: 50 });
    await m.until(() => m.status().fault);
    assert.deepEqual([m.status().fault.code, m.at()], ["SOFT_LIMIT", 100]);
    await m.run("axis", { axis: ["x"], action: "reset" });
    await m.run("call", { function: "_m114_start_tr_move", args: [0, -20_000, 400, 400, 0, 0] });
    await m.until(() => m.status().fault);
    assert.equal(m.status().fault.code, "SOFT_LIMIT");
    assert.ok(Math.abs(m.at()) <= 0.01, String(m.at()));
  });

  it("holds paths and their checks to the same limits, whatever G-code's offsets are", async () => {
    const m = await zeroedAt60();
    for (const program of [[line(41, 0)], "G0 X41", "G92 X-100\nG0 X-59"]) {
      assert.equal((await checkProgram(m, program)).fault.code, "SOFT_LIMIT");
      await assert.rejects(runProgram(m, program), { code: "SOFT_LIMIT" });
    }
    assert.equal((await checkProgram(m, [line(-60, 0)])).fault, null);
  });

  it("is undone by the next homing, before the move to the park position", async () => {
    const m = await zeroedAt60({ parkPosition: 90 });
    await m.run("home", { axis: ["x"] });
    assert.equal(m.at(), 90);
    await assert.rejects(moveTo(m, -1), { code: "SOFT_LIMIT" });
    await moveTo(m, 100);
  });

  it("judges a queued move by the zero that holds at its turn", async () => {
    const m = await at60();
    void m.start("move", { axis: "x", position: 70 });
    void m.start("axis", setPosition(0));
    await moveTo(m, -50);
    assert.equal(m.at(), 20);
    void m.start("move", { axis: "x", position: -40 });
    void m.start("home", { axis: ["x"] });
    await moveTo(m, 80);
    assert.equal(m.at(), 80);
  });

  it("keeps a limit within the card's counter", async () => {
    const m = await at60();
    // The counter ends at 1,342,177.27 mm.
    await m.run("axis", setPosition(1_342_170));
    await m.run("jog", { axis: "x", mode: "hold", velocity: 50, lease: 5000 });
    assert.equal(m.at(), 67.27);
  });
});

describe("a new position on an axis that is not homed", () => {
  it("says where the axis is between its limits", async () => {
    const m = await machine({ axes: [{ ...X, min: 0, max: 100 }] });
    await m.run("axis", setPosition(95));
    await assert.rejects(moveTo(m, 101), { code: "SOFT_LIMIT" });
  });
});
