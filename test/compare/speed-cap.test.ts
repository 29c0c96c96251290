import assert from "node:assert/strict";
import { begin } from "../path/bench";
import { X, Y } from "../support/machine";
import { compareBench } from "./bench";

const FAST = { maxSpeed: 5000, accel: 50_000 };
/** A trigger at each pulse: 100 kHz is 1,000 mm/s. */
const LINES = { action: "interval", axis: "x", channel: 0, start: 2000, spacing: 0.01, count: 100 };
const TOO_FAST = {
  code: "OUT_OF_RANGE",
  message: /x: .*mm\/s is above 1000 mm\/s, where .* would pass 100 kHz/,
};
const bench = () =>
  compareBench({
    axes: [
      { ...X, ...FAST },
      { ...Y, ...FAST },
    ],
    card: { allowRawCalls: true },
  });
const line = (speed: number) => ({ shape: "line", axis: ["x", "y"], target: [300, 400], speed });

describe("the speed cap of auto compare", () => {
  for (const [title, operation, request] of [
    ["a move", "move", { axis: "x", position: 100, speed: 1001 }],
    ["a homing", "home", { axis: ["x"], speed: 1001 }],
    ["a velocity", "velocity", { axis: "x", velocity: -1001 }],
    ["a jog", "jog", { axis: "x", mode: "hold", velocity: 1001, lease: 500 }],
    ["a handwheel", "jog", { axis: "x", mode: "handwheel", velocity: 1001, step: 1 }],
    ["a line", "interpolate", line(1670)],
    [
      "an arc",
      "interpolate",
      { shape: "arc", axis: ["x", "y"], target: [0, 0], center: [0, 500], direction: "ccw", speed: 1001 },
    ],
    ["a raw move", "call", { function: "start_tr_move", args: [0, 1000, 0, 100_100, 0.1, 0.1] }],
  ]) {
    it(`refuses ${title} that would pass 100 kHz`, async () => {
      const m = await bench();
      m.arm(LINES);
      await assert.rejects(m.run(operation, request), TOO_FAST);
      assert.deepEqual([m.sim.truePosition(0), m.status().state], [0, "standstill"]);
    });
  }

  it("refuses a path before it starts, or at its first fast segment if it was planned before the arming", async () => {
    const m = await bench();
    const program = "G21 G90 G1 X5 F6000\nM0\nG1 X3000 F60060";
    const early = begin(m, program);
    await m.until(() => early.notices.some(({ state }) => state === "waiting"));
    m.arm(LINES);
    await m.run("resumePath", { axis: ["all"] });
    await assert.rejects(m.settled(early), TOO_FAST);
    await m.run("axis", { axis: ["all"], action: "reset" });
    await assert.rejects(m.settled(begin(m, program.replace("X5", "X9"))), { message: /would pass 100 kHz/ });
    assert.equal(m.sim.truePosition(0), 500);
  });

  it("counts only the axis's own share of a line", async () => {
    const m = await bench();
    m.arm(LINES);
    assert.equal((await m.run("interpolate", line(1666))).outcome, "done");
  });

  it("refuses a change of speed, and the move runs on", async () => {
    const m = await bench();
    m.arm(LINES);
    const move = m.start("move", { axis: "x", position: 100, speed: 500 });
    await m.pass(20);
    await assert.rejects(m.run("axis", { axis: ["x"], action: "change-speed", value: 1001 }), TOO_FAST);
    await assert.rejects(m.run("call", { function: "v_change", args: [0, 100_100, 0.1] }), TOO_FAST);
    assert.equal((await m.settled(move)).outcome, "done");
  });

  it("refuses a move that was queued before the arming", async () => {
    const m = await bench();
    m.start("move", { axis: "x", position: 5 });
    const queued = m.start("move", { axis: "x", position: 3000, speed: 1001 });
    m.arm(LINES);
    await assert.rejects(m.settled(queued), TOO_FAST);
    assert.deepEqual([m.status().position, m.status().state], [5, "standstill"]);
  });

  it("refuses to arm while the axis runs too fast, or is on its way to that", async () => {
    for (const [operation, request] of [
      ["move", { axis: "x", position: 1500, speed: 1001 }],
      ["interpolate", line(1670)],
    ]) {
      const m = await bench();
      m.start(operation, request);
      await m.until(() => m.sim.trueSpeed(0) > 0);
      await assert.rejects(m.arm(LINES).ended, TOO_FAST);
      assert.deepEqual(m.callsOf(/auto_compare/), []);
    }
  });

  it("is lower for a wide pulse, follows a table's least gap, and ends with the run", async () => {
    const m = await bench();
    // 100 steps of 0.9 µs and one between pulses: 11,001 Hz, at 0.05 mm.
    m.arm({ action: "table", axis: "x", channel: 0, positions: [1, 5, 5.05, 9], widthUs: 90 });
    await assert.rejects(
      m.run("move", { axis: "x", position: 10, speed: 551 }),
      /above 550.05 mm\/s.*run into each other/,
    );
    await m.run("move", { axis: "x", position: 10, speed: 550 });
    assert.equal((await m.run("move", { axis: "x", position: 0, speed: 5000 })).outcome, "done");
  });
});
