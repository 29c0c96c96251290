import assert from "node:assert/strict";
import { LibraryError } from "../../lib/driver/errors";
import { describeOnBothBuilds, machine, X, Y } from "../support/machine";
import { assertSlope, motionCalls, near, slopeOf, withoutRamps } from "./run-watch";

/** x runs at 50 mm/s, with two more moves waiting. */
async function running(options = {}) {
  const m = await machine(options);
  const moves = [100, 0, 100].map((position) => m.start("move", { axis: "x", position }));
  await m.pass(500);
  m.calls.length = 0;
  return { ...m, moves };
}

describeOnBothBuilds("a stop", () => {
  it("reaches the card at once, ramps down at the move's rate and empties the queue", async () => {
    const m = await running();
    const from = m.sim.truePosition(0);
    const stop = m.start("stop", { axis: ["all"], mode: "ramp" });
    assert.deepEqual(motionCalls(m)[0], ["sd_stop", 0, 0]);
    await m.pass(1);
    assert.equal(m.status().state, "stopping");
    await m.settled(stop);
    // v² / 2a = 2.5 mm, and the card's next gentler slope is up to 3 % below a.
    near(m.sim.truePosition(0) - from, 253, 4);
    for (const move of m.moves) assert.equal((await move).reason, "stopped");
    await m.pass(1000);
    assert.deepEqual([m.status().state, m.callsOf(/^start/), m.sim.abruptStops], ["standstill", [], 0]);
  });

  for (const [when, milliseconds, speed] of [
    ["gains speed", 100, undefined],
    ["slows to a lower speed", 50, 10],
  ] as const) {
    it(`brakes at the move's deceleration while the axis ${when}`, async () => {
      const m = await machine();
      m.start("move", { axis: "x", position: 900, speed: 200 });
      if (speed) await m.pass(500);
      if (speed) await m.run("axis", { axis: ["x"], action: "change-speed", value: speed });
      await m.pass(milliseconds);
      const stop = m.start("stop", { axis: ["x"], mode: "ramp" });
      assertSlope(await slopeOf(m), 50_000);
      await m.settled(stop);
      assert.deepEqual([m.callsOf(/imd_stop/), m.sim.abruptStops], [[], 0]);
    });
  }

  for (const mode of ["ramp", "immediate"]) {
    it(`waits out the last pulse of a crawl, as ${mode}`, async () => {
      const m = await machine({ axes: [X, Y].map((axis) => ({ ...axis, feedback: "none" })) });
      await m.run("home", { axis: ["all"] });
      m.start("interpolate", { shape: "line", axis: ["x", "y"], target: [3, 4], speed: 0.013 });
      await m.pass(1050);
      const { duration } = await m.run("stop", { axis: ["x"], mode });
      const { state, homed } = m.status();
      assert.deepEqual([duration > 500, state, homed], [true, "standstill", mode === "ramp"]);
    });
  }

  it("ends a slow line within its ramp's time", async () => {
    const m = await machine({ axes: [X, Y].map((axis) => ({ ...axis, pulsesPerUnit: 1000 })) });
    m.start("interpolate", { shape: "line", axis: ["x", "y"], target: [30, 40], speed: 5 });
    await m.pass(300);
    // 10 ms at 500 mm/s², and the scans round it.
    assert.ok((await m.run("stop", { axis: ["x"], mode: "ramp" })).duration <= 13);
  });

  it("takes the position from the encoder after an immediate stop, which slips", async () => {
    const m = await running({ layout: { 0: { startStopRate: 100, slip: 40 } } });
    const from = m.sim.truePosition(0);
    await m.run("stop", { axis: ["x"], mode: "immediate" });
    assert.deepEqual(m.callsOf(/_stop/), [["imd_stop", 0, 0]]);
    assert.deepEqual([m.sim.truePosition(0), m.status().command], [from + 40, (from + 40) / 100]);
    await m.run("move", { axis: "x", position: 10 });
    assert.equal(m.sim.truePosition(0), 1000);
  });

  for (const [mode, call] of [
    ["ramp", "sd_stop"],
    ["immediate", "imd_stop"],
    ["emergency", "emg_stop"],
  ]) {
    // The simulator drops the queued moves at any stop, so only the calls can show this.
    it(`empties the card's own queue before ${call}, so that no queued move can follow`, async () => {
      const m = await running();
      await m.run("stop", { axis: ["x"], mode });
      assert.deepEqual(m.callsOf(/^cancel_continuous|_stop$/).map(withoutRamps), [
        ["cancel_continuous_buffer", 0, 0],
        [call, 0, 0],
      ]);
    });
  }

  it("waits for a lagging servo to settle before it takes the position from the encoder", async () => {
    const m = await running({ layout: { 0: { servoLag: 20 } } });
    await m.run("stop", { axis: ["x"], mode: "immediate" });
    // At 50 mm/s, a lag of 20 ms leaves the motor 1 mm to go after the last pulse.
    await m.pass(500);
    near(m.status().command * 100, m.sim.truePosition(0), 2);
  });

  it("leaves an axis without an encoder unhomed after an immediate stop, but not after a ramp", async () => {
    const m = await machine({ axes: [{ ...X, feedback: "none" }] });
    await m.run("home", { axis: ["x"] });
    for (const [mode, homed] of [
      ["ramp", true],
      ["immediate", false],
    ]) {
      void m.start("move", { axis: "x", position: 100 });
      await m.pass(300);
      await m.run("stop", { axis: ["x"], mode });
      assert.equal(m.status().homed, homed);
    }
  });

  it("holds the axes after an emergency stop, until a reset", async () => {
    const m = await running();
    await m.run("stop", { axis: ["all"], mode: "emergency" });
    assert.deepEqual(m.callsOf(/_stop/)[0], ["emg_stop", 0, 0]);
    assert.deepEqual([m.status().fault.code, m.status("y").state], ["EMERGENCY_STOP", "error-stop"]);
    await assert.rejects(m.run("move", { axis: "x", position: 0 }), { code: "AXIS_FAULT" });
    await m.run("axis", { axis: ["all"], action: "reset" });
    assert.equal((await m.run("move", { axis: "x", position: 0 })).outcome, "done");
  });

  it("stops the axes that it knows before it refuses one that it does not", async () => {
    const m = await running();
    await assert.rejects(m.run("stop", { axis: ["w"], mode: "ramp" }), { code: "INVALID_INPUT" });
    assert.equal(m.sim.trueSpeed(0), 5000);
    await assert.rejects(m.run("stop", { axis: ["w", "x"], mode: "ramp" }), { message: /no axis "w"/ });
    assert.deepEqual([m.sim.trueSpeed(0), m.status().queued], [0, 0]);
  });

  it("is overtaken by a harder one", async () => {
    const m = await running();
    void m.start("stop", { axis: ["x"], mode: "ramp" });
    await m.pass(10);
    void m.start("stop", { axis: ["x"], mode: "immediate" });
    assert.equal(m.sim.trueSpeed(0), 0);
  });

  it("cancels a command that came before it and arrives after it, on its axes alone", async () => {
    const m = await machine();
    const ticket = m.takeTicket();
    await m.run("stop", { axis: ["x"], mode: "ramp" });
    assert.equal((await m.run("move", { axis: "x", position: 5 }, { ticket })).reason, "stopped");
    assert.equal((await m.run("move", { axis: "y", position: 5 }, { ticket })).outcome, "done");
    assert.equal(m.sim.truePosition(0), 0);
  });

  it("cancels the newest command too, when the stop comes from the driver process and has no ticket", async () => {
    const m = await machine();
    void m.start("watchEvents", { axis: ["y"], events: ["home-switch"], reaction: "stop" });
    // The command's first request has reached the card, and its second one comes after the stop.
    const ticket = m.takeTicket();
    await m.run("status", { axis: ["x"] }, { ticket });
    m.sim.trip(1, "home", true);
    await m.pass(50);
    assert.equal((await m.run("move", { axis: "x", position: 5 }, { ticket })).reason, "stopped");
    assert.equal((await m.run("move", { axis: "x", position: 5 })).outcome, "done");
  });

  it("lets a later command wait for the ramp", async () => {
    const m = await running();
    void m.start("stop", { axis: ["x"], mode: "ramp" });
    assert.deepEqual((await m.run("move", { axis: "x", position: 1 })).positions, { x: 1 });
    assert.equal(m.sim.abruptStops, 0);
  });

  it("falls back on a harder stop when the library refuses the ramp", async () => {
    const m = await running();
    m.failWith("sd_stop", new LibraryError(-14810));
    m.failWith("imd_stop", new LibraryError(-14810));
    await m.run("stop", { axis: ["x"], mode: "ramp" });
    assert.deepEqual([m.callsOf(/emg_stop/).length, m.sim.trueSpeed(0)], [1, 0]);
  });

  it("still stops the other axes when the card takes no stop for the first", async () => {
    const m = await running();
    void m.start("move", { axis: "y", position: 100 });
    await m.pass(200);
    for (const name of ["sd_stop", "imd_stop", "emg_stop"]) m.failWith(name, new LibraryError(-14810));
    await assert.rejects(m.run("stop", { axis: ["all"], mode: "ramp" }), { code: "LIBRARY_ERROR" });
    assert.ok(m.callsOf(/_stop/).some(([, , axis]) => axis === 1));
  });

  it("stops a move that the card does not show yet", async () => {
    const m = await machine({ quirks: { busyDelay: 30 } });
    void m.start("move", { axis: "x", position: 100 });
    await m.run("stop", { axis: ["x"], mode: "ramp" });
    await m.pass(3000);
    assert.ok(m.sim.truePosition(0) < 100);
  });

  it("ramps down a move that no scan has seen, since the process stalled right after its start", async () => {
    const m = await machine({ card: { blending: false } });
    const line = m.start("interpolate", { shape: "line", axis: ["x", "y"], target: [300, 400] });
    await m.until(() => m.callsOf(/^start_/).length > 0);
    const now = m.clock.now.bind(m.clock);
    m.clock.now = () => now() + 150;
    await m.run("stop", { axis: ["all"], mode: "ramp" });
    assert.deepEqual([(await line).reason, m.sim.abruptStops, m.status().fault], ["stopped", 0, null]);
  });

  it("is part of a disable, which switches off only at rest", async () => {
    const m = await running();
    await m.run("axis", { axis: ["x"], action: "disable" });
    assert.deepEqual(m.callsOf(/_stop|servo/).map(withoutRamps), [
      ["sd_stop", 0, 0],
      ["set_servo", 0, 0, 0],
    ]);
    assert.deepEqual([m.status().state, m.sim.abruptStops], ["disabled", 0]);
  });

  it("comes with a deploy, for the replaced node's motion and what waits behind it", async () => {
    const m = await running();
    const behind = m.start("move", { axis: "x", position: 7 }, { owner: "other" });
    const beside = m.start("move", { axis: "y", position: 7 }, { owner: "other" });
    m.deploy();
    for (const move of [...m.moves, behind]) assert.equal((await m.settled(move)).reason, "deploy");
    assert.equal((await m.settled(beside)).outcome, "done");
  });

  it("comes before the servos go off when the card closes, and spares one that stays energised", async () => {
    const m = await running({ axes: [X, { ...Y, stayEnergised: true }] });
    await m.settled(m.card.close("deploy"));
    assert.deepEqual([m.callsOf(/servo/), m.sim.abruptStops], [[["set_servo", 0, 0, 0]], 0]);
    await assert.rejects(m.run("move", { axis: "x", position: 1 }), { code: "CARD_OFFLINE" });
  });

  it("is sent to every axis when the card can no longer be read", async () => {
    const m = await running();
    m.failWith("get_io_status", new LibraryError(-14802));
    for (const move of m.moves) await assert.rejects(m.settled(move), { code: "LIBRARY_ERROR" });
    await m.pass(101);
    assert.equal(m.sim.trueSpeed(0), 0);
  });
});
