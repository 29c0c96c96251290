// The job that the package is for, step by step on one machine.
import assert from "node:assert/strict";
import { near } from "../path/bench";
import { NodeRedProcess } from "../support/node-red-process";
import { assertNoFaster, assertOnPath } from "./judge";
import { poll, Rig } from "./rig";
import { Drawing } from "./shapes";
import type { Motion } from "./trace";

const AXIS = { unit: "mm", pulsesPerUnit: 1000, speed: 100, maxSpeed: 200, accel: 1000, min: -2, max: 300 };
const HOMING = { homeSpeed: 20, creepSpeed: 4 };
const XYZ = ["x", "y", "z"];
const FEED = 50;

/** `w` is an axis with a trigger comparator. Flows of the first release hold the two settings at either value. */
const MACHINES = [
  { build: { model: "PCE-M114GM" }, w: 3, saved: { arcReversed: false, latchBase: 1 } },
  {
    build: { model: "PCE-M118GL", rampsEarly: true, reloadAtStop: true, compareCountsDown: true },
    w: 5,
    saved: { arcReversed: true, latchBase: 0 },
  },
] as const;

/** A slot with round ends, on a slope. Each piece meets the next at a few degrees at most. */
const slot = () =>
  new Drawing(XYZ, [20, 20, 10])
    .line(30, 20, 10)
    .line(40, 20, 11)
    .arc([40, 28], 180, 2)
    .line(30, 36, 13.5)
    .line(20, 36, 13.5)
    .arc([20, 28], 90)
    .line(12, 18, 13);

/** Away from its two ends, the path never ran at less than this. */
function assertNeverSlower(motion: Motion, speed: number) {
  const { points, speeds } = motion;
  const apart = (one: number[], other: number[]) => Math.hypot(...one.map((value, at) => value - other[at]));
  const first = points.findIndex((point) => apart(point, points[0]) > 2);
  const last = points.findLastIndex((point) => apart(point, points.at(-1)) > 2);
  assert.ok(first > 0 && last > first, "the path is too short to tell");
  for (let row = first; row < last; row++) {
    if (speeds[row] < speed) assert.fail(`the path slowed to ${speeds[row]} mm/s at (${points[row]})`);
  }
}

describe("the main job", () => {
  let red: NodeRedProcess;
  before(async () => (red = await NodeRedProcess.start()));
  after(() => red?.stop());

  for (const { build, w, saved } of MACHINES) {
    describe(`on a ${build.model}, with arcReversed ${saved.arcReversed} and latchBase ${saved.latchBase}`, () => {
      const axes = Object.entries({ x: 0, y: 1, z: 2, w }).map(([name, index]) => ({
        name,
        index,
        ...AXIS,
        ...HOMING,
      }));
      let rig: Rig;
      async function open() {
        rig = new Rig(red, axes, build, saved);
        await rig.open();
      }
      before(open);
      after(() => rig?.close());

      // A step that fails may leave a fault, so the next one gets a new machine.
      afterEach(async function () {
        if (this.currentTest.state !== "failed") return;
        await rig.close();
        await open();
      });

      /** Each step can also run alone. */
      async function beginAt(positions: Record<string, number>) {
        if (!(await rig.status()).x.homed) await rig.enableAndHome();
        await rig.goTo(positions);
      }

      /** The payload of the next message that a node sends beside its answer. */
      function nextEvent(what: string) {
        const count = rig.client.events().length;
        return () => poll(() => rig.client.events()[count], what);
      }

      async function assertDrawn(drawing: Drawing) {
        const motion = (await rig.verdict({ corners: true })).of(...drawing.axes);
        assertOnPath(motion, drawing.points);
        assertNoFaster(motion, FEED);
        rig.judge.assertAt(drawing.target);
        return motion;
      }

      it("enables and homes, with zero on each switch's edge", async () => {
        assert.deepEqual(
          axes.map(({ index }) => rig.card.servoOn(index)),
          [false, false, false, false],
        );
        await rig.enableAndHome();
        rig.judge.assertAt({ x: 0, y: 0, z: 0, w: 0 });
      });

      it("moves to a position, and by a distance", async () => {
        await beginAt({ x: 30, y: 12.345 });
        await rig.done("move", { axis: "x", mode: "relative", position: -10.5, profile: "s-curve" });
        await rig.verdict({ sCurve: true });
        rig.judge.assertAt({ x: 19.5, y: 12.345 });
      });

      it("changes a target on the fly, and does not pass the new one", async () => {
        await beginAt({ x: 20 });
        const first = rig.expect(["replaced"], "move", { axis: "x", position: 55, speed: FEED });
        await rig.until(({ x }) => x.position > 24, first);
        await Promise.all([rig.done("move", { axis: "x", position: 65, whenBusy: "replace" }), first]);
        assert.deepEqual((await rig.verdict()).of("x").extent, [20, 65]);
        rig.judge.assertAt({ x: 65 });
      });

      it("changes a speed on the fly, up and down", async () => {
        await beginAt({ x: 65 });
        const move = rig.done("move", { axis: "x", position: 10, speed: 5 });
        await rig.until(({ x }) => x.position < 64.8, move);
        for (const value of [80, 40]) {
          await rig.done("axis", { axis: "x", action: "change-speed", value });
          await rig.until(({ x }) => Math.abs(Math.abs(x.speed) - value) < 0.1, move);
          near(rig.judge.trueSpeed("x"), -value, 0.2);
        }
        await move;
        assert.deepEqual((await rig.verdict()).of("x").extent, [10, 65]);
        rig.judge.assertAt({ x: 10 });
      });

      it("stops on a ramp that is neither too steep nor too gentle", async () => {
        await beginAt({ x: 10 });
        const move = rig.expect(["stopped"], "move", { axis: "x", position: 290 });
        await rig.until(({ x }) => x.position > 20, move);
        await Promise.all([rig.done("stop"), move]);
        const { points, speeds } = (await rig.verdict()).of("x");
        const [from] = points[speeds.findLastIndex((speed) => speed > 99.9)];
        // 100 mm/s at 1,000 mm/s² takes 5 mm.
        near(points.at(-1)[0] - from, 5, 1);
      });

      it("cuts an arc each way round", async () => {
        await beginAt({ x: 20, y: 20 });
        for (const drawing of [
          new Drawing(["x", "y"], [20, 20]).arc([25, 20], -180),
          new Drawing(["x", "y"], [30, 20]).arc([25, 20], 300),
        ]) {
          await rig.done("interpolate", { axis: drawing.axes, ...drawing.segments[0], speed: FEED });
          assertNeverSlower(await assertDrawn(drawing), FEED / 2);
        }
      });

      it("cuts a helix as one motion", async () => {
        await beginAt({ x: 20, y: 20, z: 5 });
        const drawing = new Drawing(XYZ, [20, 20, 5]).arc([25, 20], 360, 12);
        await rig.done("interpolate", { axis: XYZ, ...drawing.segments[0], speed: FEED });
        assertNeverSlower(await assertDrawn(drawing), FEED / 2);
      });

      it("runs G-code on three axes without stopping between its segments", async () => {
        await beginAt({ x: 20, y: 20, z: 10 });
        await rig.done("path", { format: "gcode", program: slot().gcode(FEED) });
        assertNeverSlower(await assertDrawn(slot()), FEED / 2);
      });

      it("pauses that program on its path, and resumes it", async () => {
        await beginAt({ x: 20, y: 20, z: 10 });
        const path = rig.done("path", { format: "gcode", program: slot().gcode(FEED) });
        await rig.until(({ x }) => x.position > 41, path);
        await rig.done("path", { action: "pause" });
        const paused = (await rig.verdict({ corners: true })).of(...XYZ);
        assert.ok(rig.judge.truePosition("x") > 20, "the pause came only near the end");
        await Promise.all([rig.done("path", { action: "resume" }), path]);
        const resumed = (await rig.verdict({ corners: true })).of(...XYZ);
        assertOnPath({ axes: paused.axes, points: [...paused.points, ...resumed.points] }, slot().points);
        rig.judge.assertAt(slot().target);
      });

      it("latches the position of a probe, in both counters", async () => {
        await beginAt({ z: 20 });
        rig.card.placeSwitch(2, "latch", rig.judge.inPulses("z", 0), rig.judge.inPulses("z", 16.789));
        const armed = nextEvent("the capture to be armed");
        const capture = rig.done("latch", { axis: "z", action: "capture", stop: "ramp" });
        await armed();
        await rig.expect(["stopped"], "move", { axis: "z", position: 1, speed: 15 });
        assert.equal((await capture).payload, 16.789);
        assert.equal((await rig.send("latch", { axis: "z", counter: "command" })).payload, 16.789);
        await rig.verdict();
      });

      for (const [title, axis, values, positions] of [
        ["a trigger comparator", "w", { action: "trigger" }, [5, 7.5, 10.001, 14, 17, 21.25]],
        [
          "auto compare at an interval",
          "x",
          { action: "interval", start: 5, spacing: 4, count: 4 },
          [5, 9, 13, 17],
        ],
        ["auto compare from a table", "y", { action: "table" }, [4, 4.1, 9.876, 20]],
      ] as const) {
        it(`fires ${title}`, async () => {
          await beginAt({ [axis]: 2 });
          const before = rig.card.triggers().length;
          const ended = nextEvent("the triggers to end");
          await rig.done("compare", { axis, channel: axis === "y" ? 1 : 0, positions, ...values });
          await rig.goTo({ [axis]: 25 });
          const fired = rig.card.triggers().slice(before);
          assert.deepEqual(
            fired.map((trigger) => [trigger.axis, rig.judge.inUnits(axis, trigger.position)]),
            positions.map((position) => [axes.find(({ name }) => name === axis).index, position]),
          );
          const { state, count } = await ended();
          assert.deepEqual({ state, count }, { state: "finished", count: positions.length });
          await rig.verdict();
        });
      }
    });
  }
});
