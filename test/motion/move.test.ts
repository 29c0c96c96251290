import assert from "node:assert/strict";
import fc from "fast-check";
import { LibraryError } from "../../lib/driver/errors";
import { describeOnBothBuilds, machine, X, Y } from "../support/machine";
import { assertSlope, motionCalls, near, slopeOf, watch } from "./run-watch";

/** Its acceleration is exactly a slope of the card's, so its times can be worked out. */
const EXACT = { ...X, accel: 491.52, startSpeed: 4, speed: 53 };
/** In ms: the way at full speed, and what the two ramps lose. A short move turns round below its speed. */
function trapezoidTime(way: number) {
  const { accel, startSpeed, speed } = EXACT;
  const top = Math.min(speed, Math.sqrt(startSpeed ** 2 + accel * way));
  return 1000 * (way / top + (top - startSpeed) ** 2 / accel / top);
}
const changeSpeed = (m, value: number) => m.run("axis", { axis: ["x"], action: "change-speed", value });

describeOnBothBuilds("a move", () => {
  it("takes the time of its trapezoid, and ends on its pulse", async () => {
    const m = await machine({ axes: [EXACT] });
    const { outcome, positions, duration } = await m.run("move", { axis: "x", position: 100 });
    assert.deepEqual([outcome, positions, m.sim.truePosition(0)], ["done", { x: 100 }, 10_000]);
    near(duration, trapezoidTime(100), 3);
    assert.deepEqual(motionCalls(m), [["start_tr_move", 0, 0, 10_000, 5300]]);
  });

  it("takes its own speed, ramps and profile", async () => {
    const m = await machine({ axes: [{ ...X, startSpeed: 10 }] });
    const request = { axis: "0", position: -30, speed: 110, accel: 1000, decel: 400, profile: "s-curve" };
    await m.run("move", request);
    const [[name, , , distance, start, top, up, down]] = m.callsOf(/^start/);
    assert.deepEqual([name, distance, start, top], ["start_sr_move", -3000, 1000, 11_000]);
    assertSlope(10_000 / up, 100_000);
    assertSlope(10_000 / down, 40_000);
  });

  for (const [pulsesPerUnit, accel, speed] of [
    [1000, 1700, 200],
    [1000, 500, 5],
    [80, 3000, 150],
    [10_000, 20, 3],
  ]) {
    it(`gains speed at ${accel} mm/s², or a little less, towards ${speed} mm/s at ${pulsesPerUnit} pulses a mm`, async () => {
      const m = await machine({ axes: [{ ...X, pulsesPerUnit, accel }] });
      m.start("move", { axis: "x", position: 100, speed });
      await m.pass(1);
      const before = m.sim.trueSpeed(0);
      await m.pass(1);
      assertSlope((m.sim.trueSpeed(0) - before) * 1000, accel * pulsesPerUnit);
    });
  }

  for (const speed of [0.012, 0.13, 1.234]) {
    it(`keeps a speed of ${speed} mm/s on an axis that can do 2,000`, async () => {
      const m = await machine({ axes: [{ ...X, pulsesPerUnit: 1000, maxSpeed: 2000 }] });
      m.start("move", { axis: "x", position: 100, speed });
      await m.pass(100);
      near(m.sim.trueSpeed(0), speed * 1000, 1e-6);
    });
  }

  it("lowers its speed where its last ramp would be longer than the card can count", async () => {
    const m = await machine({
      axes: [{ ...X, pulsesPerUnit: 30_000, accel: 20 }],
      layout: { 0: { positiveLimitAt: Infinity } },
    });
    const move = m.start("move", { axis: "x", position: 3000, speed: 200 });
    m.clock.advance(28_000);
    await m.settled(move);
    assert.deepEqual([m.sim.truePosition(0), m.sim.abruptStops], [90_000_000, 0]);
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
    const moves = [10, 20, 30].map((position) => m.start("move", { axis: "x", position }));
    assert.equal(m.status().queued, 2);
    await m.until(() => m.library.motion_done(0, 0) === 0);
    assert.equal(m.sim.truePosition(0), 3000);
    await m.settled(Promise.all(moves));
  });

  for (const [shape, position] of [
    ["trapezoid", 10.02],
    ["triangle", 2],
  ] as const) {
    it(`is watched closely round the end of its ${shape}, and only there`, async () => {
      // A ramp that begins early ends later than can be planned.
      const m = await machine({ axes: [EXACT], quirks: { rampsEarly: false } });
      const milliseconds = trapezoidTime(position);
      const quickScans = [];
      m.clock.soon = (callback) => {
        quickScans.push(m.clock.now());
        return m.clock.after(0.05, callback);
      };
      const began = m.clock.now();
      const move = m.start("move", { axis: "x", position });
      let endedAt;
      (function look() {
        if (m.library.motion_done(0, 0) === 0) endedAt = m.clock.now();
        else m.clock.after(0.01, look);
      })();
      near((await m.settled(move)).duration, endedAt - began, 0.06);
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

  for (const target of [90, 56, 200]) {
    it(`takes the new target ${target} without passing it, also after a jog`, async () => {
      const m = await machine();
      await m.run("velocity", { axis: "x", velocity: 100 });
      await m.until(() => m.status().position > 30);
      await m.run("velocity", { axis: "x", velocity: 0 });
      const first = m.start("move", { axis: "x", position: 80 });
      await m.until(() => m.status().position > 52);
      const { seen, assertGentle } = watch(m);
      const { positions } = await m.run("move", {
        axis: "x",
        position: target,
        speed: 100,
        whenBusy: "replace",
      });
      assert.deepEqual(
        [(await first).reason, positions, seen.most],
        ["replaced", { x: target }, 100 * target],
      );
      assertGentle();
    });
  }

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

  for (const [from, to] of [
    [50, 150],
    [10, 200],
    [200, 10],
  ]) {
    it(`changes from ${from} to ${to} mm/s on the fly at its own ramps, and still ramps down onto its target`, async () => {
      const m = await machine();
      const move = m.start("move", { axis: "x", position: 200, speed: from });
      await m.pass(500);
      const { seen, assertGentle } = watch(m);
      await assert.rejects(changeSpeed(m, 201), { code: "OUT_OF_RANGE" });
      await changeSpeed(m, to);
      await m.pass(2);
      assertSlope(await slopeOf(m), 50_000);
      await m.pass(400);
      assert.deepEqual([m.sim.trueSpeed(0), seen.slowest], [100 * to, 100 * Math.min(from, to)]);
      assert.deepEqual((await m.settled(move)).positions, { x: 200 });
      assertGentle();
    });
  }

  for (const [why, axis, request, speed] of [
    ["has too little room left", {}, { position: 40, speed: 10 }, 200],
    ["is an S-curve", {}, { position: 200, speed: 100, profile: "s-curve" }, 20],
    ["began at its start speed", { startSpeed: 5 }, { position: 200, speed: 5 }, 100],
    ["began too slowly for the new speed's range", {}, { position: 200, speed: 0.5 }, 200],
    ["goes below its start speed", { startSpeed: 5 }, { position: 40, speed: 50 }, 4],
    ["makes many turns of a ring", { ringLength: 10 }, { position: 40, speed: 10, mode: "relative" }, 200],
  ] as const) {
    it(`takes a new speed with no jolt, and ends on its target, when it ${why}`, async () => {
      const m = await machine({ axes: [{ ...X, ...axis }] });
      const { seen, assertGentle } = watch(m, "profile" in request ? 100_000 : 50_000);
      const move = m.start("move", { axis: "x", ...request });
      await m.pass(600);
      await changeSpeed(m, speed);
      let top = 0;
      await m.pass(350);
      await m.settled(move, () => (top = Math.max(top, m.sim.trueSpeed(0))));
      assert.deepEqual([m.sim.truePosition(0), seen.most], [100 * request.position, 100 * request.position]);
      assert.ok(
        speed > request.speed ? top > 100 * request.speed : top <= 100 * speed,
        `${top} pulses a second`,
      );
      assertGentle();
    });
  }

  it("ends on its target when a change of speed comes too late for the library", async () => {
    const m = await machine();
    const move = m.start("move", { axis: "x", position: 100 });
    await m.pass(300);
    m.failWith("v_change", new LibraryError(-14822, "v_change"));
    await changeSpeed(m, 100);
    assert.deepEqual([(await m.settled(move)).positions, m.sim.abruptStops], [{ x: 100 }, 0]);
  });

  it("ends on its target with no jolt under any series of speeds", async () => {
    const change = fc.tuple(fc.integer({ min: 3, max: 200 }), fc.integer({ min: 0, max: 250 }));
    const story = async (changes, position, pulsesPerUnit) => {
      const m = await machine({ axes: [{ ...X, pulsesPerUnit }] });
      const { seen, assertGentle } = watch(m, 500 * pulsesPerUnit);
      const move = m.start("move", { axis: "x", position });
      for (const [speed, pause] of [...changes, [100, 0]]) {
        await m.pass(pause);
        if (m.status().state === "discrete") await changeSpeed(m, speed);
      }
      await m.settled(move);
      assert.deepEqual(
        [m.sim.truePosition(0), seen.most],
        [position * pulsesPerUnit, position * pulsesPerUnit],
      );
      assertGentle();
    };
    const inputs = [
      fc.array(change, { maxLength: 8 }),
      fc.integer({ min: 1, max: 250 }),
      fc.constantFrom(80, 1000),
    ] as const;
    await fc.assert(fc.asyncProperty(...inputs, story), {
      seed: 5,
      numRuns: Number(process.env.MOVE_RUNS ?? 40),
    });
  });

  it("is done on a servo that lags only once the motor has come", async () => {
    const m = await machine({ layout: { 0: { servoLag: 30 } } });
    await m.run("move", { axis: "x", position: 10 });
    near(m.sim.truePosition(0), 1000, 10);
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
