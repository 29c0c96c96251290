import assert from "node:assert/strict";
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

const rounded = (calls: unknown[][]) =>
  calls.map((call) =>
    call.map((input) => (typeof input === "number" ? Number(input.toFixed(4)) + 0 : input)),
  );

async function startsOf(request: object, options = {}) {
  const m = await machine({ axes: EIGHT, card: { model: "PCE-M118GL" }, ...options });
  assert.equal((await m.run("interpolate", { shape: "line", ...request })).outcome, "done");
  return rounded(m.callsOf(STARTS));
}

describeOnBothBuilds("an interpolation's call", () => {
  const pace = { speed: 20, accel: 100, decel: 200 };
  const ramps = [0, 2000, 0.2, 0.1];
  const circle = { target: [10, 10], center: [10, 0], direction: "cw", shape: "arc", ...pace };
  const helix = { ...circle, shape: "helix", target: [10, 10, 3] };

  for (const [profile, letter] of [
    ["trapezoid", "t"],
    ["s-curve", "s"],
  ]) {
    for (const [axes, request, name, ...inputs] of [
      ["xy", { target: [30, -40], ...pace }, "line2", [0, 1], 3000, -4000],
      ["db", { target: [30, -40], ...pace }, "line2", [5, 7], -4000, 3000],
      ["xzu", { target: [10, 20, 20], ...pace }, "line3", [0, 2, 3], 1000, 2000, 2000],
      ["uzyx", { target: [10, 20, 30, 40], ...pace }, "line4", 4000, 3000, 2000, 1000],
      ["abcd", { target: [10, 20, 30, 40], ...pace }, "line4_abcd", 1000, 2000, 3000, 4000],
      ["xy", circle, "arc2", [0, 1], 1000, 0, 1000, 1000, 0],
      ["bd", { ...circle, direction: "ccw" }, "arc2", [5, 7], 1000, 0, 1000, 1000, 1],
      ["ux", circle, "arc2", [0, 3], 0, 1000, 1000, 1000, 1],
      ["xy", { ...circle, center: undefined, radius: 10 }, "arc2", [0, 1], 1000, 0, 1000, 1000, 0],
      ["xy", { ...circle, center: undefined, radius: -10 }, "arc2", [0, 1], 0, 1000, 1000, 1000, 0],
      ["xyz", helix, "arc_xyz", 1000, 0, 1000, 1000, 300, 0],
      ["bac", helix, "arc_abc", 0, 1000, 1000, 1000, 300, 1],
    ] as const) {
      it(`is ${letter}r_${name} on ${axes} to ${inputs.join(" ")}`, async () => {
        const calls = await startsOf({ axis: [...axes], ...request, profile });
        assert.deepEqual(calls, [[`start_${letter}r_${name}`, 0, ...inputs, ...ramps]]);
      });
    }
  }

  it("has the vector speed in pulses where the scales differ", async () => {
    const axes = [X, { ...Y, pulsesPerUnit: 180 }];
    // 50 mm are 7800 pulses long.
    assert.deepEqual(await startsOf({ ...XY, target: [30, 40], ...pace }, { axes }), [
      ["start_tr_line2", 0, [0, 1], 3000, 7200, 0, 3120, 0.2, 0.1],
    ]);
  });

  it("takes the speed, start speed and acceleration of the axis that has least to spare", async () => {
    const axes = [
      { ...X, speed: 30, startSpeed: 6 },
      { ...Y, accel: 160, startSpeed: 20 },
    ];
    assert.deepEqual(await startsOf({ ...XY, target: [30, 40], accel: 9999 }, { axes }), [
      ["start_tr_line2", 0, [0, 1], 3000, 4000, 1000, 5000, 0.2, 0.2],
    ]);
  });

  it("follows the unfixing of the speed range that a single move fixed", async () => {
    const m = await machine();
    await m.run("move", { axis: "y", position: 1 });
    m.calls.length = 0;
    await m.run("interpolate", { ...XY, shape: "line", target: [5, 5] });
    assert.deepEqual(
      m.calls.map(([name]) => name),
      ["unfix_speed_range", "start_tr_line2"],
    );
  });
});

describeOnBothBuilds("an interpolation", () => {
  for (const profile of ["trapezoid", "s-curve"]) {
    it(`keeps a tight circle within the axes' acceleration, as a ${profile}`, async () => {
      const m = await traced({ axes: FINE.slice(0, 2) });
      await m.run("interpolate", { ...HALF, target: [0, 0], center: [2, 0], speed: 200, profile });
      assertFollowed(m, arcPoints([0, 0], [2, 0], -2 * Math.PI), 0);
      assertWithinLimits(m);
      assert.ok(topSpeed(m) <= Math.sqrt(500 * 2));
    });
  }

  it("draws a circle, not an ellipse, on unequal scales, at its speed and without a stop", async () => {
    const m = await traced({ axes: [FINE[0], { ...Y, pulsesPerUnit: 400 }] });
    await m.run("interpolate", { ...HALF, target: [0, 0], tolerance: 0.005 }, { notify: assert.fail });
    assert.deepEqual(m.callsOf(/arc/), []);
    assertFollowed(m, arcPoints([0, 0], [10, 0], -2 * Math.PI), 0.005);
    assertWithinLimits(m, 0.01);
    near(topSpeed(m), 20, 0.2);
    assert.equal(departures(m), 1);
  });

  it("cuts a helix on other axes into chords, and warns", async () => {
    const m = await traced({ axes: [FINE[2], FINE[0], FINE[1]] });
    const notices = [];
    const request = {
      ...HALF,
      axis: ["z", "x", "y"],
      shape: "helix",
      target: [20, 0, 6],
      turns: 1,
      tolerance: 0.1,
    };
    await m.run("interpolate", request, { notify: (notice) => notices.push(notice.text) });
    assertFollowed(m, arcPoints([0, 0, 0], [10, 0], -3 * Math.PI, [6]), 0.1);
    assert.match(notices.join(), /^z, x, y: .*chords.*two axes only/);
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

  it("keeps its axes' acceleration when a limit ramps it down on an arc", async () => {
    const axes = FINE.slice(0, 2).map((axis) => ({ ...axis, limitStop: "ramp" }));
    const m = await traced({ axes, layout: { 1: { positiveLimitAt: 9900 } } });
    await assert.rejects(m.run("interpolate", { ...HALF, speed: 50 }), { code: "END_LIMIT" });
    await m.pass(200);
    assertWithinLimits(m);
  });

  for (const [name, target] of [
    ["half circle", [20, 0]],
    ["full circle", [0, 0]],
  ] as const) {
    it(`stops a ${name} that the card turns the wrong way, and runs it with arcReversed`, async () => {
      const quirks = { arcReversed: true };
      const wrong = await traced({ axes: [X, Y], quirks });
      await assert.rejects(wrong.run("interpolate", { ...HALF, target }), { code: "PATH_ERROR" });
      assert.ok(Math.hypot(...wrong.trace.at(-1)) < 0.15);
      const right = await traced({ axes: [X, Y], quirks, card: { arcReversed: true } });
      await right.run("interpolate", { ...HALF, target });
      assertFollowed(right, arcPoints([0, 0], [10, 0], target[0] ? -Math.PI : -2 * Math.PI), 0);
    });
  }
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
