import assert from "node:assert/strict";
import { describeOnBothBuilds, machine, X } from "../support/machine";

const FINE = { ...X, pulsesPerUnit: 1000 };

describeOnBothBuilds("taking up backlash:", () => {
  it("a relative move that cuts in on a take-up counts from the slide", async () => {
    const m = await machine({ axes: [{ ...X, backlash: 0.5 }] });
    m.start("move", { axis: "x", position: -10 });
    await m.until(() => m.status().command < -0.15);
    assert.equal(m.sim.truePosition(0), 0);
    await m.run("move", { axis: "x", mode: "relative", position: 3, whenBusy: "replace" });
    assert.equal(m.sim.truePosition(0), 300);
  });

  it("the general counter leaves the take-up out", async () => {
    const m = await machine({ axes: [{ ...X, backlash: 0.5 }] });
    await m.run("move", { axis: "x", position: -10 });
    assert.equal(m.status().counters.general, -10);
  });

  it("an encoder on a lagging motor does not drift with backlash", async () => {
    const m = await machine({
      axes: [{ ...FINE, backlash: 0.02 }],
      layout: { 0: { backlash: 0, servoLag: 15 } },
    });
    for (let round = 0; round < 10; round++) {
      await m.run("velocity", { axis: "x", velocity: 50 });
      await m.run("velocity", { axis: "x", velocity: -50 });
      await m.run("velocity", { axis: "x", velocity: 0 });
      await m.pass(300);
    }
    const { position, command } = m.status();
    assert.equal(position, command);
  });

  it("an encoder on a lagging motor does not drift in moves either", async () => {
    const m = await machine({
      axes: [{ ...X, backlash: 0.05 }],
      layout: { 0: { backlash: 0, servoLag: 15 } },
    });
    for (let round = 0; round < 10; round++) {
      await m.run("move", { axis: "x", position: 10 });
      await m.run("move", { axis: "x", position: 0 });
      await m.pass(300);
    }
    const { position, command } = m.status();
    assert.equal(position, command);
  });

  it("it fires no trigger ahead of the slide", async () => {
    const m = await machine({ axes: [{ ...X, index: 2, backlash: 0.5, feedback: "none" }] });
    await m.run("move", { axis: "x", position: -10 });
    m.start("armCompare", { axis: "x", action: "trigger", positions: [-9.8, -9] });
    await m.run("move", { axis: "x", position: -8 });
    assert.deepEqual(
      m.sim.takeTriggers().map(({ truePosition }) => truePosition),
      [-980, -900],
    );
  });

  it("it does not meet a watch that the slide never reaches", async () => {
    const m = await machine({ axes: [{ ...X, backlash: 0.5, feedback: "none" }] });
    m.start("armCompare", { axis: "x", action: "watch", positions: [-0.3], stop: "ramp" });
    await m.pass(5);
    assert.equal((await m.run("move", { axis: "x", position: -0.1 })).outcome, "done");
  });
});
