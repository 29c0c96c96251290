import assert from "node:assert/strict";
import { onBackend, onBothBackends } from "../support/flow";
import { X, Y, Z } from "../support/machine";

const LINE = { id: "line", type: "m114-interpolate", axis: "x,y", target: "payload", targetType: "msg" };
const ARC = { ...LINE, id: "arc", shape: "arc", center: "[10, 0]", direction: "ccw", speed: "50" };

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
    const flow = await start({ card: { axes: [X, Y, Z], timeScale: 2 }, nodes: [LINE, ARC, helix] });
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
    assert.deepEqual(
      starts.map(({ name, inputs }) => [name, ...inputs.slice(0, -4)]),
      [
        ["start_tr_arc2", 0, [0, 1], 1000, 0, 2000, 0, 1],
        ["start_tr_line2", 0, [0, 1], 300, -400],
        ["start_sr_arc_xyz", 0, 1000, 0, 0, 0, 200, 1],
      ],
    );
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

  it("warns once that chords stop at each, without blending", async () => {
    const card = { blending: false, axes: [X, { ...Y, pulsesPerUnit: 80 }] };
    const flow = await start({ card, nodes: [{ ...ARC, tolerance: "1" }] });
    await flow.enable();
    await flow.done("arc", { payload: [20, 0] });
    assert.deepEqual((await flow.done("arc", { payload: [0, 0] })).m114.positions, { x: 0, y: 0 });
    assert.equal(flow.logOf("arc").filter((text) => /cut into chords.*blending is off/.test(text)).length, 1);
  });
});

onBackend("library", "m114-interpolate on a card whose arcs turn the other way", (start) => {
  it("fails with PATH_ERROR, and works with arcReversed", async () => {
    const flow = await start({
      card: { timeScale: 1 },
      rig: { quirks: { arcReversed: true } },
      nodes: [ARC],
    });
    await flow.enable();
    const error = await flow.error("arc", { payload: [10, -10] });
    assert.equal(error.code, "PATH_ERROR");
    assert.match(error.message, /turn arcReversed on/);
    await flow.deploy("full", [{ ...ARC, mode: "relative" }], { arcReversed: true });
    await flow.online();
    await flow.enable();
    await flow.done("arc", { payload: [10, -10] });
  });
});

onBackend("simulator", "m114-interpolate's input", (start) => {
  it("refuses what is no point, and moves nothing", async () => {
    const flow = await start({ nodes: [LINE] });
    await flow.enable();
    const refused = [
      undefined,
      null,
      5,
      "1,5",
      "",
      true,
      [],
      {},
      [1],
      [1, 2, 3],
      [1, ""],
      [1, null],
      [1, "2,5"],
      [1, NaN],
    ];
    for (const payload of [...refused, { x: 1, q: 2 }, { x: 1, X: 2 }, { x: true }]) {
      assert.equal((await flow.error("line", { payload })).code, "INVALID_INPUT", JSON.stringify(payload));
    }
    assert.equal((await flow.status()).position, 0);
    assert.deepEqual((await flow.done("line", { payload: ' [1, "2.5"] ' })).m114.positions, { x: 1, y: 2.5 });
  });
});
