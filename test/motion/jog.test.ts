import assert from "node:assert/strict";
import { MAX_PRESSES } from "../../lib/motion/jog/presses";
import { describeOnBothBuilds, machine, X, type Machine } from "../support/machine";
import { motionCalls, watch } from "./run-watch";

const hold = (velocity: number, press?: string) => ({ axis: "x", velocity, lease: 500, press });
const gist = ({ outcome, jog, reason }) => [outcome, jog, reason].filter(Boolean).join(" ");
const send = async (m: Machine, request: object, sender?: object) =>
  gist(await m.run("jog", request, sender));
const STOP = { axis: ["x"], mode: "ramp" };

/** Repeats a message each 100 ms, as a held button does. Gives the kinds of answers. */
async function keepHolding(m: Machine, request: object, milliseconds: number) {
  const answers = new Set();
  for (let time = 0; time < milliseconds; time += 100) {
    await m.pass(100);
    answers.add(await send(m, request));
  }
  return [...answers];
}

describeOnBothBuilds("a held jog", () => {
  it("runs an unhomed axis while it is renewed, and ramps down on its release", async () => {
    const m = await machine({ axes: [{ ...X, requireHoming: true, min: 0, max: 100 }] });
    const { assertGentle } = watch(m);
    const start = m.start("jog", hold(10));
    assert.deepEqual(await keepHolding(m, hold(10), 1200), ["done renewed"]);
    assert.deepEqual([m.sim.trueSpeed(0), m.status().state], [1000, "continuous"]);
    assert.equal(await send(m, hold(0)), "done released");
    assert.deepEqual([gist(await start), m.status().state], ["done ended", "standstill"]);
    assert.deepEqual(
      m.callsOf(/_move$|_stop$/).map(([name]) => name),
      ["tv_move", "sd_stop"],
    );
    assertGentle();
  });

  for (const [card, lapse] of [
    [{}, 500],
    [{ timeScale: 4 }, 2000],
    [{ timeScale: 4, backend: "library" }, 500],
  ] as const) {
    it(`ramps down ${lapse} ms after the last message, on the card ${JSON.stringify(card)}`, async () => {
      const m = await machine({ card });
      const start = m.start("jog", hold(50));
      await keepHolding(m, hold(50), 100);
      await m.pass(lapse - 1);
      assert.equal(m.status().state, "continuous");
      await m.pass(1);
      assert.equal(m.status().state, "stopping");
      assert.deepEqual([gist(await m.settled(start)), m.sim.abruptStops], ["aborted ended lease", 0]);
    });
  }

  it("follows a renewal's velocity, and keeps a change of speed until then", async () => {
    const m = await machine();
    const { assertGentle } = watch(m);
    const start = m.start("jog", hold(20, "a"));
    for (const velocity of [60, -30]) {
      await keepHolding(m, hold(velocity, "a"), 400);
      assert.equal(m.sim.trueSpeed(0), velocity * 100);
    }
    await m.run("axis", { axis: ["x"], action: "change-speed", value: 5 });
    await keepHolding(m, hold(-30, "a"), 200);
    assert.equal(m.sim.trueSpeed(0), -500);
    await assert.rejects(send(m, hold(999, "a")), { code: "OUT_OF_RANGE" });
    assert.equal((await m.settled(start)).reason, "lease");
    assertGentle();
  });

  it("ramps down onto a soft limit with no fault, and can leave it at once", async () => {
    const m = await machine({ axes: [{ ...X, min: -20, max: 30 }] });
    const { seen, assertGentle } = watch(m);
    const start = m.start("jog", hold(100));
    assert.deepEqual(await keepHolding(m, hold(100), 900), ["done renewed", "aborted ignored stopped"]);
    assert.deepEqual([gist(await start), m.status().state, seen.most], ["done at-limit", "standstill", 3000]);
    assert.equal(await send(m, hold(100, "again")), "done at-limit");
    assert.deepEqual(motionCalls(m), [["start_tr_move", 0, 0, 3000, 10_000]]);
    m.start("jog", hold(-10));
    await m.pass(50);
    assert.equal(m.sim.trueSpeed(0), -1000);
    assertGentle();
  });

  const ENDINGS = {
    stopped: (m) => m.start("stop", STOP),
    deploy: (m) => m.deploy(),
    replaced: (m) => m.start("move", { axis: "x", position: 0, whenBusy: "replace" }, { owner: "other" }),
    fault: async (m) => {
      m.sim.trip(0, "emergency", true);
      await m.pass(5);
      m.sim.trip(0, "emergency", false);
      await m.run("axis", { axis: ["x"], action: "reset" });
    },
  };
  const FRESH_STARTS = {
    "a release": async (m) => (await send(m, hold(0)), hold(10)),
    "a new press": async () => hold(10, "new"),
    "a lease of silence": async (m) => (await m.pass(500), hold(10)),
  };
  for (const [reason, end] of Object.entries(ENDINGS)) {
    for (const [name, freshStart] of Object.entries(FRESH_STARTS)) {
      it(`ignores a held button once ${reason} ended it, until ${name}`, async () => {
        const m = await machine();
        m.start("jog", hold(10));
        await m.pass(100);
        const ending = end(m);
        if (reason === "fault") await ending;
        assert.equal(await send(m, hold(10)), `aborted ignored ${reason}`);
        assert.deepEqual(await keepHolding(m, hold(10), 1000), [`aborted ignored ${reason}`]);
        assert.deepEqual([m.callsOf(/tv_move/).length, m.status().state], [1, "standstill"]);
        m.start("jog", await freshStart(m));
        await m.pass(50);
        assert.equal(m.sim.trueSpeed(0), 1000);
      });
    }
  }

  it("answers each of a flood of jogs, and moves no more after the stop in its midst", async () => {
    const m = await machine();
    const flood = () => Array.from({ length: 2000 }, () => m.start("jog", hold(50)));
    const before = flood();
    await m.pass(50);
    m.start("stop", STOP);
    const answers = await m.settled(Promise.all([...before, ...flood()]));
    const count = (kind) => answers.filter((answer) => gist(answer) === kind).length;
    assert.deepEqual(
      ["aborted ended stopped", "done renewed", "aborted ignored stopped"].map(count),
      [1, 1999, 2000],
    );
    assert.deepEqual([m.callsOf(/tv_move/).length, m.status().state], [1, "standstill"]);
  });

  it("starts one jog for each id, whatever comes late or out of order", async () => {
    const m = await machine();
    m.start("jog", hold(10, "a"));
    await m.pass(50);
    await send(m, hold(0, "a"));
    await send(m, hold(0, "b"));
    assert.equal(await send(m, hold(10, "c")), "aborted ended lease");
    await m.pass(2000);
    for (const id of ["a", "b"]) assert.equal(await send(m, hold(10, id)), "aborted ignored stopped");
    assert.equal(await send(m, hold(10, "c")), "aborted ignored lease");
    assert.equal(await send(m, { ...hold(10, "c"), axis: "y" }), "aborted ignored lease");
    const overtaken = m.takeTicket();
    await send(m, hold(0));
    assert.equal(await send(m, hold(10), { ticket: overtaken }), "aborted ignored stopped");
    assert.equal(m.callsOf(/tv_move/).length, 2);
  });

  it("lets the newer of two clients' presses win, and the older one neither restart nor release it", async () => {
    const m = await machine();
    const first = m.start("jog", hold(10, "a"));
    await m.pass(50);
    const second = m.start("jog", hold(-10, "b"));
    for (let round = 0; round < 8; round++) {
      assert.equal(await send(m, hold(10, "a")), "aborted ignored replaced");
      await keepHolding(m, hold(-10, "b"), 100);
    }
    await send(m, hold(0, "a"));
    await m.pass(50);
    assert.equal(m.sim.trueSpeed(0), -1000);
    await send(m, hold(0, "b"));
    assert.deepEqual([gist(await first), gist(await second)], ["aborted ended replaced", "done ended"]);
  });

  it("never waits for other motion, nor starts by itself when that ends, nor stops it", async () => {
    const m = await machine();
    const move = m.start("move", { axis: "x", position: 10 });
    await assert.rejects(send(m, hold(10)), { code: "BUSY" });
    await send(m, hold(0, "stray"));
    assert.equal((await m.settled(move)).outcome, "done");
    await assert.rejects(send(m, hold(10)), { code: "BUSY", message: /press again/ });
    const next = m.start("move", { axis: "x", position: 0 });
    assert.equal(await send(m, hold(0)), "done released");
    assert.equal((await m.settled(next)).outcome, "done");
    assert.deepEqual(m.callsOf(/tv_move|stop/), []);
  });

  it("is its owner's alone, and its release leaves the queue behind it", async () => {
    const m = await machine();
    m.start("jog", hold(10, "1"));
    await assert.rejects(send(m, hold(10, "1"), { owner: "other" }), { code: "BUSY" });
    for (const id of ["1", undefined]) await send(m, hold(0, id), { owner: "other" });
    const move = m.start("move", { axis: "x", position: -1 }, { owner: "other" });
    await m.pass(100);
    assert.equal(m.sim.trueSpeed(0), 1000);
    await send(m, hold(0));
    assert.deepEqual((await m.settled(move)).positions, { x: -1 });
  });

  it("takes a new press while the last one ramps down, and drops one that is released meanwhile", async () => {
    const m = await machine();
    const { assertGentle } = watch(m);
    m.start("jog", hold(100, "a"));
    await m.pass(200);
    m.start("jog", hold(0, "a"));
    await m.pass(20);
    m.start("jog", hold(100, "b"), { owner: "other" });
    await m.pass(400);
    assert.equal(m.sim.trueSpeed(0), 10_000);
    m.start("stop", STOP);
    const tap = m.start("jog", hold(-100, "c"));
    await send(m, hold(0, "c"));
    assert.deepEqual([gist(await tap), m.callsOf(/tv_move/).length], ["done ended", 2]);
    assertGentle();
  });

  it("forgets the id that has been silent longest, and none that is still sent", async () => {
    const m = await machine();
    for (const id of ["old", "held"]) await send(m, hold(0, id));
    for (let id = 0; id < MAX_PRESSES; id++) {
      m.start("jog", hold(0, String(id)));
      if (id % 1000 === 0) await send(m, hold(10, "held"));
    }
    const known = ["old", "held"].map((id) => m.card.presses.find("node", id) !== undefined);
    assert.deepEqual([known, m.callsOf(/tv_move/)], [[false, true], []]);
  });
});
