import assert from "node:assert/strict";
import cases from "../fixtures/cases.json";
import { assertSlope, slopeOf, withoutRamps } from "../motion/run-watch";
import { describeOnBothBuilds, machine, X, Y, Z } from "../support/machine";
import {
  arc,
  arcPoints,
  assertFollowed,
  begin,
  checkProgram,
  FINE,
  line,
  near,
  polygon,
  runProgram,
  STARTS,
  topSpeed,
  traced,
} from "./bench";

const payloads = (notices, wanted: string) =>
  notices.flatMap(({ topic, payload }) => (topic === wanted ? [payload] : []));

describeOnBothBuilds("G-code on the machine", () => {
  for (const { name, program, end, length } of cases.filter((one) => one.end)) {
    it(`ends where LinuxCNC does: ${name}`, async () => {
      const m = await traced();
      const report = await checkProgram(m, program);
      assert.equal(report.fault, null);
      // The cases measure a rounded arc at one of its two radii, and we at their mean.
      near(report.length, length, name === "a rounded arc" ? 0.006 : 0.002);
      await m.settled(begin(m, program), () => m.start("resumePath", {}));
      m.trace.at(-1).forEach((value, at) => near(value, end[at], 0.0011));
    });
  }

  it("turns G18's arcs from Z towards X", async () => {
    const m = await traced({ axes: [FINE[2], FINE[0]] });
    await runProgram(m, "G18 G3 Z10 K5 F1200", { axis: undefined, coords: [0, 2] });
    assertFollowed(m, arcPoints([0, 0], [5, 0], Math.PI), 0.01);
  });

  it("is in millimetres on axes in inches", async () => {
    const m = await traced({ axes: FINE.slice(0, 2).map((axis) => ({ ...axis, unit: "in" })) });
    assert.deepEqual((await runProgram(m, "G1 X50.8 F1524")).positions, { x: 2, y: 0 });
    near(topSpeed(m), 1, 0.002);
  });

  it("feeds along X, Y and Z, and along A where that moves alone", async () => {
    const m = await machine({ axes: [X, Y, Z, { ...X, index: 3, name: "a", unit: "deg" }] });
    for (const [program, speeds] of [
      ["G1 X10 A90 F300", [500, 4500]],
      ["G1 A100 F300", [0, 500]],
    ] as const) {
      const path = begin(m, program);
      await m.pass(1000);
      [0, 3].forEach((axis, index) => near(m.sim.trueSpeed(axis), speeds[index], 1));
      await m.settled(path);
    }
  });
});

describeOnBothBuilds("a path's codes, dwells and progress", () => {
  it("come at rest and in order, and M0 waits for a resume that comes after it", async () => {
    const m = await traced();
    const path = begin(m, "G1 X5 F1200\nM8\nX10\nG4 P0.5\nX15\nM0\nX20");
    await m.run("resumePath", {});
    await m.until(() => payloads(path.notices, "code").length === 1);
    assert.equal(m.pulses()[0], 5000);
    await m.until(() => payloads(path.notices, "code").length === 2);
    await m.pass(2000);
    assert.equal(m.pulses()[0], 15_000);
    near(m.trace.filter(([x]) => x === 10).length, 500, 8);
    await m.run("resumePath", { axis: ["y"] });
    assert.equal((await m.settled(path)).positions.x, 20);
  });

  it("hold the path until Node-RED has taken a code", async () => {
    const m = await traced();
    let backlog = 1;
    const path = begin(m, "M3\nG0 X5", {}, "runPath", {
      get backlog() {
        return backlog;
      },
    });
    await m.pass(500);
    assert.deepEqual(m.callsOf(STARTS), []);
    backlog = 0;
    assert.equal((await m.settled(path)).outcome, "done");
  });

  it("report the running line and the part of the length, no more often than asked", async () => {
    const m = await machine();
    const path = begin(m, [line(10, 0), line(10, 30)], { speed: 20, progressInterval: 100 });
    const { duration } = await m.settled(path);
    const reports = payloads(path.notices, "progress");
    near(reports.length, duration / 100 + 1.5, 1);
    for (const {
      line,
      fraction,
      positions: { x, y },
    } of reports) {
      near(fraction, (x + y) / 40, 0.001);
      assert.equal(line, y > 0 ? 2 : 1);
    }
  });
});

describeOnBothBuilds("a pause", () => {
  it("resumes a full circle that it caught in its first or its last pulses", async () => {
    for (const moment of [3, 6, 12, 1330, 1345]) {
      const m = await traced({ axes: [X, Y], card: { blending: false } });
      const path = begin(m, [arc([0, 0], [7.3, 7.1])]);
      await m.until(() => m.callsOf(STARTS).length > 0);
      await m.pass(moment);
      await m.run("pausePath", {});
      await m.run("resumePath", {});
      await m.settled(path);
      assertFollowed(m, arcPoints([0, 0], [7.3, 7.1], 2 * Math.PI), 0.005);
    }
  });

  it("gives the card one ramped stop at the path's deceleration, without blending", async () => {
    const m = await machine({ card: { blending: false } });
    begin(m, [line(60, 80)], { speed: 50, decel: 250 });
    await m.pass(500);
    m.calls.length = 0;
    const pause = m.start("pausePath", { axis: ["x"] });
    await m.pass(2);
    assertSlope(await slopeOf(m, 1), 0.8 * 25_000);
    await m.settled(pause);
    assert.deepEqual(m.calls.map(withoutRamps), [
      ["sd_stop", 0, 0],
      ["sd_stop", 0, 1],
    ]);
  });

  it("holds a path that waits its turn, but none that comes later or runs on other axes", async () => {
    const m = await machine({ axes: [X, Y, Z] });
    const move = m.start("move", { axis: "x", position: 10 });
    begin(m, [line(0, 5)], { axis: ["x", "y"] });
    const other = begin(m, [line(20)], { axis: ["z"] });
    await m.run("pausePath", { axis: ["y"] });
    await m.settled(Promise.all([move, other]));
    assert.deepEqual([m.status("x").position, m.status("z").position], [10, 20]);
    await m.run("stop", { axis: ["all"], mode: "ramp" });
    assert.equal((await runProgram(m, [line(1, 1, 1)])).outcome, "done");
  });
});

describeOnBothBuilds("a check", () => {
  it("gives the length, the bounds with an arc's bulge, and the time, and moves nothing", async () => {
    const m = await machine();
    const program = [line(10, 0), { kind: "dwell", duration: 300 }, arc([30, 0], [20, 0])];
    const report = await checkProgram(m, program, { speed: 10, accel: 100, decel: 100 });
    near(report.length, 10 + 10 * Math.PI, 1e-9);
    // The card's ramps are up to 4 % gentler than was asked. Each of the four begins or ends at 0.71 mm/s,
    // the mean speed of a first pulse, which saves 7 ms.
    near(report.estimatedTime, 1100 + 300 + 1000 * Math.PI + 100 + 4 - 4 * 7, 4);
    assert.deepEqual(report.bounds, { x: { min: 0, max: 30 }, y: { min: -10, max: 0 } });
    assert.deepEqual([report.fault, m.calls], [null, []]);
  });

  it("gives the time of a long path whose ramps span hundreds of segments", async () => {
    const m = await machine({ axes: [X] });
    // Every 3,000th segment ends at rest. 5 mm/s² takes 10 s and 500 segments to reach 50 mm/s.
    const program = Array.from({ length: 18_000 }, (_, at) => ({
      ...line((at + 1) / 2),
      deviation: at % 3000 === 2999 ? 0 : 1,
    }));
    const { estimatedTime } = await checkProgram(m, program, { accel: 5, decel: 5 });
    // The start speed of 0.16 mm/s saves up to 32 ms in each of the 12 ramps.
    near(estimatedTime, 6 * (30_000 + 10_000) - 6 * 32, 6 * 32);
  });

  it("names the first line beyond a soft limit even before homing, and still outlines the rest", async () => {
    const m = await machine({ axes: [{ ...X, max: 15, requireHoming: true }, Y] });
    const { fault, outline } = await checkProgram(m, "G0 X10\nG1 X20 F600\nX30");
    assert.deepEqual([fault.code, fault.line], ["SOFT_LIMIT", 2]);
    assert.match(fault.message, /^Line 2: x: 20 mm/);
    assert.deepEqual(
      outline.map(({ line, rapid, positions }) => [line, rapid, positions.x]),
      [
        [0, false, 0],
        [1, true, 10],
        [2, false, 20],
        [3, false, 30],
      ],
    );
    assert.equal((await checkProgram(m, "G0 X10")).fault.code, "NOT_HOMED");
  });

  it("keeps an outline of a path that winds in one place", async () => {
    const program = Array.from({ length: 20_000 }, (_, step) => line(Math.cos(step), Math.sin(step)));
    assert.ok((await checkProgram(await machine(), program)).outline.length > 500);
  });

  it("thins a long path's outline evenly, and ends on a deploy", async () => {
    const m = await machine();
    const { outline } = await checkProgram(m, polygon(30_000, 100));
    assert.ok(outline.length > 500 && outline.length <= 2000);
    assert.equal(outline.at(-1).line, 30_000);
    assert.ok(outline.every(({ line }, index) => index === 0 || line - outline[index - 1].line < 100));
    const check = begin(m, polygon(30_000, 100), {}, "checkPath");
    await m.pass(5);
    m.deploy();
    assert.equal((await m.settled(check)).reason, "deploy");
  });
});

describeOnBothBuilds("loading a path", () => {
  it("moves nothing if its last line is refused", async () => {
    const m = await machine({ axes: [{ ...X, max: 15 }, Y] });
    const refusal = { code: "SOFT_LIMIT", message: /^Segment 5001: x: 16 mm/, cause: { line: 5001 } };
    await assert.rejects(runProgram(m, [...polygon(5000, 5), line(16, 0)]), refusal);
    assert.deepEqual([m.calls, m.status().state], [[], "standstill"]);
  });

  it("spreads its work over many scans, also for one line of many chords, while another axis moves", async () => {
    for (const program of [polygon(50_000, 100), [{ ...arc([0, 0], [10, 0]), turns: 600 }]]) {
      const m = await machine({ axes: [X, { ...Y, pulsesPerUnit: 80 }, Z] });
      begin(m, program, { axis: ["x", "y"] });
      await m.run("move", { axis: "z", position: 0.5 });
      assert.deepEqual(m.callsOf(/line/), []);
      await m.until(() => m.callsOf(/line/).length > 0);
    }
  });
});
