// One feature in the middle of another.
import assert from "node:assert/strict";
import { describeOnBothBuilds, machine, X, Y } from "../support/machine";

const RING = { ...X, unit: "deg", ringLength: 360, speed: 100 };
const ALL = ["all"];

describeOnBothBuilds("on a ring", () => {
  for (const sign of [1, -1]) {
    it(`a relative move that cuts in just before zero adds no turn, going ${sign > 0 ? "up" : "down"}`, async () => {
      const m = await machine({ axes: [RING] });
      m.start("velocity", { axis: "x", velocity: sign * 100 });
      await m.until(() => sign * m.sim.truePosition(0) > 35_700);
      const from = m.sim.truePosition(0);
      await m.run("move", { axis: "x", mode: "relative", position: sign * 30, whenBusy: "replace" });
      assert.equal(m.sim.truePosition(0) - from, sign * 3000);
    });
  }

  it("a move from the feedback counter adds no turn when the encoder rests just before zero", async () => {
    const m = await machine({ axes: [{ ...RING, absoluteReference: "feedback" }] });
    m.library.set_position(0, 0, 35_999);
    await m.run("move", { axis: "x", position: 10 });
    assert.equal(m.callsOf(/^start/)[0][3], 1001);
  });
});

describeOnBothBuilds("a homing that is stopped after the card took its zero", () => {
  it("is no following error on a servo that lags", async () => {
    const axes = [{ ...X, homeMode: 0, followingErrorLimit: 1 }];
    const m = await machine({ axes, layout: { 0: { servoLag: 20 } } });
    const homing = m.start("home", { axis: ALL });
    await m.until(() => m.status().signals.home);
    await m.pass(2);
    await m.run("stop", { axis: ALL, mode: "ramp" });
    assert.deepEqual([(await homing).reason, m.status().state], ["stopped", "standstill"]);
  });
});

describeOnBothBuilds("the move to the park position", () => {
  it("is stopped at the following-error limit", async () => {
    const m = await machine({ axes: [{ ...X, followingErrorLimit: 1, parkPosition: 100 }] });
    const homing = m.start("home", { axis: ALL });
    await m.until(() => m.status().homed && m.status().command > 10);
    m.sim.trip(0, "stall", true);
    await assert.rejects(m.settled(homing), { code: "FOLLOWING_ERROR" });
  });
});

describeOnBothBuilds("an enable", () => {
  it("does not wait for an enabled axis that runs on, nor hold up the others", async () => {
    const m = await machine({ enabled: false });
    await m.run("axis", { axis: ["x"], action: "enable" });
    await m.run("velocity", { axis: "x", velocity: 10 });
    const began = m.clock.now();
    const { outcome, positions } = await m.run("axis", { axis: ALL, action: "enable" });
    assert.deepEqual([outcome, Object.keys(positions)], ["done", ["x", "y"]]);
    assert.deepEqual([m.status("x").state, m.status("y").state], ["continuous", "standstill"]);
    assert.ok(m.clock.now() - began < 200);
  });

  it("comes after a disable that is still ramping down", async () => {
    const m = await machine();
    await m.run("velocity", { axis: "x", velocity: 50 });
    m.start("axis", { axis: ["x"], action: "disable" });
    await m.run("axis", { axis: ["x"], action: "enable" });
    await m.pass(500);
    assert.deepEqual(
      m.callsOf(/set_servo/).map((call) => call[3]),
      [0, 1],
    );
  });
});

describeOnBothBuilds("an emergency stop", () => {
  it("is not undone by a reset that began before it", async () => {
    const m = await machine();
    m.sim.trip(0, "alarm", true);
    await m.pass(50);
    m.sim.trip(0, "alarm", false);
    const reset = m.start("axis", { axis: ["x"], action: "reset" });
    await m.pass(100);
    await m.run("stop", { axis: ALL, mode: "emergency" });
    await m.pass(2000);
    assert.deepEqual([m.status().state, (await reset).reason], ["error-stop", "stopped"]);
    assert.equal(m.sim.machineAxis(0).alarmReset, false);
  });

  it("is not followed by the servo on of an enable that began before it", async () => {
    const m = await machine({ enabled: false });
    const enable = m.start("axis", { axis: ALL, action: "enable" });
    await m.pass(5);
    await m.run("stop", { axis: ALL, mode: "emergency" });
    await m.pass(500);
    assert.deepEqual([m.status().state, m.status().signals.servoOn], ["disabled", false]);
    assert.equal((await enable).reason, "stopped");
  });
});

describeOnBothBuilds("a card that closes during a reset", () => {
  for (const output of ["ercOn", "alarmReset"]) {
    it(`does not leave ${output} set on a drive that stays energised`, async () => {
      const m = await machine({ axes: [{ ...X, stayEnergised: true, ercWidth: "level" }] });
      m.sim.trip(0, "alarm", true);
      const reset = m.start("axis", { axis: ALL, action: "reset" });
      await m.until(() => m.sim.machineAxis(0)[output]);
      await m.settled(m.card.close("deploy"));
      await assert.rejects(reset, { code: "CARD_OFFLINE" });
      assert.equal(m.sim.machineAxis(0)[output], false);
    });
  }
});

describeOnBothBuilds("an axis without an encoder that is in error-stop already", () => {
  for (const signal of ["emergency", "alarm", undefined]) {
    it(`is ${signal ? `unhomed by ${signal}` : "still homed after a ramp alone"}`, async () => {
      const m = await machine({ axes: [{ ...X, feedback: "none", max: 20 }] });
      await m.run("home", { axis: ALL });
      await m.run("velocity", { axis: "x", velocity: 50 });
      await m.until(() => m.status().fault);
      for (const on of signal ? [true, false] : []) {
        m.sim.trip(0, signal, on);
        await m.pass(100);
      }
      await m.run("axis", { axis: ALL, action: "reset" });
      assert.deepEqual([m.status().state, m.status().homed], ["standstill", !signal]);
    });
  }
});

describeOnBothBuilds("a raw call that changes the speed range", () => {
  for (const [name, ...rest] of [["unfix_speed_range"], ["fix_speed_range", 2000]]) {
    it(`does not keep a later run from changing its speed: ${name}`, async () => {
      const m = await machine({ axes: [X, Y], card: { allowRawCalls: true } });
      await m.run("move", { axis: "x", position: 1 });
      await m.run("call", { function: name, args: [0, ...rest] });
      for (const velocity of [10, 150]) await m.run("velocity", { axis: "x", velocity });
      assert.equal(m.status().speed, 150);
    });
  }
});
