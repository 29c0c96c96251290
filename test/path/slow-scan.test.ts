import assert from "node:assert/strict";
import { coarsen, WINDOWS_TICK } from "../support/coarse-timer";
import { describeOnBothBuilds } from "../support/machine";
import { arc, assertWithinLimits, begin, departures, FINE, line, polygon, runProgram, traced } from "./bench";

const PLANE = { axes: FINE.slice(0, 2) };
/** At 60 mm/s, each side of 0.31 mm takes 5.2 ms: three of them are over within one tick. */
const SHORT_SIDES = polygon(200, 10);
const FAST = { speed: 60, tolerance: 0.0005 };
const MIXED = [line(30, 0), arc([30, 20], [30, 10]), line(29.7, 20.1), line(0, 20), arc([0, 0], [0, 10])];

describeOnBothBuilds("a blend with a coarse timer", () => {
  for (const [name, program] of Object.entries({ "short sides": SHORT_SIDES, "lines and arcs": MIXED })) {
    it(`runs ${name} without a stop`, async () => {
      const m = await traced(PLANE);
      coarsen(m.clock);
      await m.pass(500);
      assert.equal((await runProgram(m, program, FAST)).outcome, "done");
      assert.equal(departures(m), 1);
      assertWithinLimits(m, 0.01);
    });

    it(`runs ${name} on when Windows' tick turns coarse in mid-path`, async () => {
      for (const after of [20, 150, 333, 700]) {
        const m = await traced(PLANE);
        Object.assign(m.clock, { coarsestTick: WINDOWS_TICK });
        const path = begin(m, program, FAST);
        await m.pass(after);
        coarsen(m.clock);
        assert.equal((await m.settled(path)).outcome, "done");
        assert.equal(departures(m), 1);
      }
    });

    it(`ramps ${name} down on a stop`, async () => {
      for (const after of [300, 555, 810, 1100]) {
        const m = await traced(PLANE);
        coarsen(m.clock);
        await m.pass(500);
        const path = begin(m, program, FAST);
        await m.pass(after);
        await m.run("stop", { axis: ["all"], mode: "ramp" });
        assert.equal((await m.settled(path)).outcome, "aborted");
        assert.equal(m.status().fault, null);
        assertWithinLimits(m, 0.01);
      }
    });
  }

  it("runs an interpolated circle", async () => {
    const m = await traced(PLANE);
    coarsen(m.clock);
    await m.pass(500);
    const circle = { shape: "arc", mode: "relative", target: [0, 0], center: [10, 0], direction: "cw" };
    assert.equal((await m.run("interpolate", { axis: ["x", "y"], ...circle, ...FAST })).outcome, "done");
  });

  it("feeds a long line in longer pieces while the scan gets slower and slower", async () => {
    const m = await traced(PLANE);
    const path = begin(m, [line(150, 0), line(300, 1)], { speed: 30 });
    // The first pieces last 30 ms, so three of them would not outlast the last tick.
    for (const tick of [25, 100]) {
      await m.pass(1000);
      coarsen(m.clock, tick);
    }
    assert.equal((await m.settled(path)).outcome, "done");
  });

  it("is as fast as ever after one stall, and after a coarse spell", async () => {
    const durations: number[] = [];
    for (const [tick, coarseFor, fineFor] of [
      [1, 0, 0],
      [400, 800, 0],
      [WINDOWS_TICK, 2000, 500],
    ]) {
      const m = await traced(PLANE);
      await m.pass(500);
      const restore = coarsen(m.clock, tick);
      await m.pass(coarseFor);
      restore();
      await m.pass(fineFor);
      durations.push((await runProgram(m, SHORT_SIDES, FAST)).duration);
    }
    for (const duration of durations) assert.ok(Math.abs(duration - durations[0]) < 5, `${durations}`);
  });
});
