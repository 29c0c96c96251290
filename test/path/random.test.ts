import assert from "node:assert/strict";
import fc from "fast-check";
import { describeOnBothBuilds } from "../support/machine";
import {
  arc,
  line,
  runProgram,
  arcPoints,
  assertFollowed,
  assertWithinLimits,
  begin,
  checkProgram,
  FINE,
  traced,
} from "./bench";

// For a longer search: PATH_SEED=7 PATH_RUNS=1000 npx mocha test/path/random.test.ts
const RUNS = { seed: Number(process.env.PATH_SEED ?? 114), numRuns: Number(process.env.PATH_RUNS ?? 40) };
const TOLERANCE = 0.01;

const between = (min: number, max: number) =>
  fc.integer({ min: 0, max: 9973 }).map((step) => min + ((max - min) * step) / 9973);
const size = fc.oneof(between(0.0002, 0.02), between(0.02, 0.6), between(0.6, 12));
const bend = fc.oneof(fc.constant(0), between(-0.2, 0.2), between(-Math.PI, Math.PI), fc.constant(Math.PI));
const rise = fc.oneof({ weight: 5, arbitrary: fc.constant(0) }, between(-2, 2));
const speed = fc.oneof(fc.constant(60), between(15, 80));
const stroke = fc.oneof(
  fc.record({ bend, length: size, rise, speed, times: fc.constantFrom(1, 1, 1, 3, 12) }),
  fc.record({ bend, radius: size, sweep: fc.oneof(between(0.01, 6.27), between(-6.27, -0.01)), rise, speed }),
);
const story = fc.record({
  strokes: fc.array(stroke, { minLength: 1, maxLength: 7 }),
  scales: fc.constantFrom([1000, 1000, 1000], [1000, 1000, 400], [800, 1250, 1000], [80, 80, 400]),
  accels: fc.constantFrom([500, 500, 500], [2000, 700, 300], [300, 900, 900]),
  blending: fc.constantFrom(true, true, true, false),
  profile: fc.constantFrom("trapezoid", "s-curve"),
  deviation: fc.constantFrom(0.0001, 0.01, 0.05),
  moment: between(0.02, 0.98),
});

/** Walks the strokes like a turtle: the program, and the points that it stands for. */
function walk(strokes) {
  const [program, points] = [[], [[0, 0, 0]]];
  let heading = 0;
  for (const { bend, length, radius, sweep, rise, speed, times = 1 } of strokes) {
    for (let time = 0; time < times; time++) {
      const [x, y, z] = points.at(-1);
      heading += bend;
      if (length) {
        const step = times > 3 ? length / 4 : length;
        points.push([x + step * Math.cos(heading), y + step * Math.sin(heading), z + rise]);
        program.push({ shape: "line", target: points.at(-1), speed });
      } else {
        const side = Math.sign(sweep) * radius;
        const center = [x - side * Math.sin(heading), y + side * Math.cos(heading)];
        points.push(...arcPoints([x, y, z], center, sweep, [rise]));
        program.push({
          shape: "arc",
          target: points.at(-1),
          center,
          direction: sweep > 0 ? "ccw" : "cw",
          speed,
        });
        heading += sweep;
      }
    }
  }
  return { program, points };
}

async function stage({ strokes, scales, accels, blending, profile, deviation, moment }) {
  const axes = FINE.map((axis, at) => ({
    ...axis,
    pulsesPerUnit: scales[at],
    accel: accels[at],
    maxSpeed: 80,
  }));
  const m = await traced({ axes, card: { blending } });
  const { program, points } = walk(strokes);
  const request = { profile, deviation, tolerance: TOLERANCE };
  const { estimatedTime } = await m.settled(begin(m, program, request, "checkPath"));
  const path = begin(m, program, request);
  const end = points
    .at(-1)
    .map((value, at) => Math.sign(value) * Math.round(Math.abs(value) * scales[at] + 1e-6) + 0);
  async function judge(whole: boolean) {
    await m.pass(200);
    if (whole) assert.deepEqual(m.pulses(), end);
    assertFollowed(m, points, TOLERANCE, whole);
    assertWithinLimits(m, blending ? Math.max(deviation, TOLERANCE) : TOLERANCE);
  }
  return { m, path, judge, estimatedTime, onItsWay: () => m.pass(moment * estimatedTime) };
}

/** The longest ramp from the top speed, with an S-curve on an arc, and what a queue can hold before it. */
const LONGEST_STOP_MS = (1000 * 80 * 4) / 300 + 150;

describeOnBothBuilds("a random path", function () {
  this.timeout(600_000);

  it("ends on its pulse, keeps to its course, and breaks no axis's limits", () =>
    fc.assert(
      fc.asyncProperty(story, async (given) => {
        const { m, path, judge, estimatedTime } = await stage(given);
        const { outcome, duration } = await m.settled(path);
        assert.equal(outcome, "done");
        // Each rest adds up to two scans.
        const rests = m.callsOf(/^start_/).length;
        assert.ok(
          Math.abs(duration - estimatedTime) <= 0.1 * estimatedTime + 2 * rests + 5,
          `${duration} ms, not ${estimatedTime}`,
        );
        await judge(true);
      }),
      RUNS,
    ));

  it("does the same with a pause at any moment", () =>
    fc.assert(
      fc.asyncProperty(story, async (given) => {
        const { m, path, judge, onItsWay } = await stage(given);
        await onItsWay();
        const { duration } = await m.run("pausePath", {});
        assert.ok(duration <= LONGEST_STOP_MS);
        const pausedAt = m.pulses();
        await m.pass(100);
        assert.deepEqual(m.pulses(), pausedAt);
        await m.run("resumePath", {});
        assert.equal((await m.settled(path)).outcome, "done");
        await judge(true);
      }),
      RUNS,
    ));

  it("comes to rest on its course with a stop at any moment", () =>
    fc.assert(
      fc.asyncProperty(story, async (given) => {
        const { m, path, judge, onItsWay } = await stage(given);
        await onItsWay();
        const running = m.status().state === "synchronized";
        const { duration } = await m.run("stop", { axis: ["y"], mode: "ramp" });
        assert.ok(duration <= LONGEST_STOP_MS);
        assert.equal((await m.settled(path)).outcome, running ? "aborted" : "done");
        const stoppedAt = m.pulses();
        await judge(false);
        assert.deepEqual(m.pulses(), stoppedAt);
        assert.equal(m.status().state, "standstill");
      }),
      RUNS,
    ));
});

describeOnBothBuilds("a random frame with round corners", () => {
  it("runs along its soft limits without tripping them", () =>
    fc.assert(
      fc.asyncProperty(
        between(0.1, 4),
        between(0, 3),
        between(0, 3),
        fc.boolean(),
        async (r, wide, high, blending) => {
          const [left, right, top] = [-r, wide + r, high + 2 * r];
          const axes = [
            { min: left, max: right },
            { min: 0, max: top },
          ].map((limits, at) => ({ ...FINE[at], pulsesPerUnit: 160, ...limits }));
          const m = await traced({ axes, card: { blending } });
          const { outcome } = await runProgram(m, [
            line(wide, 0),
            arc([right, r], [wide, r]),
            line(right, r + high),
            arc([wide, top], [wide, r + high]),
            line(0, top),
            arc([left, r + high], [0, r + high]),
            line(left, r),
            arc([0, 0], [0, r]),
          ]);
          assert.deepEqual([outcome, m.pulses()], ["done", [0, 0]]);
        },
      ),
      RUNS,
    ));
});

describeOnBothBuilds("a random oval, which has no corners and runs at speed", function () {
  this.timeout(600_000);
  const tolerance = 0.002;
  const oval = fc.record({
    length: between(10, 60),
    radius: between(2, 25),
    speed: between(40, 150),
    blending: fc.boolean(),
    profile: fc.constantFrom("trapezoid", "s-curve"),
    startSpeed: fc.constantFrom(0, 0.4),
    moments: fc.tuple(between(0, 0.5), between(0, 0.45)),
  });

  it("shows no step in any axis's velocity but its chords', through a pause, a resume and a stop", () =>
    fc.assert(
      fc.asyncProperty(oval, async ({ length, radius, speed, blending, profile, startSpeed, moments }) => {
        const m = await traced({
          axes: FINE.slice(0, 2).map((axis) => ({ ...axis, startSpeed })),
          card: { blending },
        });
        const top = 2 * radius;
        const program = [
          line(length, 0),
          arc([length, top], [length, radius]),
          line(0, top),
          arc([0, 0], [0, radius]),
        ];
        const { estimatedTime } = await checkProgram(m, program, { speed, profile, tolerance });
        const path = begin(m, program, { speed, profile, tolerance });
        await m.pass(moments[0] * estimatedTime);
        await m.run("pausePath", {});
        assert.deepEqual([m.sim.trueSpeed(0), m.sim.trueSpeed(1)], [0, 0]);
        await m.run("resumePath", {});
        await m.pass(moments[1] * estimatedTime);
        await m.run("stop", { axis: ["x"], mode: "ramp" });
        assert.equal((await path).reason, "stopped");
        await m.pass(200);
        const bends = [
          arcPoints([length, 0], [length, radius], Math.PI),
          arcPoints([0, top], [0, radius], Math.PI),
        ];
        assertFollowed(m, [[0, 0], ...bends.flat()], tolerance, false);
        assertWithinLimits(m, tolerance);
      }),
      RUNS,
    ));
});
