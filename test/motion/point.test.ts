import assert from "node:assert/strict";
import { bench, tracked } from "../machine/bench";
import { X, Y, Z } from "../support/machine";

const LIFT = { ...Z, safePosition: 0, min: -1, max: 30 };
const to = (x: number, y: number, z: number, more = {}) => ({
  axis: ["x", "y", "z"],
  position: [x, y, z],
  lift: "z",
  ...more,
});

/** The lift starts 10 mm down. With two cards, it is on the second. */
async function gantry(cards: number, y: object = Y) {
  const m = await bench({ axes: cards === 1 ? [X, y, LIFT] : [X, y] });
  const liftCard =
    cards === 1 ? m : await bench({ axes: [LIFT], card: { name: "second", cardNo: 1 }, joins: m });
  await liftCard.run("move", { axis: "z", position: 10 });
  const where = () => [m.sim.truePosition(0), m.sim.truePosition(1), liftCard.sim.truePosition(2)];
  let last = where();
  /** Call it each millisecond. */
  const watch = () => {
    const now = where();
    const crosses = now[0] !== last[0] || now[1] !== last[1];
    assert.ok(!crosses || now[2] === 0 || last[2] === 0, `moved with the lift down, at ${now}`);
    last = now;
  };
  const go = (request: object, sender?: object) => tracked(m.start("goToPoint", request, sender));
  return { m, liftCard, where, watch, go };
}

for (const cards of [1, 2]) {
  describe(`going to a point, on ${cards === 1 ? "one card" : "two cards"}`, () => {
    it("lifts, crosses and comes down, one point after another", async () => {
      const { m, where, watch, go } = await gantry(cards);
      const [first, second] = [go(to(20, 10, 5)), go(to(0, 30, 8))];
      await m.settled(second, watch);
      const { positions, duration } = await first;
      assert.deepEqual(positions, { x: 20, y: 10, z: 5 });
      // 10, 20 and 5 mm at 50 mm/s, and 0.1 s for the ramps of each.
      assert.ok(Math.abs(duration - 1000) < 40, String(duration));
      assert.deepEqual(where(), [0, 3000, 800]);
    });

    it("without a lift, starts the axes together, once the last point is reached", async () => {
      const { m, where, go } = await gantry(cards);
      const first = go({ axis: ["x", "z"], position: [1, 25] });
      const second = go({ axis: ["x", "z"], position: [20, 0] });
      await m.settled(first, () => assert.ok(where()[0] <= 100));
      await m.pass(150);
      assert.ok(where()[0] > 100 && where()[2] < 2500);
      await m.settled(second);
    });

    it("keeps its axes until its end, and stays up if one is taken from it", async () => {
      const { m, liftCard, where, go } = await gantry(cards);
      const going = go(to(1, 20, 15));
      const next = m.start("move", { axis: "x", position: 5 });
      await m.settled(going, () => assert.ok(where()[0] <= 100 || where()[2] === 1500));
      await m.settled(next);

      const above = go({ axis: ["y"], position: [0], lift: "z" });
      const down = liftCard.start("move", { axis: "z", position: 10 });
      await m.settled(above, () => assert.ok(where()[1] === 2000 || where()[1] === 0 || where()[2] === 0));
      await m.settled(down);

      const robbed = go(to(1, 20, 15));
      await m.until(() => where()[1] > 1500);
      await m.run("move", { axis: "x", position: 3, whenBusy: "replace" });
      await m.pass(400);
      assert.deepEqual([robbed.ending, where()[2]], ["replaced", 0]);
    });

    it("stops the lift on its way down if another axis is taken from it", async () => {
      const { m, where, go } = await gantry(cards);
      const robbed = go(to(1, 2, 30));
      await m.until(() => where()[1] === 200 && where()[2] >= 500);
      await m.run("move", { axis: "x", position: 20, whenBusy: "replace" });
      await m.pass(600);
      // From 50 mm/s, the ramp of 0.1 s takes 2.5 mm.
      assert.ok(where()[2] < 800, `the lift went on to ${where()}`);
      assert.equal(robbed.ending, "replaced");

      const first = go(to(1, 2, 30));
      await m.until(() => where()[0] === 100 && where()[2] >= 500);
      const second = go(to(5, 5, 5, { whenBusy: "replace" }));
      await m.settled(second);
      assert.deepEqual([first.ending, second.ending, where()], ["replaced", "done", [500, 500, 500]]);
    });

    it("moves nothing if any target is impossible", async () => {
      const { m, liftCard, where, go } = await gantry(cards);
      const refused = (request, code) => assert.rejects(m.settled(go(request)), { code });
      await refused(to(5, 5, 31), "SOFT_LIMIT");
      await refused(to(5, 5, 5, { lift: "x" }), "INVALID_INPUT");
      await refused(to(5, 5, 5, { speed: 201 }), "OUT_OF_RANGE");
      await refused({ axis: ["x", "w"], position: [1, 1] }, "INVALID_INPUT");
      const busy = liftCard.start("move", { axis: "z", position: 11 });
      await refused(to(5, 5, 5, { whenBusy: "refuse" }), "BUSY");
      await m.settled(busy);
      await m.run("axis", { axis: ["y"], action: "disable" });
      await refused(to(5, 5, 5), "NOT_ENABLED");
      assert.deepEqual(where(), [0, 0, 1100]);
    });

    it("waits for a homing that was given before it", async () => {
      const { m, go } = await gantry(cards, { ...Y, requireHoming: true });
      await assert.rejects(m.settled(go(to(5, 5, 5))), { code: "NOT_HOMED" });
      void m.start("home", { axis: ["y"] });
      assert.deepEqual((await m.settled(go(to(5, 5, 5)))).positions, { x: 5, y: 5, z: 5 });
    });

    const ends = {
      "a stop of one axis": [(m) => m.start("stop", { axis: ["y"], mode: "ramp" }), "stopped"],
      "the machine's stop": [(m) => m.give("stop"), "stopped"],
      "a deploy": [(m) => m.card.machine.cards.forEach((card) => card.cancel("node")), "deploy"],
      "a newer move": [(m) => m.start("move", { axis: "y", position: 1, whenBusy: "replace" }), "replaced"],
      "a drive alarm": [(m) => m.sim.trip(1, "alarm", true), undefined],
    } as const;
    for (const [name, [disturb, ending]] of Object.entries(ends)) {
      it(`never lets the lift come down after ${name}`, async () => {
        for (const delay of [0, 2, 305, 780]) {
          const { m, where, go } = await gantry(cards);
          const [first, second] = [go(to(10, 20, 15)), go(to(10, 20, 20))];
          await m.pass(delay);
          disturb(m);
          await m.until(() => first.ending && second.ending);
          await m.pass(400);
          assert.ok(where()[2] <= 1000 && (delay < 400 || where()[2] === 0), `${where()} after ${delay} ms`);
          assert.notEqual(second.ending, "done");
          assert.ok(
            ending ? first.ending === ending : first.ending !== "done",
            `${first.ending} after ${delay} ms`,
          );
        }
      });
    }

    it("goes on after a hold at any moment", async () => {
      for (const delay of [0, 2, 303, 500, 805]) {
        const { m, where, watch, go } = await gantry(cards);
        const { cycle } = await m.startCycle();
        const going = go(to(10, 20, 15), { cycle });
        const end = m.clock.now() + delay;
        await m.until(() => m.clock.now() >= end, watch);
        await m.settled(m.give("hold"), watch);
        const held = where();
        await m.pass(200);
        assert.deepEqual([where(), going.ending], [held, undefined]);
        void m.give("resume");
        await m.settled(going, watch);
        assert.deepEqual([where(), going.ending], [[1000, 2000, 1500], "done"]);
      }
    });

    it("holds a cycle at a fault, with the lift up, and ends after the reset", async () => {
      const { m, where, watch, go } = await gantry(cards);
      const { cycle } = await m.startCycle();
      const going = go(to(10, 20, 15), { cycle });
      await m.until(() => where()[1] > 1500, watch);
      m.sim.trip(1, "alarm", true);
      await m.pass(500);
      assert.deepEqual([m.state(), where()[2]], ["held", 0]);
      m.sim.trip(1, "alarm", false);
      await m.press("reset");
      await m.press("resume");
      await m.settled(going, watch);
      assert.deepEqual(where(), [1000, 2000, 1500]);
    });
  });
}

describe("going to a point", () => {
  it("obeys an interlock that the lift clears", async () => {
    const interlocks = [{ guards: "x", needs: "z <= 1" }];
    const m = await bench({ axes: [X, Y, LIFT], card: { interlocks } });
    await m.run("move", { axis: "z", position: 2 });
    await assert.rejects(m.run("goToPoint", { axis: ["x"], position: [1] }), { code: "INTERLOCK" });
    assert.equal((await m.run("goToPoint", to(1, 1, 2))).outcome, "done");
  });
});

describe("teaching a point", () => {
  it("needs the axes homed and at rest", async () => {
    const m = await bench({ axes: [X, { ...Y, requireHoming: true }] });
    await assert.rejects(m.run("positionsAtRest", { axis: ["all"] }), { code: "NOT_HOMED" });
    const moving = m.start("move", { axis: "x", position: 3 });
    await assert.rejects(m.run("positionsAtRest", { axis: ["x"] }), { code: "BUSY" });
    await m.settled(moving);
    assert.deepEqual((await m.run("positionsAtRest", { axis: ["x"] })).positions, { x: 3 });
  });
});
