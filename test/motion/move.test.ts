import assert from "node:assert/strict";
import { describeOnBothBuilds, machine, X, Y } from "../support/machine";

function near(actual: number, expected: number, within: number) {
  assert.ok(Math.abs(actual - expected) <= within, `${actual} is not within ${within} of ${expected}`);
}

describeOnBothBuilds("a move", () => {
  it("takes the time of its trapezoid, and ends on its pulse", async () => {
    const m = await machine();
    const { outcome, positions, duration } = await m.run("move", { axis: "x", position: 100 });
    assert.deepEqual([outcome, positions, m.sim.truePosition(0)], ["done", { x: 100 }, 10_000]);
    // 100 mm at 50 mm/s, and one ramp time more.
    near(duration, 2100, 3);
    assert.deepEqual(m.callsOf(/^start/), [["start_ta_move", 0, 0, 10_000, 0, 5000, 0.1, 0.1]]);
  });

  it("takes its own speed, ramps and profile", async () => {
    const m = await machine({ axes: [{ ...X, startSpeed: 10 }] });
    await m.run("move", {
      axis: "0",
      position: -30,
      speed: 110,
      accel: 1000,
      decel: 400,
      profile: "s-curve",
    });
    assert.deepEqual(m.callsOf(/^start/), [["start_sa_move", 0, 0, -3000, 1000, 11_000, 0.1, 0.25]]);
  });

  it("ends where one move would, after 1,000 relative ones of a third of a pulse more", async () => {
    const m = await machine();
    for (let step = 0; step < 1000; step++) {
      await m.run("move", { axis: "x", mode: "relative", position: 0.01333 });
    }
    assert.equal(m.sim.truePosition(0), 1333);
  });

  for (const [what, position, quirks] of [
    ["has no length", 0, {}],
    ["is shorter than a scan", 0.01, {}],
    ["shows busy late", 5, { busyDelay: 30 }],
    ["is over before the card shows busy", 0.01, { busyDelay: 30 }],
  ] as const) {
    it(`is done on its target when it ${what}`, async () => {
      const m = await machine({ axes: [{ ...X, startSpeed: 40 }], quirks });
      const { outcome } = await m.run("move", { axis: "x", position });
      assert.deepEqual([outcome, m.sim.truePosition(0), m.sim.trueSpeed(0)], ["done", position * 100, 0]);
    });
  }

  it("is refused beyond a soft limit, with no call, and may end on one", async () => {
    const m = await machine({ axes: [{ ...X, min: -5, max: 300 }] });
    await assert.rejects(m.run("move", { axis: "x", position: 312 }), {
      code: "SOFT_LIMIT",
      message: /^x: 312 mm is beyond the soft limit of 300 mm\. .* card "bench"\.$/,
    });
    await assert.rejects(m.run("move", { axis: "x", mode: "relative", position: -5.01 }), {
      code: "SOFT_LIMIT",
    });
    assert.deepEqual([m.calls, m.status().state], [[], "standstill"]);
    for (const position of [300, -5, 0]) {
      assert.equal((await m.run("move", { axis: "x", position })).outcome, "done");
    }
  });

  it("is relative only, until the axis is homed", async () => {
    const m = await machine({ axes: [{ ...X, requireHoming: true }] });
    await assert.rejects(m.run("move", { axis: "x", position: 1 }), { code: "NOT_HOMED" });
    assert.deepEqual((await m.run("move", { axis: "x", mode: "relative", position: 1 })).positions, { x: 1 });
  });

  it("starts the next in the scan that saw its end", async () => {
    const m = await machine();
    const began = m.clock.now();
    const moves = [10, 20, 30].map((position) => m.start("move", { axis: "x", position }));
    assert.equal(m.status().queued, 2);
    await m.settled(Promise.all(moves));
    near(m.clock.now() - began, 3 * 300, 4);
  });

  for (const [shape, position, milliseconds] of [
    ["trapezoid", 10.02, 300.4],
    // Two ramps of 1 mm at 500 mm/s².
    ["triangle", 2, 2000 * Math.sqrt(2 / 500)],
  ] as const) {
    it(`is watched closely round the end of its ${shape}, and only there`, async () => {
      const m = await machine();
      const quickScans = [];
      m.clock.soon = (callback) => {
        quickScans.push(m.clock.now());
        return m.clock.after(0.05, callback);
      };
      const began = m.clock.now();
      near((await m.run("move", { axis: "x", position })).duration, milliseconds, 0.06);
      for (const time of quickScans) near(time - began, milliseconds, 1.5);
    });
  }

  it("is refused when the axis is busy and it may not wait, or the queue is full", async () => {
    const m = await machine();
    for (let count = 0; count <= 1024; count++) void m.start("move", { axis: "x", position: 100 });
    await assert.rejects(m.run("move", { axis: "x", position: 1, whenBusy: "refuse" }), { code: "BUSY" });
    await assert.rejects(m.run("move", { axis: "x", position: 1 }), { code: "QUEUE_FULL" });
    assert.equal((await m.run("move", { axis: "y", position: 1 })).outcome, "done");
  });

  it("takes a further target and a new speed on the fly", async () => {
    const m = await machine();
    const first = m.start("move", { axis: "x", position: 50 });
    await m.pass(300);
    const second = m.start("move", { axis: "x", position: 200, speed: 100, whenBusy: "replace" });
    let slowest = Infinity;
    await m.until(
      () => m.sim.truePosition(0) > 15_000,
      () => (slowest = Math.min(slowest, m.sim.trueSpeed(0))),
    );
    assert.equal(slowest >= 5000, true);
    assert.equal((await first).reason, "replaced");
    assert.deepEqual((await m.settled(second)).positions, { x: 200 });
    assert.deepEqual(m.callsOf(/_change$/), [
      ["p_change", 0, 0, 20_000],
      ["v_change", 0, 0, 10_000, 0.1],
    ]);
  });

  it("ramps down before it turns round for a target behind it", async () => {
    const m = await machine();
    const replaced = [50, 60].map((position) => m.start("move", { axis: "x", position }));
    await m.pass(300);
    const { positions } = await m.run("move", { axis: "x", position: 2, whenBusy: "replace" });
    assert.deepEqual([positions, m.sim.abruptStops], [{ x: 2 }, 0]);
    for (const move of replaced) assert.equal((await move).reason, "replaced");
  });

  it("leaves the running move alone when it is refused", async () => {
    const m = await machine({ axes: [{ ...X, min: -5, max: 100 }] });
    const running = m.start("move", { axis: "x", position: 50 });
    const request = { axis: "x", mode: "relative", position: 200, whenBusy: "replace" };
    await assert.rejects(m.run("move", request), { code: "SOFT_LIMIT" });
    assert.equal((await m.settled(running)).outcome, "done");
  });

  it("changes speed at its own ramp", async () => {
    const m = await machine();
    const move = m.start("move", { axis: "x", position: 100 });
    await m.pass(200);
    await assert.rejects(m.run("axis", { axis: ["x"], action: "change-speed", value: 201 }), {
      code: "OUT_OF_RANGE",
    });
    await m.run("axis", { axis: ["x"], action: "change-speed", value: 150 });
    await m.pass(201);
    assert.equal(m.sim.trueSpeed(0), 15_000);
    assert.deepEqual(m.callsOf(/v_change/), [["v_change", 0, 0, 15_000, 0.2]]);
    assert.deepEqual((await m.settled(move)).positions, { x: 100 });
  });

  it("waits for its leading axes, and does not start if one of them is stopped", async () => {
    const m = await machine();
    void m.start("move", { axis: "y", position: 20 });
    const follower = m.start("move", { axis: "x", position: 5, after: ["y"] });
    await m.until(() => m.sim.truePosition(0) > 0);
    assert.equal(m.sim.truePosition(1), 2000);
    await m.settled(follower);

    void m.start("move", { axis: "y", position: 0 });
    const orphan = m.start("move", { axis: "x", position: 9, after: ["y"] });
    await m.pass(50);
    await m.run("stop", { axis: ["y"], mode: "ramp" });
    assert.deepEqual([(await m.settled(orphan)).reason, m.sim.truePosition(0)], ["stopped", 500]);
  });

  for (const [ringDirection, pulses] of [
    ["shortest", -100],
    ["positive", 3500],
    ["negative", -100],
  ] as const) {
    it(`goes the ${ringDirection} way on a ring`, async () => {
      const m = await machine({ axes: [{ ...X, pulsesPerUnit: 10, ringLength: 360, ringDirection }] });
      assert.deepEqual((await m.run("move", { axis: "x", position: 350 })).positions, { x: 350 });
      assert.equal(m.sim.truePosition(0), pulses);
    });
  }

  it("comes round exactly after seven sevenths of a turn", async () => {
    const m = await machine({ axes: [{ ...X, pulsesPerUnit: 10, ringLength: 360 }] });
    for (let step = 0; step < 70; step++)
      await m.run("move", { axis: "x", mode: "relative", position: 360 / 7 });
    assert.deepEqual([m.sim.truePosition(0), m.status().position], [36_000, 0]);
  });

  it("puts the slide on its target from either side, with backlash", async () => {
    const m = await machine({ axes: [{ ...X, backlash: 0.5 }] });
    const slide = [];
    for (const position of [10, 5, 8, 5]) {
      await m.run("move", { axis: "x", position });
      slide.push(m.sim.truePosition(0));
    }
    assert.deepEqual(slide, [1000, 500, 800, 500]);
    assert.deepEqual(
      m.opening.filter(([name]) => name === "backlash_comp"),
      [["backlash_comp", 0, 0, 50]],
    );
  });

  for (const absoluteReference of ["command", "feedback", "target"]) {
    it(`ends on its target after a stop, with the ${absoluteReference} as its reference`, async () => {
      const m = await machine({ axes: [{ ...X, absoluteReference }, Y] });
      void m.start("move", { axis: "x", position: 100 });
      await m.pass(500);
      await m.run("stop", { axis: ["x"], mode: "ramp" });
      await m.run("move", { axis: "x", position: 40 });
      assert.equal(m.sim.truePosition(0), 4000);
    });
  }
});
