import assert from "node:assert/strict";
import { describeOnBothBuilds, machine, X } from "../support/machine";

const RESET = { axis: ["x"], action: "reset" };

describeOnBothBuilds("a fault", () => {
  it("fails a move that runs into the end limit, and leaves the way back open", async () => {
    const m = await machine({ layout: { 0: { positiveLimitAt: 5000 } } });
    await assert.rejects(m.run("move", { axis: "x", position: 80 }), { code: "END_LIMIT" });
    assert.equal(m.status().state, "error-stop");
    await m.run("axis", RESET);
    await assert.rejects(m.run("move", { axis: "x", position: 90 }), { code: "END_LIMIT" });
    assert.equal(m.status().state, "standstill");
    await m.run("move", { axis: "x", position: 10 });
    assert.equal(m.sim.truePosition(0), 1000);
  });

  it("fails a move whose target lies just on the end limit", async () => {
    const m = await machine({ layout: { 0: { positiveLimitAt: 5000 } } });
    await assert.rejects(m.run("move", { axis: "x", position: 50 }), { code: "END_LIMIT" });
  });

  for (const [signal, code] of [
    ["alarm", "DRIVE_ALARM"],
    ["emergency", "EMERGENCY_STOP"],
    ["positive-limit", "END_LIMIT"],
  ] as const) {
    it(`holds after ${signal} was on for less than a scan, and nothing resumes`, async () => {
      const m = await machine();
      const [move, next] = [100, 0].map((position) => m.start("move", { axis: "x", position }));
      await m.pass(300);
      m.sim.trip(0, signal, true);
      m.sim.trip(0, signal, false);
      await assert.rejects(m.settled(move), { code });
      assert.equal((await next).reason, "fault");
      const stoppedAt = m.sim.truePosition(0);
      await m.run("axis", RESET);
      await m.pass(1000);
      assert.deepEqual([m.status().state, m.sim.truePosition(0)], ["standstill", stoppedAt]);
    });

    it(`is never a success after ${signal}, with a library that names no stop cause`, async () => {
      const m = await machine({ quirks: { missingExports: ["check_error"] } });
      const move = m.start("move", { axis: "x", position: 100 });
      await m.pass(300);
      m.sim.trip(0, signal, true);
      m.sim.trip(0, signal, false);
      await assert.rejects(m.settled(move), { code: "POSITION_MISSED" });
    });
  }

  it("remembers a limit that is off again when the axis is at rest", async () => {
    // The scan checks only enabled axes, so this motion is judged at its end alone.
    const m = await machine({
      axes: [{ ...X, limitStop: "ramp" }],
      card: { allowRawCalls: true },
      quirks: { missingExports: ["check_error"] },
      enabled: false,
    });
    await m.run("call", { function: "_m114_fix_speed_range", args: [0, 6000] });
    await m.run("call", { function: "_m114_tv_move", args: [0, 1, 100, 5000, 0.1] });
    await m.pass(300);
    // A run has no ramp down until it is slowed.
    await m.run("call", { function: "_m114_v_change", args: [0, 4000, 0.02] });
    await m.pass(50);
    m.sim.trip(0, "positive-limit", true);
    await m.pass(2);
    m.sim.trip(0, "positive-limit", false);
    await m.until(() => m.status().state !== "continuous" && m.status().state !== "stopping");
    assert.equal(m.status().fault?.code, "END_LIMIT");
  });

  it("cannot be reset while the emergency input is on", async () => {
    const m = await machine();
    m.sim.trip(0, "emergency", true);
    await m.pass(30);
    await assert.rejects(m.run("axis", RESET), { code: "EMERGENCY_STOP" });
    assert.equal(m.status().state, "error-stop");
  });

  it("clears a drive's deviation, then holds the alarm reset for its time", async () => {
    const m = await machine();
    m.sim.trip(0, "alarm", true);
    await m.pass(30);
    m.calls.length = 0;
    const { duration } = await m.run("axis", RESET);
    assert.deepEqual(m.callsOf(/erc|ralm/).slice(0, 4), [
      ["set_erc_on", 0, 0, 1],
      ["set_erc_on", 0, 0, 0],
      ["set_ralm", 0, 0, 1],
      ["set_ralm", 0, 0, 0],
    ]);
    assert.ok(duration >= 500);
    assert.equal(m.status().state, "standstill");
  });

  it("finds lost steps at the end of a move, and moves true after the reset", async () => {
    const m = await machine();
    const move = m.start("move", { axis: "x", position: 50 });
    await m.pass(300);
    m.sim.trip(0, "lost-steps", 11);
    await assert.rejects(m.settled(move), { code: "POSITION_MISSED", message: /49\.89 mm/ });
    await m.run("axis", RESET);
    await m.run("move", { axis: "x", position: 50 });
    assert.equal(m.sim.truePosition(0), 5000);
  });

  it("stops a jammed axis at its following-error limit", async () => {
    const m = await machine({ axes: [{ ...X, followingErrorLimit: 1 }] });
    const move = m.start("move", { axis: "x", position: 100 });
    await m.pass(300);
    m.sim.trip(0, "stall", true);
    const jammedAt = m.clock.now();
    await m.until(() => m.status().fault);
    // 1 mm at 50 mm/s.
    assert.ok(m.clock.now() - jammedAt <= 22);
    await assert.rejects(m.settled(move), { code: "FOLLOWING_ERROR" });
  });

  it("waits for the drive's in-position signal, but not for ever", async () => {
    const axes = [{ ...X, waitForInPosition: true, inPositionTimeout: 200 }];
    const m = await machine({ axes, layout: { 0: { inPositionDelay: 80 } } });
    const move = m.start("move", { axis: "x", position: 10 });
    await m.until(() => m.sim.truePosition(0) === 1000);
    const arrivedAt = m.clock.now();
    await m.settled(move);
    assert.ok(m.clock.now() - arrivedAt >= 79);
    m.sim.trip(0, "not-in-position", true);
    await assert.rejects(m.run("move", { axis: "x", position: 0 }), { code: "TIMEOUT" });
    m.sim.trip(0, "not-in-position", false);
    await m.run("axis", RESET);
    assert.equal((await m.run("move", { axis: "x", position: 5 })).outcome, "done");
  });

  it("shows a wrong signal logic, as a machine would", async () => {
    const alarm = await machine({ axes: [{ ...X, alarmLogic: "active-high" }], enabled: false });
    await assert.rejects(alarm.run("axis", { axis: ["x"], action: "enable" }), { code: "DRIVE_ALARM" });
    const limits = await machine({ axes: [{ ...X, limitLogic: "active-high" }] });
    await assert.rejects(limits.run("move", { axis: "x", position: 1 }), { code: "END_LIMIT" });
    await assert.rejects(limits.run("home", { axis: ["x"] }), { code: "END_LIMIT" });
    const encoder = await machine({ axes: [{ ...X, encoderReversed: true }] });
    await assert.rejects(encoder.run("move", { axis: "x", position: 1 }), { code: "POSITION_MISSED" });
  });

  it("names the slow-down input that stopped a move", async () => {
    const layout = { 0: { slowDownSwitch: { from: 3000, to: 9000 } } };
    const m = await machine({ axes: [{ ...X, slowDown: "stop" }], layout });
    await assert.rejects(m.run("move", { axis: "x", position: 80 }), { message: /slow-down input/ });
  });
});
