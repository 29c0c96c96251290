import assert from "node:assert/strict";
import { phrase } from "../../lib/contract/phrase";
import { LibraryError } from "../../lib/driver/errors";
import { watch } from "../motion/run-watch";
import { describeOnBothBuilds, machine, X, Y } from "../support/machine";
import {
  arc,
  arcPoints,
  assertFollowed,
  assertWithinLimits,
  begin,
  departures,
  FINE,
  line,
  near,
  polygon,
  runProgram,
  STARTS,
  topSpeed,
  traced,
} from "./bench";

const PLANE = { axes: FINE.slice(0, 2) };
const SQUARE = [line(20, 0), line(20, 20), line(0, 20), line(0, 0)];
const OVAL = [line(30, 0), arc([30, 20], [30, 10]), line(0, 20), arc([0, 0], [0, 10])];
const OVAL_POINTS = [
  [0, 0],
  ...arcPoints([30, 0], [30, 10], Math.PI),
  ...arcPoints([0, 20], [0, 10], Math.PI),
];

function speedNear({ trace, speeds }, point: number[]) {
  const distances = trace.map((each) => Math.hypot(...point.map((value, at) => value - each[at])));
  return Math.hypot(...speeds[distances.indexOf(Math.min(...distances))]);
}

describeOnBothBuilds("a blended path", () => {
  it("feeds the card relative moves that gain, hold and lose speed", async () => {
    const m = await machine({ card: { segmentTime: 10 } });
    await runProgram(m, [line(0.25, 0), line(0.55, 0), line(0.8, 0)], { speed: 10, accel: 200, decel: 200 });
    // 0.25 mm is the way to 10 mm/s at 200 mm/s². A time of 0 leaves a ramp out.
    const moves = m
      .callsOf(STARTS)
      .map(([name, , , pulses, , , up, down]) => [name, pulses, up > 0, down > 0]);
    assert.deepEqual(moves, [
      ["start_tr_move", 8, true, false],
      ["start_tr_move", 17, true, false],
      ["start_tr_move", 30, false, false],
      ["start_tr_move", 13, false, true],
      ["start_tr_move", 12, false, true],
    ]);
  });

  it("runs through tangent lines and arcs at its speed", async () => {
    const m = await traced(PLANE);
    const { duration } = await runProgram(m, OVAL, { speed: 60 });
    assertFollowed(m, OVAL_POINTS, 0.01);
    assertWithinLimits(m, 0.01);
    near(speedNear(m, [30, 20]), 60, 0.1);
    near(duration, (1000 * (60 + 20 * Math.PI)) / 60 + 150, 20);
  });

  it("is on by default, also for a real card", async () => {
    const m = await traced({ ...PLANE, card: { backend: "library" } });
    await runProgram(m, SQUARE);
    assert.equal(departures(m), 1);
  });

  for (const [pulsesPerUnit, accel] of [
    [1000, 500],
    [1000, 1700],
    [5000, 900],
  ]) {
    it(`has no step in its speed on a straight way, at ${accel} mm/s² and ${pulsesPerUnit} pulses a mm`, async () => {
      const m = await traced({ axes: [X, Y].map((axis) => ({ ...axis, pulsesPerUnit, accel })) });
      const { seen } = watch(m, accel * pulsesPerUnit);
      const speeds = [4, 60, 12, 150, 6];
      await runProgram(
        m,
        speeds.map((speed, place) => ({ ...line(10 * place + 10, place + 1), speed })),
      );
      // A move is a whole number of pulses, so it may miss its speed by one pulse in a millisecond.
      assert.ok(seen.steepest <= accel * pulsesPerUnit + 300_000, `${seen.steepest} pulses/s²`);
      assert.equal(m.sim.abruptStops, 0);
    });
  }

  it("does not wait for the drives between its segments, but does at its end", async () => {
    const axes = PLANE.axes.map((axis) => ({ ...axis, waitForInPosition: true }));
    const m = await traced({ axes, layout: { 1: { inPositionDelay: 80 } } });
    await runProgram(m, OVAL);
    const stillFor = m.speeds.length - m.speeds.findLastIndex(([x, y]) => x !== 0 || y !== 0);
    assert.deepEqual([departures(m), m.sim.abruptStops, stillFor >= 79], [1, 0, true]);
    assert.equal(m.sim.machineAxis(1).settings.waitsForInPosition, true);
  });

  for (const slowDownLatch of [false, true]) {
    it(`ramps down to the start speed at the slow-down input, and ${slowDownLatch ? "stays there" : "up again"}`, async () => {
      const m = await traced({
        axes: PLANE.axes.map((axis) => ({ ...axis, slowDown: "slow", slowDownLatch, startSpeed: 4 })),
      });
      const path = begin(m, [line(20, 0), line(30, 0.1)]);
      await m.pass(100);
      m.sim.trip(0, "slow-down", true);
      await m.pass(300);
      near(m.sim.trueSpeed(0), 4000, 50);
      m.sim.trip(0, "slow-down", false);
      await m.pass(250);
      near(m.sim.trueSpeed(0), slowDownLatch ? 4000 : 50_000, 50);
      await m.settled(path);
      assertWithinLimits(m, 0.01);
    });
  }

  for (const deviation of [0.01, 0.1]) {
    it(`takes a right angle a little slower than a circle that passes ${deviation} mm inside it`, async () => {
      const m = await traced(PLANE);
      await runProgram(m, SQUARE, { deviation });
      const circle = Math.sqrt((500 * deviation) / (Math.SQRT2 - 1));
      near(speedNear(m, [20, 20]), 0.9 * circle, 0.1 * circle + 0.25);
      assert.equal(departures(m), 1);
    });
  }

  for (const [radius, speed] of [
    [20, 50],
    [20, 90],
    [5, 200],
    [100, 200],
    [2, 20],
  ]) {
    it(`takes at most 1.1 times as long for 360 chords as for their circle of ${radius} mm at ${speed} mm/s`, async () => {
      const [chords, circle] = [await traced(PLANE), await traced(PLANE)];
      const { duration } = await runProgram(chords, polygon(360, radius), { speed });
      const truth = await runProgram(circle, [arc([0, 0], [-radius, 0])], { speed });
      assert.ok(duration <= 1.1 * truth.duration, `${duration} ms against ${truth.duration} ms`);
      assertFollowed(chords, arcPoints([0, 0], [-radius, 0], 2 * Math.PI), 0.01);
      assertWithinLimits(chords, 0.001);
    });
  }

  it("slows down to one segment in each segmentTime", async () => {
    const m = await traced({ ...PLANE, card: { segmentTime: 40 } });
    await runProgram(m, polygon(60, 10), { speed: 60 });
    near(topSpeed(m), (20 * Math.sin(Math.PI / 60)) / 0.04, 0.1);
  });

  it("stops at each segment with blending off, with no deviation, and under G61", async () => {
    for (const [card, program, request] of [
      [{ blending: false }, OVAL, {}],
      [{}, OVAL, { deviation: 0 }],
      [{}, "G61 G1 X1 F600\nX2\nX3\nX4", {}],
    ] as const) {
      const m = await traced({ ...PLANE, card });
      await runProgram(m, program, request);
      assert.equal(departures(m), 4);
    }
  });

  for (const [names, call] of [
    ["xyz", "start_tr_line3"],
    ["xyza", "start_tr_line4"],
  ]) {
    it(`is one chain on ${names}, whichever of them each segment moves`, async () => {
      const m = await traced({ axes: [...names].map((name, index) => ({ ...FINE[0], name, index })) });
      const last = names.length === 4 ? "X30 A2" : "X30";
      await runProgram(m, `G1 X5 F1200\nX10 Z0.5\nG3 X10 Y0 Z1 J5\nG1 X20\nG18 G3 X25 Z-4 K-5\nG1 ${last}`);
      assertWithinLimits(m, 0.01);
      assert.deepEqual([departures(m), [...new Set(m.callsOf(STARTS).map(([name]) => name))]], [1, [call]]);
      assert.deepEqual(m.pulses(), [30_000, 0, -4000, 2000].slice(0, names.length));
    });
  }

  it("takes a corner in the plane at the plane's acceleration, beside a weak third axis", async () => {
    const m = await traced({ axes: [FINE[0], FINE[1], { ...FINE[2], accel: 20 }] });
    await runProgram(m, [...SQUARE, line(0, 0, 1)]);
    const circle = Math.sqrt((500 * 0.01) / (Math.SQRT2 - 1));
    near(speedNear(m, [20, 20]), 0.9 * circle, 0.1 * circle + 0.25);
    assertWithinLimits(m, 0.01);
  });

  it("blends on one axis alone, and on a card that shows busy late", async () => {
    const m = await traced({ axes: [FINE[0]], quirks: { busyDelay: 20 } });
    await runProgram(m, [line(5), line(10), line(15)]);
    assert.deepEqual([departures(m), m.pulses()], [1, [15_000]]);
  });
});

describeOnBothBuilds("a blended path that cannot go on", () => {
  async function atSpeed(options = {}) {
    const m = await traced({ ...PLANE, ...options });
    const path = begin(m, OVAL, { speed: 60 });
    await m.until(() => m.sim.truePosition(0) > 10_000);
    return { m, path };
  }

  /** The card runs on while the driver takes no step. */
  function stall(m, milliseconds: number) {
    const { scan } = m.card;
    m.card.scan = () => m.card.wake();
    m.clock.advance(milliseconds);
    m.card.scan = scan;
  }

  it("rides out a stall of 28 ms on long segments", async () => {
    const { m, path } = await atSpeed();
    stall(m, 28);
    assert.equal((await m.settled(path)).outcome, "done");
    assertWithinLimits(m, 0.01);
  });

  it("fails with PATH_ERROR when its queue starves, and loses its homing without an encoder", async () => {
    const m = await traced({ axes: PLANE.axes.map((axis) => ({ ...axis, feedback: "none" })) });
    for (const axis of m.card.axes) axis.setHomed(true);
    const path = begin(m, OVAL, { speed: 60 });
    await m.pass(300);
    stall(m, 200);
    m.calls.length = 0;
    await assert.rejects(m.settled(path), { code: "PATH_ERROR", message: /ran empty.*segmentTime/ });
    assert.deepEqual(m.callsOf(STARTS), []);
    assert.deepEqual(
      [m.status("x").state, m.status("x").homed, m.status("y").homed],
      ["error-stop", false, false],
    );
  });

  it("fails with PATH_ERROR, and the stop ends, when its queue starves while it brakes", async () => {
    const { m, path } = await atSpeed();
    const stop = m.start("stop", { axis: ["all"], mode: "ramp" });
    stall(m, 200);
    await assert.rejects(m.settled(path), { code: "PATH_ERROR" });
    assert.equal((await m.settled(stop)).outcome, "done");
  });

  it("stays still after the emergency input, its release and a reset", async () => {
    const { m, path } = await atSpeed();
    m.sim.trip(0, "emergency", true);
    await assert.rejects(m.settled(path), { code: "EMERGENCY_STOP" });
    const stoppedAt = m.pulses();
    m.sim.trip(0, "emergency", false);
    await m.run("axis", { axis: ["all"], action: "reset" });
    await m.run("resumePath", {});
    await m.pass(500);
    assert.deepEqual(m.pulses(), stoppedAt);
  });

  for (const limitStop of ["immediate", "ramp"]) {
    it(`feeds nothing after an end limit (${limitStop}), and takes its position from the encoders`, async () => {
      const axes = PLANE.axes.map((axis) => ({ ...axis, limitStop }));
      const { m, path } = await atSpeed({ axes, layout: { 1: { positiveLimitAt: 5000 } } });
      await m.until(() => m.sim.truePosition(1) >= 5000);
      m.calls.length = 0;
      await assert.rejects(m.settled(path), { code: "END_LIMIT", message: /^y: / });
      assert.deepEqual(m.callsOf(STARTS), []);
      assert.deepEqual(
        [m.status("x").command, m.status("y").command],
        m.pulses().map((count) => count / 1000),
      );
    });
  }

  it("fails with the library's error when the card refuses a move, also while it brakes", async () => {
    for (const braking of [false, true]) {
      const { m, path } = await atSpeed();
      m.failWith("start_tr_line2", new LibraryError(-14822, "start_tr_line2"));
      if (braking) m.start("stop", { axis: ["x"], mode: "ramp" });
      await assert.rejects(m.settled(path), { code: "LIBRARY_ERROR" });
      assert.deepEqual([m.sim.trueSpeed(0), m.status().command], [0, m.pulses()[0] / 1000]);
    }
  });

  it("is overtaken by an immediate stop while it brakes", async () => {
    const { m, path } = await atSpeed();
    m.start("stop", { axis: ["x"], mode: "ramp" });
    await m.pass(20);
    m.start("stop", { axis: ["y"], mode: "immediate" });
    assert.equal(m.sim.trueSpeed(0), 0);
    assert.equal((await m.settled(path)).reason, "stopped");
  });

  it("brakes within the queue's three moves and its ramp, on a deploy", async () => {
    const { m, path } = await atSpeed();
    const began = m.clock.now();
    m.deploy();
    assert.equal((await m.settled(path)).reason, "deploy");
    assert.ok(m.clock.now() - began <= 45 + 120 + 10);
    assertWithinLimits(m, 0.01);
  });

  const FOUND_BY_THE_SCAN = {
    "a following error": [
      { followingErrorLimit: 0.5 },
      (m) => m.sim.trip(0, "encoder-failure", true),
      "FOLLOWING_ERROR",
    ],
    "the slow-down input": [{ slowDown: "stop" }, (m) => m.sim.trip(0, "slow-down", true), "POSITION_MISSED"],
    "an alarm on an axis that it holds and does not move": [
      {},
      (m) => m.sim.trip(2, "alarm", true),
      "DRIVE_ALARM",
    ],
    "a new speed cap": [
      {},
      (m) =>
        m.card.axis("x").speedCaps.add({
          rate: 1000,
          reason: phrase("common.foreign", { text: "triggers come too fast." }),
        }),
      "OUT_OF_RANGE",
    ],
  } as const;
  for (const [cause, [axis, trip, code]] of Object.entries(FOUND_BY_THE_SCAN)) {
    it(`ramps down on the path for ${cause}`, async () => {
      const { m, path } = await atSpeed({ axes: [{ ...FINE[0], ...axis }, FINE[1], FINE[2]] });
      await m.until(() => m.sim.truePosition(0) > 29_000);
      trip(m);
      await assert.rejects(m.settled(path), { code });
      await m.pass(200);
      assertWithinLimits(m, 0.01);
      assertFollowed(
        m,
        OVAL_POINTS.map((point) => [...point, 0]),
        0.01,
        false,
      );
      assert.ok(m.sim.truePosition(1) < 10_000);
    });
  }

  it("feeds nothing after an end limit that comes while it brakes for another fault", async () => {
    const axes = [{ ...FINE[0], followingErrorLimit: 0.5, limitStop: "ramp" }, FINE[1]];
    const { m, path } = await atSpeed({ axes });
    await m.until(() => m.sim.truePosition(0) > 29_000);
    m.sim.trip(0, "encoder-failure", true);
    await m.until(() => m.status().fault);
    m.sim.trip(0, "positive-limit", true);
    await m.pass(1);
    m.calls.length = 0;
    await assert.rejects(m.settled(path), { code: "FOLLOWING_ERROR" });
    assert.deepEqual(m.callsOf(STARTS), []);
  });
});
