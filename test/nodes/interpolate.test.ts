import assert from "node:assert/strict";
import { FED_IN_TIME, onBothBackends } from "../support/flow";
import { X, Y, Z } from "../support/machine";

const LINE = { id: "line", type: "m114-interpolate", axis: "x,y", target: "payload", targetType: "msg" };
const ARC = {
  ...LINE,
  id: "arc",
  shape: "arc",
  center: "[10, 0]",
  direction: "ccw",
  speed: "50",
  tolerance: "1",
};

onBothBackends("m114-interpolate", (start) => {
  it("moves along a line, an arc and a helix, and passes its message on", async () => {
    const helix = {
      ...ARC,
      id: "helix",
      shape: "helix",
      axis: "x,y,z",
      mode: "relative",
      profile: "s-curve",
    };
    const flow = await start({ card: { ...FED_IN_TIME, axes: [X, Y, Z] }, nodes: [LINE, ARC, helix] });
    await flow.enable();
    flow.rig?.clearCalls();
    assert.deepEqual((await flow.done("arc", { payload: [20, 0] })).m114.positions, { x: 20, y: 0 });
    const { m114, payload, job } = await flow.done("line", { payload: { Y: "-4", x: 23 }, job: 7 });
    assert.deepEqual(
      [m114.outcome, m114.positions, payload, job],
      ["done", { x: 23, y: -4 }, { Y: "-4", x: 23 }, 7],
    );
    assert.deepEqual((await flow.done("helix", { payload: [0, 0, 2] })).m114.positions, {
      x: 23,
      y: -4,
      z: 2,
    });
    if (!flow.rig) return;
    const starts = (await flow.rig.calls()).filter(({ name }) => name.startsWith("start_"));
    assert.deepEqual([...new Set(starts.map(({ name }) => name))], ["start_tr_line2", "start_tr_line3"]);
    for (const [axis, pulses] of [2300, -400, 200].entries())
      assert.equal(await flow.rig.card(0, "truePosition", axis), pulses);
  });

  it("is aborted by a stop of one of its axes", async () => {
    const flow = await start({
      nodes: [
        { ...LINE, speed: "1" },
        { id: "stop", type: "m114-stop", axis: "y" },
      ],
    });
    await flow.enable();
    const move = flow.aborted("line", { payload: [1000, 1000] });
    await flow.until(async () => (await flow.status()).position > 0);
    await flow.done("stop");
    assert.equal((await move).m114.reason, "stopped");
    assert.equal((await flow.status("x")).state, "standstill");
  });

  for (const arcReversed of [false, true]) {
    it(`turns the way that it is told, on a card that was saved with arcReversed ${arcReversed}`, async () => {
      const flow = await start({ card: { ...FED_IN_TIME, arcReversed }, nodes: [ARC] });
      await flow.enable();
      const arc = flow.done("arc", { payload: [20, 0] });
      await flow.until(async () => (await flow.status("y")).position < -5);
      await arc;
    });
  }
});
