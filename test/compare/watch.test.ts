import assert from "node:assert/strict";
import { COMPARE_ACTION } from "../../lib/driver/values";
import { MotionCard } from "../../lib/motion/features";
import { begin, line } from "../path/bench";
import { describeOnBothBuilds, X } from "../support/machine";
import { compareBench, series } from "./bench";

const watch = (position: number, more = {}) => ({
  action: "watch",
  axis: "x",
  positions: [position],
  ...more,
});

describeOnBothBuilds("the general comparator", () => {
  it("reports a position once, in the direction asked for, and lets the move end", async () => {
    const m = await compareBench();
    const { ended } = m.arm(watch(12.34, { method: "equal-down" }));
    assert.deepEqual(m.calls, [["set_general_comparator", 0, 0, 1, 3, 0, 1234]]);
    await m.run("move", { axis: "x", position: 20 });
    assert.equal((await m.run("compareStatus", { axis: "x" })).state, "armed");
    assert.equal((await m.run("move", { axis: "x", position: 0 })).outcome, "done");
    const { state, position } = await ended;
    assert.deepEqual(
      [state, position, m.callsOf(/general/).at(-1)],
      ["finished", 12.34, ["set_general_comparator", 0, 0, 0, 0, 0, 0]],
    );
  });

  for (const stop of ["ramp", "immediate"]) {
    for (const at of [10, 19.99, 20]) {
      it(`aborts a move to 20 mm that it stops at ${at} mm, by ${stop}`, async () => {
        const m = await compareBench();
        m.arm(watch(at, { stop }));
        const moves = [20, 30].map((position) => m.start("move", { axis: "x", position }));
        for (const { outcome, reason } of await m.settled(Promise.all(moves)))
          assert.deepEqual([outcome, reason], ["aborted", "stopped"]);
        // A ramp down from 50 mm/s takes 2.5 mm.
        const expected = stop === "ramp" && at === 10 ? 12.5 : at;
        assert.ok(Math.abs(m.status().position - expected) < 0.11, `${m.status().position}`);
        assert.equal((await m.run("move", { axis: "x", position: 25 })).outcome, "done");
        assert.equal(m.sim.truePosition(0), 2500);
      });
    }
  }

  it("takes the position from the encoder after a dead stop, or else loses the homing", async () => {
    const layout = { 0: { slip: 30, startStopRate: 1000 } };
    const m = await compareBench({ layout });
    m.arm(watch(10, { stop: "immediate" }));
    await m.run("move", { axis: "x", position: 20 });
    assert.deepEqual([m.status().command, m.sim.truePosition(0)], [10.3, 1030]);

    const open = await compareBench({ layout, axes: [{ ...X, feedback: "none" }] });
    await open.run("home", { axis: ["x"] });
    open.arm(watch(10, { stop: "immediate" }));
    await open.run("move", { axis: "x", position: 20 });
    assert.equal(open.status().homed, false);
  });

  it("stops the axis even where the card takes the action's code for another", async () => {
    const m = await compareBench({
      quirks: { compareActions: { ...COMPARE_ACTION, event: 1, immediate: 0 } },
    });
    m.arm(watch(10, { stop: "immediate" }));
    assert.equal((await m.run("move", { axis: "x", position: 20 })).outcome, "aborted");
    assert.ok(m.status().position < 10.2);
  });

  it("never lets an interpolation that it stops read as done", async () => {
    for (const stop of ["ramp", "immediate"]) {
      const m = await compareBench();
      m.arm(watch(10, { stop }));
      const { outcome } = await m.run("interpolate", { shape: "line", axis: ["x", "y"], target: [30, 40] });
      assert.equal(outcome, "aborted");
      assert.ok(m.status("y").position < 20);
    }
  });

  for (const stop of ["ramp", "immediate"]) {
    it(`aborts a blended path and a jog that it stops, by ${stop}`, async () => {
      const m = await compareBench();
      m.arm(watch(10, { stop }));
      const steps = series(60, (place) => line(place + 1, place % 2 ? 0.01 : 0));
      assert.equal((await m.settled(begin(m, steps, { axis: ["x", "y"] }))).outcome, "aborted");
      // A ramp follows the three moves of 1 mm in the queue, and takes 2.5 mm.
      assert.ok(m.status().position < (stop === "ramp" ? 15.6 : 10.1));
      assert.equal(m.sim.abruptStops, stop === "ramp" ? 0 : 1);
      m.arm(watch(5, { stop }));
      const jog = await m.run("jog", { axis: "x", mode: "hold", velocity: -50, lease: 5000 });
      assert.deepEqual([jog.reason, m.status().fault], ["stopped", null]);
    });
  }

  it("is not met by the stop of the watch before it", async () => {
    const m = await compareBench();
    m.arm(watch(10, { stop: "immediate" }));
    await m.run("move", { axis: "x", position: 20 });
    m.arm(watch(15, { stop: "immediate" }));
    await m.pass(100);
    await m.run("move", { axis: "x", position: 20 });
    assert.ok(Math.abs(m.status().position - 15) < 0.1);
  });

  it("watches the following error, and a condition that holds already", async () => {
    const m = await compareBench();
    assert.equal((await m.settled(m.arm(watch(1, { method: "below" })).ended)).count, 1);
    m.arm(watch(0.5, { source: "error", method: "above", stop: "immediate" }));
    m.sim.trip(0, "stall", true);
    assert.equal((await m.run("move", { axis: "x", position: 20 })).outcome, "aborted");
    await assert.rejects(m.arm(watch(1, { positions: [1, 2] })).ended, /one position, not 2/);
  });
});

describeOnBothBuilds("a comparator's run", () => {
  const RUNS = [
    watch(5, { stop: "immediate" }),
    { action: "trigger", axis: "z", positions: [1, 2, 3, 4] },
    { action: "interval", axis: "x", channel: 1, start: 1, spacing: 1, count: 3 },
  ];
  async function assertDisarmed(m) {
    for (const axis of ["x", "z"])
      assert.equal((await m.run("move", { axis, position: 10 })).outcome, "done");
    assert.deepEqual(m.fired(), []);
  }

  for (const [reason, end] of Object.entries({
    cancel: (m) => m.run("cancelCompare", {}),
    deploy: (m) => m.deploy("compare"),
    "made-safe": (m) => m.settled(m.card.makeSafe("stopped")),
  })) {
    it(`ends by ${reason}`, async () => {
      const m = await compareBench();
      const runs = RUNS.map((run) => m.arm(run).ended);
      await end(m);
      for (const report of await Promise.all(runs))
        assert.deepEqual([report.state, report.reason], ["cancelled", reason]);
      await assertDisarmed(m);
    });
  }

  it("is disarmed by the next driver process, if its own died", async () => {
    const m = await compareBench();
    for (const run of RUNS) m.arm(run);
    m.calls.length = 0;
    // The old process takes no further scan.
    m.card.scan = () => undefined;
    await m.settled(new MotionCard(m.library, m.card.settings, m.clock).open());
    assert.deepEqual(m.callsOf(/compar|trigger/), [
      ["start_auto_compare", 0, 1, 0],
      ...[0, 1, 2].map((axis) => ["set_general_comparator", 0, axis, 0, 0, 0, 0]),
      ["disable_trigger_comparator", 0, 2],
    ]);
  });

  it("is cancelled by its channel or its axis alone, and outlives another node and a stop", async () => {
    const m = await compareBench();
    for (const run of RUNS) m.arm(run);
    m.deploy("other");
    await m.run("stop", { axis: ["all"], mode: "ramp" });
    const armed = async () =>
      (await m.run("compareStatus", {})).runs
        .filter(({ state }) => state === "armed")
        .map(({ action }) => action);
    await m.run("cancelCompare", { axis: "x", channel: 1 });
    assert.deepEqual(await armed(), ["trigger", "watch"]);
    await m.run("cancelCompare", { axis: "z" });
    assert.deepEqual(await armed(), ["watch"]);
    assert.equal((await m.run("compareStatus", { channel: 0 })).state, "idle");
  });

  it("does not begin after a cancel that overtook it", async () => {
    const m = await compareBench();
    const ticket = m.takeTicket();
    await m.run("cancelCompare", {});
    for (const run of RUNS) assert.equal((await m.arm(run, { ticket }).ended).state, "cancelled");
    await assertDisarmed(m);
  });

  it("gives way to a new run, which the old node's deploy leaves alone", async () => {
    const m = await compareBench();
    const old = m.arm(RUNS[1]);
    m.arm({ ...RUNS[1], positions: [7] }, { owner: "new" });
    m.deploy("compare");
    await m.run("move", { axis: "z", position: 10 });
    assert.deepEqual([(await old.ended).reason, m.fired()], ["replaced", [700]]);
  });

  it("fails when its axis gets a new zero", async () => {
    for (const [operation, request] of [
      ["home", {}],
      ["axis", { action: "set-position", value: -3 }],
    ]) {
      const m = await compareBench();
      const runs = RUNS.map((run) => m.arm(run).ended);
      await m.run(operation, { axis: ["x", "z"], ...request });
      for (const run of runs) await assert.rejects(m.settled(run), /moved its zero/);
      await assertDisarmed(m);
    }
  });
});
