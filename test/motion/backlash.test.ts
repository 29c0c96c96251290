import assert from "node:assert/strict";
import { arc, arcPoints, assertFollowed, line, runProgram, traced } from "../path/bench";
import { subscribe } from "../support/events";
import { describeOnBothBuilds, machine, X, Y } from "../support/machine";

const LOOSE = { ...X, backlash: 0.5 };
const moveTo = (m, position: number) => m.run("move", { axis: "x", position });

describeOnBothBuilds("an axis with backlash", () => {
  for (const [what, axis] of [
    ["an encoder on the slide", {}],
    ["no encoder", { feedback: "none" }],
    ["more backlash than the card's own compensation takes", { backlash: 45 }],
    ["a following-error limit below its backlash", { followingErrorLimit: 0.2 }],
  ] as const) {
    it(`puts the slide on its target from either side, with ${what}`, async () => {
      const m = await machine({ axes: [{ ...LOOSE, ...axis }] });
      for (const position of [10, 5, 8, 5, 4.99]) {
        const { positions } = await moveTo(m, position);
        assert.deepEqual(
          [positions.x, m.status().command, m.sim.truePosition(0)],
          [position, position, 100 * position],
        );
      }
    });
  }

  it("keeps an encoder on the motor in step with the slide", async () => {
    // With no backlash in the machine, the encoder counts every pulse, as one on the motor does.
    const m = await machine({ axes: [LOOSE], layout: { 0: { backlash: 0, servoLag: 10 } } });
    const motor = [];
    for (const position of [10, 5, 8, 5]) {
      await moveTo(m, position);
      await m.pass(100);
      assert.equal(m.status().position, position);
      motor.push(m.sim.truePosition(0));
    }
    assert.deepEqual(motor, [1000, 450, 800, 450]);
  });

  it("starts and stops once in a move that turns round", async () => {
    const m = await machine({ axes: [LOOSE] });
    const events = subscribe(m, { axis: ["x"], events: ["started", "stopped"] });
    await moveTo(m, -5);
    await m.pass(5);
    assert.deepEqual(events.names(), ["started", "stopped"]);
  });

  it("turns round next to a soft limit", async () => {
    const m = await machine({ axes: [{ ...LOOSE, min: 0, max: 10 }] });
    for (const position of [0.1, 0, 10, 9.9, 10]) assert.equal((await moveTo(m, position)).outcome, "done");
  });

  it("knows where the slide is after a stop during the take-up", async () => {
    const m = await machine({ axes: [{ ...LOOSE, backlash: 5, feedback: "none" }] });
    m.start("move", { axis: "x", position: -10 });
    await m.pass(40);
    await m.run("stop", { axis: ["x"], mode: "ramp" });
    assert.deepEqual([m.status().position, m.sim.truePosition(0)], [0, 0]);
    for (const position of [3, -3]) {
      await moveTo(m, position);
      assert.equal(m.sim.truePosition(0), 100 * position);
    }
  });

  it("knows where the slide is after a velocity run, the handwheel and a homing", async () => {
    const m = await machine({ axes: [{ ...LOOSE, feedback: "none" }] });
    await m.run("velocity", { axis: "x", velocity: -20 });
    await m.run("velocity", { axis: "x", velocity: 0 });
    assert.equal(100 * m.status().position, m.sim.truePosition(0));
    m.start("jog", { axis: "x", mode: "handwheel", velocity: 50, pulsesPerClick: 100 });
    m.sim.trip(0, "handwheel", 3);
    await m.pass(300);
    await m.run("jog", { axis: "x", velocity: 0 });
    assert.equal(Math.round(100 * m.status().position), m.sim.truePosition(0));
    await m.run("home", { axis: ["x"] });
    const zero = m.sim.truePosition(0);
    await moveTo(m, 2);
    assert.equal(m.sim.truePosition(0), zero + 200);
  });

  it("keeps its slide on a circle, and stops only where it turns round", async () => {
    const m = await traced({ axes: [LOOSE, Y] });
    await runProgram(m, [line(10, 0), arc([10, 0], [10, 10]), line(20, 0)]);
    assertFollowed(m, [[0, 0], ...arcPoints([10, 0], [10, 10], 2 * Math.PI), [20, 0]], 0.01);
    assert.deepEqual([m.pulses(), m.sim.abruptStops, m.callsOf(/start_tr_move/).length], [[2000, 0], 0, 2]);
  });
});
