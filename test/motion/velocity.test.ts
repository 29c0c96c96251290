import assert from "node:assert/strict";
import fc from "fast-check";
import { describeOnBothBuilds, machine, X } from "../support/machine";
import { motionCalls, near, watch } from "./run-watch";

const at = (velocity: number, more = {}) => ({ axis: "x", velocity, ...more });
const BOUNDED = { axes: [{ ...X, min: -20, max: 30 }] };
const NO_SWITCHES = { layout: { 0: { positiveLimitAt: Infinity, negativeLimitAt: -Infinity } } };

describeOnBothBuilds("a velocity run", () => {
  it("is done at speed, runs on, changes speed on the fly, and stops at 0", async () => {
    const m = await machine();
    const started = await m.run("velocity", at(50));
    assert.ok(started.duration >= 100 && started.duration <= 102, `${started.duration} ms`);
    const { seen, assertGentle } = watch(m);
    await m.pass(200);
    assert.deepEqual([m.sim.trueSpeed(0), m.status().state], [5000, "continuous"]);
    await m.run("velocity", at(150));
    assert.equal(m.sim.trueSpeed(0), 15_000);
    await m.run("velocity", at(20));
    assert.deepEqual([m.sim.trueSpeed(0), seen.slowest], [2000, 2000]);
    assert.equal((await m.run("velocity", at(0))).outcome, "done");
    assert.deepEqual([m.sim.trueSpeed(0), m.status().state], [0, "standstill"]);
    assert.deepEqual(
      m.callsOf(/_move$|_stop$/).map(([name]) => name),
      ["tv_move", "sd_stop"],
    );
    assertGentle();
  });

  it("reverses through a stop, with its own ramps and profile", async () => {
    const m = await machine();
    const ramps = { accel: 250, decel: 100, profile: "s-curve" };
    // Each ramp takes (speed - start speed) / slope, and the start speed is √(slope / 2) pulses a second.
    near((await m.run("velocity", at(50, ramps))).duration, 197, 8);
    near((await m.run("velocity", at(-25, ramps))).duration, 493 + 97, 16);
    assert.equal(m.sim.trueSpeed(0), -2500);
    assert.deepEqual(
      m.callsOf(/_move$|_stop$/).map(([name]) => name),
      ["sv_move", "sd_stop", "sv_move"],
    );
  });

  it("ramps down at an end limit as it would for a stop, also before it is at speed", async () => {
    for (const positiveLimitAt of [500, 5000]) {
      const m = await machine({ axes: [{ ...X, limitStop: "ramp" }], layout: { 0: { positiveLimitAt } } });
      const { assertGentle } = watch(m);
      m.start("velocity", at(100));
      await m.until(() => m.status().fault && m.sim.trueSpeed(0) === 0);
      assertGentle();
    }
  });

  it("runs at its speed after a move in another speed range", async () => {
    const m = await machine();
    await m.run("velocity", at(100));
    await m.run("velocity", at(0));
    await m.run("interpolate", {
      shape: "line",
      axis: ["x", "y"],
      mode: "relative",
      target: [1, 1],
      speed: 5,
    });
    await m.run("velocity", at(100));
    assert.equal(m.sim.trueSpeed(0), 10_000);
  });

  it("speeds up from 5 to 200 mm/s without a stop, and still ramps down onto its soft limit", async () => {
    const m = await machine({ axes: [{ ...X, pulsesPerUnit: 1000, min: -20, max: 300 }] });
    await m.run("velocity", at(5));
    const { seen, assertGentle } = watch(m, 500_000);
    await m.run("velocity", at(200));
    assert.deepEqual([seen.slowest, m.sim.trueSpeed(0)], [5000, 200_000]);
    await m.until(() => m.status().fault);
    assert.equal(m.sim.truePosition(0), 300_000);
    assertGentle();
  });

  it("aborts one that is replaced or stopped before it is at speed", async () => {
    const m = await machine();
    const [first, second] = [m.start("velocity", at(100)), m.start("velocity", at(200))];
    await m.pass(50);
    const early = m.takeTicket();
    await m.run("velocity", at(0));
    assert.deepEqual([(await first).reason, (await second).reason], ["replaced", "stopped"]);
    assert.equal((await m.run("velocity", at(10), { ticket: early })).reason, "stopped");
  });

  it("takes 0 as a stop of a move and its queue, and on a disabled or faulted axis", async () => {
    const m = await machine();
    const moves = [90, 0].map((position) => m.start("move", { axis: "x", position }));
    await m.pass(50);
    await assert.rejects(m.run("velocity", at(5, { whenBusy: "refuse" })), { code: "BUSY" });
    await m.run("velocity", at(0, { whenBusy: "refuse" }));
    for (const move of moves) assert.equal((await move).reason, "stopped");
    await m.run("axis", { axis: ["y"], action: "disable" });
    await m.run("stop", { axis: ["x"], mode: "emergency" });
    for (const axis of ["x", "y"])
      assert.equal((await m.run("velocity", { axis, velocity: 0 })).outcome, "done");
    await assert.rejects(m.run("velocity", at(5)), { code: "AXIS_FAULT" });
    await assert.rejects(m.run("velocity", { axis: "y", velocity: 5 }), { code: "NOT_ENABLED" });
  });

  it("refuses a speed that is too high or too low, and runs on", async () => {
    const m = await machine();
    await m.run("velocity", at(50));
    for (const velocity of [-200.1, 0.001])
      await assert.rejects(m.run("velocity", at(velocity)), { code: "OUT_OF_RANGE" });
    await m.pass(10);
    assert.equal(m.sim.trueSpeed(0), 5000);
  });

  it("belongs to the node that set its speed last, whose deploy ramps it down", async () => {
    const m = await machine();
    await m.run("velocity", at(50), { owner: "a" });
    await m.run("velocity", at(60), { owner: "b" });
    const { assertGentle } = watch(m);
    m.deploy("a");
    await m.run("axis", { axis: ["x"], action: "change-speed", value: 80 }, { owner: "a" });
    await m.pass(200);
    assert.equal(m.sim.trueSpeed(0), 8000);
    m.deploy("b");
    await m.pass(165);
    assert.equal(m.status().state, "standstill");
    assertGentle();
  });

  it("reports a fault that comes after done, and a stop that nobody asked for", async () => {
    const m = await machine();
    const faults = [];
    m.start("watchFaults", {}, { notify: ({ code }) => faults.push(code) });
    for (const axis of ["x", "y"]) await m.run("velocity", { axis, velocity: 50 });
    m.sim.trip(0, "positive-limit", true);
    m.library.imd_stop(0, 1);
    await m.pass(100);
    assert.deepEqual(faults, ["END_LIMIT", "POSITION_MISSED"]);
    await m.run("axis", { axis: ["x"], action: "reset" });
    await assert.rejects(m.run("velocity", at(5)), { code: "END_LIMIT" });
    await m.run("velocity", at(-5));
  });

  it("ramps down onto a soft limit, faults there, and can then only leave it", async () => {
    const m = await machine(BOUNDED);
    const { seen, assertGentle } = watch(m);
    await m.run("velocity", at(20));
    await m.run("velocity", at(100));
    await m.until(() => m.status().fault);
    await m.pass(5);
    assert.deepEqual([m.status().fault.code, m.status().position, seen.most], ["SOFT_LIMIT", 30, 3000]);
    assert.deepEqual(motionCalls(m)[0], ["start_tr_move", 0, 0, 3000, 2000]);
    await m.run("axis", { axis: ["x"], action: "reset" });
    await assert.rejects(m.run("velocity", at(1)), { code: "SOFT_LIMIT" });
    // 200 mm/s needs 80 mm to reach and leave, and there are 50.
    await assert.rejects(m.run("velocity", at(-200)), { code: "SOFT_LIMIT" });
    assert.equal(seen.least, -2000);
    assertGentle();
  });

  for (const sign of [1, -1]) {
    it(`stops before the counter wraps ${sign > 0 ? "upwards" : "downwards"}`, async () => {
      const m = await machine(NO_SWITCHES);
      await m.run("axis", { axis: ["x"], action: "set-position", value: sign * 1_341_900 });
      const { assertGentle } = watch(m);
      await m.run("velocity", at(sign * 200));
      await m.until(() => m.status().fault);
      const { fault, command } = m.status();
      assert.equal(fault.code, "OUT_OF_RANGE");
      assert.ok(command * sign > 1_342_000 && command * sign * 100 < 2 ** 27, `${command} mm`);
      assertGentle();
    });
  }

  it("ramps down before a soft limit that is further away than the longest move", async () => {
    const axes = [{ ...X, pulsesPerUnit: 30_000, min: -3000, max: 3000, feedback: "none" }];
    const m = await machine({ axes, ...NO_SWITCHES });
    await m.run("axis", { axis: ["x"], action: "set-position", value: -1480 });
    await m.run("velocity", at(200));
    await m.until(() => m.card.axis("x").fault);
    const { fault, position } = m.status();
    assert.deepEqual([fault.code, m.sim.abruptStops, motionCalls(m)[0][0]], ["SOFT_LIMIT", 0, "tv_move"]);
    assert.ok(position > 2990 && position <= 3000, `${position} mm`);
  });

  it("runs past the counter's range on a ring, and then still finds its position", async () => {
    const m = await machine({ axes: [{ ...X, pulsesPerUnit: 30_000, ringLength: 360 }] });
    await m.run("velocity", at(200));
    m.clock.advance(23_000);
    assert.ok(m.sim.truePosition(0) > 2 ** 27);
    await m.run("velocity", at(0));
    assert.equal(Math.round(m.status().position * 30_000), m.sim.truePosition(0) % 10_800_000);
    assert.equal(m.status().state, "standstill");
  });

  for (const missing of ["v_change", "fix_speed_range"]) {
    it(`changes speed through a stop where the library lacks ${missing}`, async () => {
      const m = await machine({ quirks: { missingExports: [missing] } });
      const { assertGentle } = watch(m);
      for (const velocity of [20, 90]) await m.run("velocity", at(velocity));
      assert.deepEqual([m.sim.trueSpeed(0), m.callsOf(/tv_move/).length], [9000, 2]);
      assertGentle();
    });
  }

  it("runs below the axis's start speed, and still has a ramp for a limit afterwards", async () => {
    const m = await machine({ axes: [{ ...BOUNDED.axes[0], startSpeed: 10 }] });
    for (const velocity of [30, 4, 80]) {
      await m.run("velocity", at(velocity));
      assert.equal(m.sim.trueSpeed(0), velocity * 100);
    }
    const { assertGentle } = watch(m);
    await m.until(() => m.status().fault);
    assertGentle();
  });

  it("keeps to its acceleration and its limits under any series of velocities", async () => {
    const change = fc.tuple(fc.integer({ min: -200, max: 200 }), fc.integer({ min: 0, max: 200 }));
    const story = async (changes, bounded, busyDelay) => {
      const m = await machine({ ...(bounded ? BOUNDED : NO_SWITCHES), quirks: { busyDelay } });
      const { seen, assertGentle } = watch(m);
      for (const [velocity, pause] of changes) {
        m.start("velocity", at(velocity));
        await m.pass(pause);
      }
      await m.pass(900);
      assertGentle();
      const { fault } = m.status();
      if (bounded) assert.ok(seen.least >= -2000 && seen.most <= 3000);
      if (fault) assert.deepEqual([bounded, fault.code], [true, "SOFT_LIMIT"]);
      else if (!bounded) assert.equal(m.sim.trueSpeed(0), changes.at(-1)[0] * 100);
    };
    const inputs = [
      fc.array(change, { minLength: 1, maxLength: 8 }),
      fc.boolean(),
      fc.constantFrom(0, 3),
    ] as const;
    await fc.assert(fc.asyncProperty(...inputs, story), { seed: 13, numRuns: 40 });
  });
});
