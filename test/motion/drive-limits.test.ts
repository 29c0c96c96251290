import assert from "node:assert/strict";
import { readAxis } from "../../lib/contract/card-settings";
import { machine, X, Y } from "../support/machine";

describe("maxAccel", () => {
  const axes = [X, Y].map((axis) => ({ ...axis, maxAccel: 800 }));

  for (const [operation, request] of [
    ["move", { axis: "x", position: 10 }],
    ["velocity", { axis: "x", velocity: 10 }],
    ["jog", { axis: "x", mode: "hold", velocity: 10, lease: 50 }],
    ["jog", { axis: "x", mode: "switches", velocity: 10, lease: 50 }],
    ["home", { axis: ["x"] }],
    ["interpolate", { axis: ["x", "y"], shape: "line", target: [10, 0] }],
    ["interpolate", { axis: ["x", "y"], shape: "arc", target: [0, 0], center: [5, 0], direction: "cw" }],
  ] as const) {
    it(`refuses a steeper ramp in ${operation} ${JSON.stringify(request)}`, async () => {
      for (const field of ["accel", "decel"]) {
        const m = await machine({ axes });
        const message = new RegExp(`x: ${field} 801 mm/s² is above the limit of 800 mm/s²`);
        await assert.rejects(m.run(operation, { ...request, [field]: 801 }), {
          code: "OUT_OF_RANGE",
          message,
        });
        assert.deepEqual([m.sim.truePosition(0), m.status().state], [0, "standstill"]);
      }
    });
  }

  it("allows the limit itself, and holds a path to each axis's share", async () => {
    const m = await machine({ axes });
    await m.run("move", { axis: "x", position: 30, accel: 800, decel: 800 });
    // Along a 3-4-5 triangle, y gets four fifths.
    const line = { axis: ["x", "y"], shape: "line", target: [0, 40] };
    await assert.rejects(m.run("interpolate", { ...line, accel: 1001 }), { message: /y: accel 800\.8/ });
    assert.equal((await m.run("interpolate", { ...line, accel: 1000 })).outcome, "done");
  });

  it("bounds the axis's own ramps", () => {
    assert.throws(() => readAxis({ ...X, maxAccel: 499 }, 0), /accel 500 is above maxAccel 499/);
    assert.throws(
      () => readAxis({ ...X, maxAccel: 500, stopDecel: 501 }, 0),
      /stopDecel 501 is above maxAccel/,
    );
    assert.equal(readAxis({ ...X, accel: "", maxAccel: 100 }, 0).accel, 100);
  });
});

describe("requireReady", () => {
  const AXIS = { ...X, feedback: "none", requireReady: true };
  const OPTIONS = { axes: [AXIS, Y], card: { allowRawCalls: true } };

  for (const [operation, request] of [
    ["move", { axis: "x", position: 10 }],
    ["velocity", { axis: "x", velocity: 10 }],
    ["jog", { axis: "x", mode: "hold", velocity: 10, lease: 50 }],
    ["jog", { axis: "x", mode: "handwheel", velocity: 10, lease: 50 }],
    ["home", { axis: ["x"] }],
    ["interpolate", { axis: ["y", "x"], shape: "line", target: [10, 10] }],
    ["call", { function: "_m114_start_tr_move", args: [0, 1000, 100, 1000, 0.1, 0.1] }],
  ] as const) {
    it(`refuses ${operation} ${JSON.stringify(request)}`, async () => {
      const m = await machine(OPTIONS);
      m.sim.trip(0, "not-ready", true);
      await assert.rejects(m.run(operation, request), {
        code: "NOT_ENABLED",
        message: /x: the drive is not ready/,
      });
      assert.deepEqual([m.status().command, m.status().state], [0, "standstill"]);
    });
  }

  it("is off by default", async () => {
    const m = await machine({ axes: [{ ...X, feedback: "none" }] });
    m.sim.trip(0, "not-ready", true);
    assert.equal((await m.run("move", { axis: "x", position: 1 })).outcome, "done");
  });

  it("makes an enable wait for the signal, but not for ever", async () => {
    const m = await machine({ ...OPTIONS, enabled: false });
    const enable = { axis: ["x"], action: "enable" };
    m.sim.trip(0, "not-ready", true);
    await assert.rejects(m.run("axis", enable), { code: "TIMEOUT" });
    assert.deepEqual([m.status().state, m.status().signals.servoOn], ["disabled", false]);
    const enabling = m.start("axis", enable);
    await m.pass(1000);
    assert.equal(m.status().enabled, false);
    m.sim.trip(0, "not-ready", false);
    await m.settled(enabling);
    assert.equal(m.status().state, "standstill");
  });

  for (const [feedback, staysHomed] of [
    ["none", false],
    ["encoder", true],
  ] as const) {
    it(`fails a move when the signal drops, with feedback ${feedback}`, async () => {
      const m = await machine({ axes: [{ ...AXIS, feedback }] });
      await m.run("home", { axis: ["x"] });
      const zero = m.sim.truePosition(0);
      const move = m.start("move", { axis: "x", position: 100 });
      await m.pass(300);
      m.sim.trip(0, "not-ready", true);
      await assert.rejects(m.settled(move), { code: "DRIVE_ALARM", message: /stopped being ready/ });
      const reset = m.start("axis", { axis: ["x"], action: "reset" });
      await m.pass(1500);
      assert.equal(m.status().state, "error-stop");
      m.sim.trip(0, "not-ready", false);
      await m.settled(reset);
      assert.equal(m.status().homed, staysHomed);
      await m.run("move", { axis: "x", position: 50 });
      if (staysHomed) assert.equal(m.sim.truePosition(0) - zero, 5000);
    });
  }

  it("unhomes an axis without an encoder when the signal drops at rest", async () => {
    const m = await machine(OPTIONS);
    await m.run("home", { axis: ["x"] });
    m.sim.trip(0, "not-ready", true);
    await m.pass(30);
    assert.deepEqual([m.status().homed, m.status().state], [false, "standstill"]);
  });
});
