import assert from "node:assert/strict";
import { assertSlope, watch, withoutRamps } from "../motion/run-watch";
import { describeOnBothBuilds, machine, X, Y, Z } from "../support/machine";
import {
  arcPoints,
  assertFollowed,
  assertWithinLimits,
  departures,
  FINE,
  near,
  STARTS,
  topSpeed,
  traced,
} from "./bench";

const XY = { axis: ["x", "y"] };
const HALF = { ...XY, shape: "arc", target: [20, 0], center: [10, 0], direction: "cw", speed: 20 };
const EIGHT = [..."xyzuabcd"].map((name, index) => ({ ...X, name, index }));

async function startsOf(request: object, options = {}) {
  const m = await machine({ axes: EIGHT, card: { model: "PCE-M118GL" }, ...options });
  assert.equal((await m.run("interpolate", { shape: "line", ...request })).outcome, "done");
  return m.callsOf(STARTS);
}

describeOnBothBuilds("a line's call", () => {
  const pace = { speed: 20, accel: 100, decel: 200 };

  for (const [profile, letter] of [
    ["trapezoid", "t"],
    ["s-curve", "s"],
  ]) {
    for (const [axes, target, name, ...inputs] of [
      ["xy", [30, -40], "line2", [0, 1], 3000, -4000],
      ["db", [30, -40], "line2", [5, 7], -4000, 3000],
      ["xzu", [10, 20, 20], "line3", [0, 2, 3], 1000, 2000, 2000],
      ["uzyx", [10, 20, 30, 40], "line4", 4000, 3000, 2000, 1000],
      ["abcd", [10, 20, 30, 40], "line4_abcd", 1000, 2000, 3000, 4000],
    ] as const) {
      it(`is ${letter}r_${name} on ${axes} to ${inputs.join(" ")}`, async () => {
        const [call, ...others] = await startsOf({ axis: [...axes], target, ...pace, profile });
        const [start, top, up, down] = call.slice(-4);
        assert.deepEqual([call.slice(0, -4), others], [[`start_${letter}r_${name}`, 0, ...inputs], []]);
        near(top, 2000, 1);
        assertSlope((top - start) / up, 10_000, 0.12);
        assertSlope((top - start) / down, 20_000, 0.12);
      });
    }
  }

  it("has the vector speed in pulses where the scales differ", async () => {
    const axes = [X, { ...Y, pulsesPerUnit: 180 }];
    const calls = await startsOf({ ...XY, target: [30, 40], ...pace }, { axes });
    // 50 mm are 7800 pulses long.
    assert.deepEqual(calls.map(withoutRamps), [["start_tr_line2", 0, [0, 1], 3000, 7200, 3120]]);
  });

  it("takes the speed, start speed and acceleration of the axis that has least to spare", async () => {
    const axes = [
      { ...X, speed: 30, startSpeed: 6 },
      { ...Y, accel: 160, startSpeed: 20 },
    ];
    const [call] = await startsOf({ ...XY, target: [30, 40], accel: 9999 }, { axes });
    assert.deepEqual(call.slice(-4, -2), [1000, 5000]);
    for (const seconds of call.slice(-2)) assertSlope(4000 / seconds, 20_000);
  });

  it("is not held to the speed range of the move before it", async () => {
    const m = await traced({ axes: [X, Y] });
    await m.run("move", { axis: "x", position: 0.1, speed: 1 });
    await m.run("interpolate", { ...XY, shape: "line", target: [200, 5], speed: 200 });
    near(topSpeed(m), 200, 0.1);
  });

  for (const speed of [20, 50, 130]) {
    it(`keeps an acceleration of 1,700 mm/s² at ${speed} mm/s, which the library would round up`, async () => {
      const m = await traced({ axes: FINE.slice(0, 2).map((axis) => ({ ...axis, accel: 1700 })) });
      const { assertGentle } = watch(m, 1_700_000);
      await m.run("interpolate", { ...XY, shape: "line", target: [30, 1], speed });
      assertGentle();
    });
  }
});

describeOnBothBuilds("an arc or a helix", () => {
  const QUARTER = { shape: "arc", target: [10, 10], center: [10, 0], direction: "cw", speed: 20 };
  const byRadius = (radius: number) => ({ ...QUARTER, center: undefined, radius });
  const helix = (...rise: number[]) => ({ ...QUARTER, shape: "helix", target: [10, 10, ...rise] });

  for (const blending of [true, false]) {
    for (const [names, request, center, turns, rise = []] of [
      ["xy", QUARTER, [10, 0], -0.25],
      ["bd", { ...QUARTER, direction: "ccw" }, [10, 0], 0.75],
      ["ux", QUARTER, [10, 0], -0.25],
      ["xy", byRadius(10), [10, 0], -0.25],
      ["xy", byRadius(-10), [0, 10], -0.75],
      ["xyz", helix(3), [10, 0], -0.25, [3]],
      ["cab", { ...helix(-3), turns: 1 }, [10, 0], -1.25, [-3]],
      ["uzyx", helix(3, 5), [10, 0], -0.25, [3, 5]],
    ] as const) {
      it(`makes ${turns} turns on ${names} as one motion at its speed, with blending ${blending}`, async () => {
        const axes = [...names].map((name) => EIGHT.find((axis) => axis.name === name));
        const m = await traced({ axes, card: { model: "PCE-M118GL", blending, arcReversed: blending } });
        await m.run("interpolate", { axis: [...names], ...request });
        const start = axes.map(() => 0);
        assertFollowed(m, arcPoints(start, [...center], 2 * Math.PI * turns, [...rise]), 0.01);
        assertWithinLimits(m, 0.01);
        assert.equal(departures(m), 1);
        // A chord of 60 pulses is rounded by up to one on each axis.
        near(topSpeed(m), 20, 0.7);
      });
    }
  }

  it("keeps the third axis of a steep helix within its top speed", async () => {
    const m = await traced({ axes: [FINE[0], FINE[1], { ...FINE[2], speed: 50, maxSpeed: 50 }] });
    await m.run("interpolate", { ...helix(60), axis: ["all"], speed: undefined });
    assertWithinLimits(m, 0.01);
    near(Math.max(...m.speeds.map((each) => each[2])), 50, 0.1);
  });

  it("is cut finer than its tolerance where that costs no speed", async () => {
    const m = await traced({ axes: FINE.slice(0, 2) });
    await m.run("interpolate", { ...XY, ...QUARTER, speed: 5 });
    assertFollowed(m, arcPoints([0, 0], [10, 0], -Math.PI / 2), 0);
  });

  it("gains and loses speed along an S-curve", async () => {
    const m = await traced({ axes: FINE.slice(0, 2) });
    await m.run("interpolate", {
      ...HALF,
      center: [50, 0],
      target: [50, 50],
      speed: 40,
      accel: 100,
      decel: 100,
      profile: "s-curve",
    });
    const speeds = m.speeds.map((each) => Math.hypot(...each)).filter((speed) => speed > 0);
    // Each ramp takes 400 ms, and has an eighth of the speed after a quarter of that.
    for (const ramp of [speeds, speeds.toReversed()]) {
      const middle = ramp.findIndex((speed) => speed >= 20);
      near(ramp[middle - 100], 5, 1);
      near(ramp[middle + 100], 35, 1);
    }
  });

  it("reports each axis's own speed", async () => {
    const m = await machine();
    m.start("interpolate", HALF);
    await m.until(() => m.status().position > 3);
    ["x", "y"].forEach((name, axis) => near(m.status(name).speed, m.sim.trueSpeed(axis) / 100, 0.05));
  });

  it("leaves a slow drive its time to see a change of direction", async () => {
    const m = await traced({
      axes: [X, Y],
      layout: { 0: { directionSetUp: 0.1 }, 1: { directionSetUp: 0.1 } },
    });
    await m.run("interpolate", { ...HALF, target: [0, 0] });
    await m.run("move", { axis: "x", position: 1 });
    assert.deepEqual(m.pulses(), [100, 0]);
  });
});

describeOnBothBuilds("two interpolations at once", () => {
  for (const [second, waits] of [
    ["zu", true],
    ["ab", false],
  ] as const) {
    it(`${waits ? "take turns on one chip" : "run together on two chips"}`, async () => {
      const m = await machine({ axes: EIGHT, card: { model: "PCE-M118GL" } });
      const both = [HALF, { ...HALF, axis: [...second] }].map((request) => m.start("interpolate", request));
      await m.pass(500);
      assert.equal(m.status(second[0]).position === 0, waits);
      for (const { outcome } of await m.settled(Promise.all(both))) assert.equal(outcome, "done");
    });
  }

  it("can be stopped while one of them waits", async () => {
    const m = await machine({ axes: EIGHT, card: { model: "PCE-M118GL" } });
    const [first, second] = [HALF, { ...HALF, axis: ["z", "u"] }].map((request) =>
      m.start("interpolate", request),
    );
    await m.pass(100);
    await m.run("stop", { axis: ["z"], mode: "ramp" });
    assert.deepEqual(
      [(await second).reason, (await m.settled(first)).outcome, m.sim.truePosition(2)],
      ["stopped", "done", 0],
    );
  });
});

describeOnBothBuilds("an interpolation", () => {
  for (const profile of ["trapezoid", "s-curve"]) {
    it(`keeps a tight circle within the axes' acceleration, as a ${profile}`, async () => {
      const m = await traced({ axes: FINE.slice(0, 2) });
      await m.run("interpolate", { ...HALF, target: [0, 0], center: [2, 0], speed: 200, profile });
      assertFollowed(m, arcPoints([0, 0], [2, 0], -2 * Math.PI), 0.01);
      assertWithinLimits(m, 0.01);
      assert.ok(topSpeed(m) <= Math.sqrt(500 * 2));
    });
  }

  it("draws a circle, not an ellipse, on unequal scales, at its speed and without a stop", async () => {
    const m = await traced({ axes: [FINE[0], { ...Y, pulsesPerUnit: 400 }] });
    await m.run("interpolate", { ...HALF, target: [0, 0], tolerance: 0.005 });
    assertFollowed(m, arcPoints([0, 0], [10, 0], -2 * Math.PI), 0.005);
    assertWithinLimits(m, 0.01);
    near(topSpeed(m), 20, 0.2);
    assert.equal(departures(m), 1);
  });

  it("ends 1,000 relative moves where one would", async () => {
    const m = await traced({ axes: [X, Y] });
    const request = { ...XY, shape: "line", mode: "relative", target: [0.013, -0.004] };
    await m.settled(Promise.all(Array.from({ length: 1000 }, () => m.start("interpolate", request))));
    assert.deepEqual(m.pulses(), [1300, -400]);
  });

  it("makes no circle of an arc whose ends round to one pulse, and one turn of nearly a circle", async () => {
    const m = await traced({ axes: [X, Y] });
    await m.run("interpolate", { ...HALF, target: [0, 0.004] });
    assert.deepEqual(m.callsOf(STARTS), []);
    await m.run("interpolate", { ...HALF, target: [0, 0.001] });
    assertFollowed(m, arcPoints([0, 0], [10, 0], -2 * Math.PI), 0);
  });

  it("runs an arc whose radii differ by 0.02 mm to its target", async () => {
    const m = await traced({ axes: FINE.slice(0, 2).map((axis) => ({ ...axis, pulsesPerUnit: 5000 })) });
    await m.run("interpolate", { ...HALF, center: [0.3, 0], target: [0.3, -0.32] });
    assert.deepEqual(m.pulses(), [1500, -1600]);
    assertFollowed(m, arcPoints([0, 0], [0.3, 0], -1.5 * Math.PI), 0.02);
  });

  it("goes the short way round a ring", async () => {
    const m = await traced({ axes: [X, { ...Y, ringLength: 360 }] });
    const { positions } = await m.run("interpolate", { ...XY, shape: "line", target: [5, 350] });
    assert.deepEqual([positions, m.pulses()], [{ x: 5, y: 350 }, [500, -1000]]);
  });

  it("may touch a soft limit", async () => {
    for (const blending of [true, false]) {
      const m = await traced({
        axes: [
          { ...X, min: 0, max: 20 },
          { ...Y, min: -10, max: 10 },
        ],
        card: { blending },
      });
      assert.equal((await m.run("interpolate", { ...HALF, target: [0, 0] })).outcome, "done");
      assert.equal(departures(m), 1);
    }
  });

  it("waits for a card that shows busy late", async () => {
    const m = await traced({ axes: [X, Y], quirks: { busyDelay: 20 } });
    await m.run("interpolate", { ...HALF, target: [0, 0] });
    assertFollowed(m, arcPoints([0, 0], [10, 0], -2 * Math.PI), 0);
  });

  it("stops all its axes at one axis's limit", async () => {
    const m = await machine({ layout: { 1: { positiveLimitAt: 500 } } });
    await assert.rejects(m.run("interpolate", HALF), { code: "END_LIMIT", message: /^y: / });
    assert.deepEqual(
      [m.status("x").state, m.status("y").state, m.sim.trueSpeed(0)],
      ["standstill", "error-stop", 0],
    );
  });

  it("keeps its axes' acceleration when a limit ramps it down on a line", async () => {
    const axes = FINE.slice(0, 2).map((axis) => ({ ...axis, limitStop: "ramp" }));
    const m = await traced({ axes, layout: { 1: { positiveLimitAt: 9900 } } });
    await assert.rejects(m.run("interpolate", { ...XY, shape: "line", target: [30, 40] }), {
      code: "END_LIMIT",
    });
    await m.pass(200);
    assertWithinLimits(m);
  });

  it("is stopped at once by an alarm that is set to ramp, and leaves that setting for a single move", async () => {
    const m = await machine({
      axes: [X, Y].map((axis) => ({ ...axis, alarmStop: "ramp", softLimitStop: "ramp", max: 50 })),
    });
    const line = m.start("interpolate", { ...XY, shape: "line", target: [30, 40] });
    await m.pass(300);
    m.sim.trip(1, "alarm", true);
    assert.equal(m.sim.trueSpeed(0), 0);
    await assert.rejects(m.settled(line), { code: "DRIVE_ALARM" });
    assert.equal(100 * m.status().command, m.sim.truePosition(0));
    const { settings } = m.sim.machineAxis(1);
    assert.deepEqual([settings.alarmStop, settings.softLimitAction], ["ramp", "ramp"]);
  });
});

describeOnBothBuilds("an interpolation is refused before anything moves", () => {
  const LINE = { ...XY, shape: "line", target: [30, 40] };
  for (const [why, code, message, request, axes = [X, Y, Z]] of [
    ["for a bulge beyond a soft limit", "SOFT_LIMIT", /^y: 10 mm .* 9 mm/, HALF, [X, { ...Y, max: 9 }]],
    ["for an axis's share of the speed", "OUT_OF_RANGE", /^y: 208 mm\/s/, { ...LINE, speed: 260 }],
    ["for a crawl", "OUT_OF_RANGE", /one pulse a second/, { ...LINE, speed: 0.001 }],
    ["beyond the counter", "OUT_OF_RANGE", /counter/, { ...LINE, target: [1e300, 0] }],
    ["before homing", "NOT_HOMED", /^y: /, LINE, [X, { ...Y, requireHoming: true }]],
    ["across the halves of an M118", "NOT_SUPPORTED", /one half/, { ...LINE, axis: ["u", "a"] }, EIGHT],
    ["on five axes", "INVALID_INPUT", /at most 4/, { ...LINE, axis: [..."xyzua"] }, EIGHT],
    ["on one axis", "INVALID_INPUT", /2 to 4 axes/, { ...LINE, axis: ["x", "0"] }],
    ["as an arc on three axes", "INVALID_INPUT", /needs 2 axes/, { ...HALF, axis: ["all"] }],
    ["with a centre and a radius", "INVALID_INPUT", /either/, { ...HALF, radius: 10 }],
    ["with a centre off the middle", "INVALID_INPUT", /starts 9 .* ends 11/, { ...HALF, center: [9, 0] }],
    ["with too small a radius", "INVALID_INPUT", /Raise it to 10/, { ...HALF, center: undefined, radius: 9 }],
    [
      "as a circle by radius",
      "INVALID_INPUT",
      /center/,
      { ...HALF, center: undefined, radius: 9, target: [0, 0] },
    ],
  ] as const) {
    it(why, async () => {
      const m = await machine({ axes: [...axes], card: { model: "PCE-M118GL" } });
      await assert.rejects(m.run("interpolate", request), { code, message });
      assert.deepEqual([m.calls, m.status().state], [[], "standstill"]);
    });
  }

  it("and leaves running what it was to replace", async () => {
    const m = await machine({ axes: [X, { ...Y, max: 9 }] });
    const move = m.start("move", { axis: "x", position: 50 });
    await m.pass(50);
    await assert.rejects(m.run("interpolate", { ...LINE, whenBusy: "replace" }), { code: "SOFT_LIMIT" });
    assert.equal((await m.settled(move)).outcome, "done");
  });

  it("but a relative one needs no homing", async () => {
    const m = await machine({ axes: [X, { ...Y, requireHoming: true }] });
    assert.deepEqual((await m.run("interpolate", { ...LINE, mode: "relative" })).positions, { x: 30, y: 40 });
  });
});
