import assert from "node:assert/strict";
import { describeOnBothBuilds, machine, X, Y } from "../support/machine";
import { near, watch, withoutRamps } from "./run-watch";

const AXIS = { ...X, requireHoming: true, homeSpeed: 20, creepSpeed: 2, homePosition: 7 };
/** Homing runs downwards. The index comes at -1800, -2300, -2800, and so on. */
const LAYOUT = {
  homeSwitch: { from: -2600, to: -2000 },
  negativeLimitAt: -4000,
  positiveLimitAt: 50_000,
  indexPitch: 500,
  indexOffset: -2300,
};
/** The true position of each mode's reference, from the description of its sequence. */
const REFERENCES = [
  -2000, -2000, -2300, -2300, -1800, -1800, -3999, -3800, -3800, -2000, -2300, -1800, -3800,
];

/** The true position that the counter calls `homePosition`. */
function referenceOf(m) {
  return m.sim.truePosition(0) - Math.round((m.status().position - 7) * 100);
}

describeOnBothBuilds("homing", () => {
  for (const [homeMode, reference] of REFERENCES.entries()) {
    it(`puts the home position on the reference in mode ${homeMode}, at any speed`, async () => {
      for (const speed of [10, 30]) {
        const m = await machine({ axes: [{ ...AXIS, homeMode }], layout: { 0: LAYOUT } });
        await m.run("home", { axis: ["x"], speed });
        assert.ok(Math.abs(referenceOf(m) - reference) <= 1, `${referenceOf(m)} at ${speed} mm/s`);
        assert.deepEqual([m.status().homed, m.status().state], [true, "standstill"]);
        assert.equal((await m.run("move", { axis: "x", position: 20 })).outcome, "done");
      }
    });

    it(`homes twice in a row to one place in mode ${homeMode}, on the standard machine`, async () => {
      const m = await machine({ axes: [{ ...AXIS, homeMode, min: 0, max: 100 }] });
      await m.run("home", { axis: ["x"] });
      const first = referenceOf(m);
      await m.run("move", { axis: "x", position: 30 });
      await m.run("home", { axis: ["x"] });
      assert.equal(referenceOf(m), first);
    });
  }

  for (const homeMode of [1, 2, 4, 6, 7]) {
    it(`creeps at creepSpeed in mode ${homeMode}`, async () => {
      const m = await machine({ axes: [{ ...AXIS, homeMode }], layout: { 0: LAYOUT } });
      let last = 0;
      await m.settled(m.start("home", { axis: ["x"] }), () => (last = Math.abs(m.sim.trueSpeed(0)) || last));
      assert.equal(last, 200);
    });
  }

  it("has the soft limits off until it is done", async () => {
    const m = await machine({ axes: [{ ...AXIS, min: 0, max: 100 }], layout: { 0: LAYOUT } });
    await m.run("home", { axis: ["x"] });
    assert.deepEqual(
      m
        .callsOf(/soft_limit|home_move/)
        .slice(0, 4)
        .map(withoutRamps),
      [
        ["disable_soft_limit", 0, 0],
        ["home_move", 0, 0, 0, 2000],
        ["set_soft_limit", 0, 0, 10_000, 0],
        ["enable_soft_limit", 0, 0, 1],
      ],
    );
  });

  for (const homeMode of [0, 1, 3, 9, 12]) {
    it(`finds the same reference in mode ${homeMode} on a servo that lags`, async () => {
      const m = await machine({ axes: [{ ...AXIS, homeMode }], layout: { 0: { ...LAYOUT, servoLag: 10 } } });
      await m.run("home", { axis: ["x"] });
      await m.run("move", { axis: "x", position: 20 });
      await m.pass(200);
      near(m.sim.truePosition(0) - 1300, REFERENCES[homeMode], 1);
    });
  }

  it("waits for a slow servo to settle, also with no settle time", async () => {
    const axes = [{ ...AXIS, homeMode: 0, homeSettleTime: 0 }];
    const m = await machine({ axes, layout: { 0: { ...LAYOUT, servoLag: 40 } } });
    await m.run("home", { axis: ["x"] });
    await m.pass(500);
    // At 20 mm/s the motor trails by 80 pulses.
    near(m.status().command * 100, m.status().position * 100, 5);
    near(referenceOf(m), REFERENCES[0], 5);
  });

  it("goes back to its reference the short way round a ring", async () => {
    const m = await machine({ axes: [{ ...AXIS, homeMode: 9, homePosition: 0, ringLength: 360 }] });
    const { seen } = watch(m);
    assert.deepEqual((await m.run("home", { axis: ["x"] })).positions, { x: 0 });
    assert.ok(seen.least > -2000, `${seen.least} pulses`);
  });

  for (const [where, start, action, homeMode, reference] of [
    ["on the switch", -2200, "home", 1, -2000],
    ["on the switch", -2200, "search", 1, -2000],
    ["beyond the switch", -3000, "search", 1, -2000],
    ["on the limit that it seeks", -4100, "home", 6, -3999],
  ] as const) {
    it(`starts ${where}, as "${action}"`, async () => {
      const m = await machine({ axes: [{ ...AXIS, homeMode }], layout: { 0: { ...LAYOUT, start } } });
      await m.run("home", { axis: ["x"], action });
      assert.ok(Math.abs(referenceOf(m) - reference) <= 1, String(referenceOf(m)));
    });
  }

  it("fails at the end limit when the switch is behind it", async () => {
    const m = await machine({ axes: [AXIS], layout: { 0: { ...LAYOUT, start: -3000 } } });
    await assert.rejects(m.run("home", { axis: ["x"] }), { code: "END_LIMIT" });
    assert.equal(m.status().homed, false);
  });

  it("fails when the card ends its move off the home switch while the switch is still on", async () => {
    const m = await machine({
      axes: [AXIS],
      layout: { 0: LAYOUT },
      quirks: { missingExports: ["check_error"] },
    });
    m.sim.trip(0, "home", true);
    await m.pass(50);
    const homing = m.start("home", { axis: ["x"] });
    await m.pass(100);
    for (const on of [true, false]) m.sim.trip(0, "alarm", on);
    await assert.rejects(m.settled(homing), { code: "POSITION_MISSED", message: /home switch stays on/ });
  });

  it("fails when the card stops short of the switch and names no cause", async () => {
    const quirks = { missingExports: ["check_error"] };
    const m = await machine({ axes: [AXIS], layout: { 0: LAYOUT }, quirks });
    const homing = m.start("home", { axis: ["x"] });
    await m.pass(300);
    for (const on of [true, false]) m.sim.trip(0, "alarm", on);
    await assert.rejects(m.settled(homing), { code: "POSITION_MISSED", message: /from its reference/ });
    assert.equal(m.status().homed, false);
  });

  it("fails when it ramps down past an end limit, though the switch is off again at rest", async () => {
    const axes = [{ ...AXIS, homeMode: 0, limitStop: "ramp" }];
    const m = await machine({ axes, layout: { 0: LAYOUT }, quirks: { missingExports: ["check_error"] } });
    const homing = m.start("home", { axis: ["x"] });
    await m.pass(300);
    m.sim.trip(0, "negative-limit", true);
    await m.pass(5);
    m.sim.trip(0, "negative-limit", false);
    await assert.rejects(m.settled(homing), { code: "END_LIMIT" });
    assert.equal(m.status().homed, false);
  });

  it("goes on to the park position", async () => {
    const m = await machine({ axes: [{ ...AXIS, homeMode: 0, parkPosition: 25 }], layout: { 0: LAYOUT } });
    assert.deepEqual((await m.run("home", { axis: ["x"] })).positions, { x: 25 });
    assert.equal(m.sim.truePosition(0), -2000 + 1800);
  });

  it("stops the axis when its time is up", async () => {
    const m = await machine({ axes: [{ ...AXIS, homeTimeout: 300 }], layout: { 0: LAYOUT } });
    await assert.rejects(m.run("home", { axis: ["x"] }), { code: "TIMEOUT" });
    assert.deepEqual([m.sim.trueSpeed(0), m.status().homed, m.status().state], [0, false, "error-stop"]);
  });

  it("leaves a homed axis unhomed when it is stopped", async () => {
    const m = await machine({ axes: [AXIS], layout: { 0: LAYOUT } });
    await m.run("home", { axis: ["x"] });
    await m.run("move", { axis: "x", position: 50 });
    const homing = m.start("home", { axis: ["x"] });
    await m.pass(200);
    assert.equal(m.status().state, "homing");
    await m.run("stop", { axis: ["x"], mode: "ramp" });
    assert.deepEqual([(await homing).reason, m.status().homed], ["stopped", false]);
  });

  it("takes a list in its order, or together", async () => {
    for (const [order, xMovesWithY] of [
      ["in-order", false],
      ["together", true],
    ]) {
      const m = await machine({ axes: [AXIS, Y] });
      const homing = m.start("home", { axis: ["y", "x"], order });
      await m.pass(100);
      assert.deepEqual([m.sim.trueSpeed(1) < 0, m.sim.trueSpeed(0) < 0], [true, xMovesWithY]);
      assert.deepEqual((await m.settled(homing)).positions, { y: 0, x: 7 });
    }
  });

  it("leaves the switch, and finds the index", async () => {
    const m = await machine({ axes: [AXIS], layout: { 0: { ...LAYOUT, start: -2200 } } });
    await m.run("home", { axis: ["x"], action: "leave-switch" });
    assert.ok(m.sim.truePosition(0) > -2000 && m.sim.truePosition(0) < -1800);
    await m.run("home", { axis: ["x"], action: "find-index" });
    assert.deepEqual([m.sim.truePosition(0), m.status().homed], [-1800, false]);
    assert.equal((await m.run("move", { axis: "x", mode: "relative", position: 1 })).outcome, "done");
  });
});
