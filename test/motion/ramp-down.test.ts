import assert from "node:assert/strict";
import { describeOnBothBuilds, machine, X } from "../support/machine";
import { watch } from "./run-watch";

const FINE = { ...X, pulsesPerUnit: 1000 };

describeOnBothBuilds("ramps and targets that the library leaves wrong:", () => {
  it("a run that began at its start speed and was sped up ramps at the slow-down input", async () => {
    const m = await machine({ axes: [{ ...FINE, startSpeed: 5, slowDown: "slow" }] });
    await m.run("velocity", { axis: "x", velocity: 5 });
    await m.run("velocity", { axis: "x", velocity: 100 });
    const { assertGentle } = watch(m, 500_000);
    m.sim.trip(0, "slow-down", true);
    await m.pass(500);
    assertGentle();
  });

  it("a move that is being sped up ramps at the slow-down input", async () => {
    const m = await machine({ axes: [{ ...FINE, startSpeed: 5, slowDown: "slow" }] });
    m.start("move", { axis: "x", position: 500, speed: 20 });
    await m.pass(200);
    await m.run("axis", { axis: ["x"], action: "change-speed", value: 200 });
    await m.pass(300);
    const { assertGentle } = watch(m, 500_000);
    m.sim.trip(0, "slow-down", true);
    await m.pass(500);
    assertGentle();
  });

  it("a long ramp is no steeper than asked", async () => {
    const m = await machine({ axes: [{ ...FINE, maxSpeed: 500 }] });
    m.start("velocity", { axis: "x", velocity: 20, accel: 0.25, decel: 0.25 });
    await m.pass(10_000);
    assert.ok(m.sim.trueSpeed(0) <= 2600, `${m.sim.trueSpeed(0)} pulses/s after 10 s`);
  });

  it("a raw p_change of a node's move heads for its target", async () => {
    const m = await machine({ axes: [X], card: { allowRawCalls: true } });
    m.start("velocity", { axis: "x", velocity: 50 });
    await m.pass(1000);
    await m.run("stop", { axis: ["x"], mode: "ramp" });
    const move = m.start("move", { axis: "x", position: 80 });
    await m.pass(150);
    await m.run("call", { function: "p_change", args: [0, 9000] });
    await m.settled(move).catch(() => undefined);
    assert.equal(m.sim.truePosition(0), 9000);
  });

  it("a stall after a speed-up does not end the move dead", async () => {
    const m = await machine({ axes: [FINE] });
    const move = m.start("move", { axis: "x", position: 150, speed: 20 });
    await m.pass(200);
    await m.run("axis", { axis: ["x"], action: "change-speed", value: 200 });
    await m.pass(350);
    const { scan } = m.card;
    m.card.scan = () => m.card.wake();
    m.clock.advance(400);
    m.card.scan = scan;
    await m.settled(move);
    assert.deepEqual([m.sim.abruptStops, m.sim.truePosition(0)], [0, 150_000]);
  });
});

describeOnBothBuilds("an axis whose speeds are no whole pulses", () => {
  it("homes with a return at a homeSpeed that is its maxSpeed", async () => {
    const m = await machine({
      axes: [{ ...X, pulsesPerUnit: 333.33, speed: 20, maxSpeed: 20, homeSpeed: 20, homeMode: 9 }],
    });
    assert.equal((await m.run("home", { axis: ["x"] })).outcome, "done");
  });
});
