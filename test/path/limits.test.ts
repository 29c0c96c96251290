import assert from "node:assert/strict";
import { QUEUE_LIMIT } from "../../lib/motion/queues";
import { machine, X, Y, Z } from "../support/machine";
import { begin, line, STARTS } from "./bench";

describe("an arc", () => {
  for (const far of [{ radius: 1e17 }, { radius: 1e160 }, { center: [5, -1e160] }]) {
    it(`is refused where its centre is too far off to compute with: ${JSON.stringify(far)}`, async () => {
      const m = await machine();
      const request = { axis: ["x", "y"], shape: "arc", target: [10, 0], direction: "cw", ...far };
      await assert.rejects(m.run("interpolate", request), { code: "OUT_OF_RANGE", message: /a line/ });
      assert.deepEqual(m.callsOf(STARTS), []);
    });
  }
});

describe("a helix", () => {
  for (const center of [[5, 0, 0], { x: 5, y: 0, z: 0 }]) {
    it(`takes a centre with a value for each axis: ${JSON.stringify(center)}`, async () => {
      const m = await machine({ axes: [X, Y, Z] });
      const request = { axis: ["all"], shape: "helix", target: [10, 0, 3], center, direction: "cw" };
      await m.run("interpolate", request);
      assert.deepEqual(m.callsOf(STARTS)[0].slice(0, 7), ["start_tr_arc_xyz", 0, 500, 0, 1000, 0, 300]);
    });
  }
});

describe("many checks at once", () => {
  it("take turns, so that a scan is no longer than with one", async () => {
    const m = await machine();
    const program = Array.from({ length: 2000 }, (_, place) => line(place % 2, 0));
    const ends = [];
    const checks = [1, 2, 3].map(() =>
      begin(m, program, {}, "checkPath").then(() => ends.push(m.clock.now())),
    );
    await m.settled(Promise.all(checks));
    // A scan plans 200 segments.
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
