import assert from "node:assert/strict";
import { QUEUE_LIMIT } from "../../lib/motion/core/queues";
import { describeOnBothBuilds, machine, X, Y, Z } from "../support/machine";
import { arcPoints, assertFollowed, begin, line, STARTS, traced } from "./bench";

describeOnBothBuilds("an arc", () => {
  for (const far of [{ radius: 1e17 }, { radius: 1e160 }, { center: [5, -1e160] }]) {
    it(`is refused where its centre is too far off to compute with: ${JSON.stringify(far)}`, async () => {
      const m = await machine();
      const request = { axis: ["x", "y"], shape: "arc", target: [10, 0], direction: "cw", ...far };
      await assert.rejects(m.run("interpolate", request), { code: "OUT_OF_RANGE", message: /a line/ });
      assert.deepEqual(m.callsOf(STARTS), []);
    });
  }
});

describeOnBothBuilds("a helix", () => {
  for (const center of [[5, 0, 0], { x: 5, y: 0, z: 0 }]) {
    it(`takes a centre with a value for each axis: ${JSON.stringify(center)}`, async () => {
      const m = await traced({ axes: [X, Y, Z] });
      const request = { axis: ["all"], shape: "helix", target: [10, 0, 3], center, direction: "cw" };
      await m.run("interpolate", request);
      assertFollowed(m, arcPoints([0, 0, 0], [5, 0], -Math.PI, [3]), 0.01);
    });
  }
});

describeOnBothBuilds("a path that is braking for a stop", () => {
  async function braking(axis = {}, card = {}) {
    const m = await machine({ axes: [{ ...X, accel: 50, ...axis }, Y], card });
    const path = begin(m, [line(100, 0), line(200, 0)]);
    await m.until(() => m.status().command >= 30);
    // The ramp takes 25 mm.
    const stop = m.start("stop", { axis: ["all"], mode: "ramp" });
    await m.pass(200);
    return { ...m, path, stop };
  }

  for (const [signal, code] of [
    ["positive-limit", "END_LIMIT"],
    ["alarm", "DRIVE_ALARM"],
  ]) {
    it(`feeds the card nothing after ${signal} began a ramp`, async () => {
      const m = await braking({ limitStop: "ramp", alarmStop: "ramp" });
      m.sim.trip(0, signal, true);
      await m.pass(1);
      m.calls.length = 0;
      await assert.rejects(m.settled(m.path), { code });
      assert.deepEqual(m.callsOf(STARTS), []);
    });
  }

  for (const blending of [true, false]) {
    it(`is aborted, with no fault, by a watch that stops it too (blending ${blending})`, async () => {
      const m = await braking({}, { blending });
      const watch = m.start("armCompare", { axis: "x", action: "watch", positions: [45], stop: "ramp" });
      assert.deepEqual([(await m.settled(m.path)).reason, (await watch).count], ["stopped", 1]);
    });
  }
});

describeOnBothBuilds("two programs from one node, with no list of axes", () => {
  const unlisted = (m, program, coords, owner, request = {}) =>
    begin(m, program, { axis: undefined, coords, ...request }, "runPath", { owner });

  for (const owner of ["node", "another node"]) {
    it(`${owner === "node" ? "run in their order" : "but not those of two nodes"}, though they share no axis`, async () => {
      const m = await machine({ axes: [X, Y, Z] });
      unlisted(m, "G0 Z10", [2], "node");
      const across = unlisted(m, "G0 X10", [0], owner);
      await m.until(() => m.sim.truePosition(0) > 0);
      assert.equal(m.sim.truePosition(2) === 1000, owner === "node");
      assert.equal((await m.settled(across)).outcome, "done");
    });
  }

  it("end together at a stop, and can refuse or replace each other", async () => {
    const m = await machine({ axes: [X, Y, Z] });
    const first = unlisted(m, "G0 Z100", [2], "node");
    await assert.rejects(m.settled(unlisted(m, "G0 X1", [0], "node", { whenBusy: "refuse" })), {
      code: "BUSY",
    });
    unlisted(m, "G0 Y100", [1], "node", { whenBusy: "replace" });
    const last = unlisted(m, "G0 X1", [0], "node");
    await m.pass(100);
    await m.run("stop", { axis: ["y"], mode: "ramp" });
    assert.deepEqual([(await first).reason, (await last).reason], ["replaced", "stopped"]);
  });
});

describeOnBothBuilds("many checks at once", () => {
  it("take turns, so that a scan is no longer than with one", async () => {
    const m = await machine();
    const program = Array.from({ length: 5000 }, (_, index) => line(index % 2, 0));
    const ends = [];
    const checks = [1, 2, 3].map(() =>
      begin(m, program, {}, "checkPath").then(() => ends.push(m.clock.now())),
    );
    await m.settled(Promise.all(checks));
    // A scan plans 500 segments.
    assert.ok(ends[1] - ends[0] >= 10 && ends[2] - ends[1] >= 10, String(ends));
  });

  it("are bounded, and one that a deploy ends makes way", async () => {
    const m = await machine();
    const unanswered = () => m.start("checkPath", { format: "segments" }, { owner: "old" });
    const checks = Array.from({ length: QUEUE_LIMIT }, unanswered);
    await assert.rejects(m.settled(unanswered()), { code: "QUEUE_FULL" });
    m.deploy("old");
    await Promise.all(checks);
    assert.equal((await m.settled(begin(m, [line(3, 4)], {}, "checkPath"))).length, 5);
  }).timeout(10_000);
});
