import assert from "node:assert/strict";
import { onBackend, onBothBackends } from "../support/flow";
import { X, Z } from "../support/machine";

const card = { axes: [X, Z] };
const compare = (id: string, fields: object) => ({ id, type: "m114-compare", action: id, ...fields });
const FROM_PAYLOAD = { positions: "payload", positionsType: "msg" };
const MOVE = {
  id: "move",
  type: "m114-move",
  axis: "topic",
  axisType: "msg",
  position: "payload",
  positionType: "msg",
};
const INTERVAL = compare("interval", {
  axis: "x",
  channel: "1",
  start: "1",
  spacing: "0.25",
  count: "5",
  widthUs: "9",
});
const PULSES = { id: "pulses", type: "m114-simulate", action: "read-triggers" };

/** In millimetres, from either backend. */
async function fired(flow) {
  if (!flow.rig) return (await flow.done("pulses")).payload.map(({ position }) => position);
  return (await flow.rig.card(0, "takeTriggers")).map(({ position }) => position / 100);
}

onBothBackends("m114-compare", (start) => {
  it("arms each kind of comparator, and tells how its run ended", async () => {
    const nodes = [
      INTERVAL,
      compare("table", { axis: "x", ...FROM_PAYLOAD }),
      compare("trigger", { axis: "z", column: "height", ...FROM_PAYLOAD }),
      { id: "csv", type: "csv", spec: "rfc", hdrin: true, multi: "mult", wires: [["trigger"]] },
      compare("watch", { axis: "x", positions: "5", stop: "immediate" }),
      compare("force", { channel: "0" }),
      compare("status", { channel: "1" }),
      compare("cancel", { axis: "x" }),
      MOVE,
      PULSES,
    ];
    const flow = await start({ card, nodes, core: ["parsers/70-CSV"] });
    await flow.enable();
    const ended = (id) => flow.until(() => flow.from(id, 2).at(-1));

    const armed = await flow.done("interval", { payload: "kept", job: 7 });
    assert.deepEqual([armed.payload, armed.m114.outcome], ["kept", "done"]);
    assert.equal((await flow.done("status")).payload.state, "armed");
    await flow.done("move", { topic: "x", payload: 10 });
    const { topic, job, payload } = await ended("interval");
    assert.deepEqual([topic, job, payload.count, payload.missed], ["finished", 7, 5, 0]);
    const { status } = flow.helper.getNode("interval");
    await flow.until(() => status.args.some(([{ text }]) => text === "x: finished, 5 of 5"));
    assert.deepEqual(await fired(flow), [1, 1.25, 1.5, 1.75, 2]);

    assert.match((await flow.error("table", { payload: "1,5" })).message, /x: positions cannot be "1,5"/);
    await flow.done("table", { payload: [["9"], ["7.5"], ["2"]] });
    await flow.done("watch");
    assert.equal((await flow.aborted("move", { topic: "x", payload: 0 })).m114.reason, "stopped");
    assert.equal((await ended("watch")).payload.position, 5);
    await flow.done("cancel");
    const cancelled = await ended("table");
    assert.deepEqual([cancelled.topic, cancelled.payload.count], ["cancelled", 2]);
    await flow.done("force");
    assert.deepEqual((await fired(flow)).slice(0, -1), [9, 7.5]);

    await flow.done("csv", { payload: "name,height\na,2\nb,4.5\nc,8\n" });
    await flow.until(() => flow.from("trigger").length === 1);
    await flow.done("move", { topic: "z", payload: 10 });
    assert.deepEqual([(await ended("trigger")).payload.count, await fired(flow)], [3, [2, 4.5, 8]]);

    await flow.done("table", { payload: [7, 8] });
    await flow.deploy(
      "nodes",
      nodes.map((node) => (node.id === "table" ? { ...node, name: "new" } : node)),
    );
    await flow.done("move", { topic: "x", payload: 10 });
    assert.deepEqual(await fired(flow), []);
  });
});

onBackend("simulator", "m114-compare", (start) => {
  it("sends missed positions to Catch, and fires the rest", async () => {
    const flow = await start({
      card,
      nodes: [compare("trigger", { axis: "z", ...FROM_PAYLOAD }), MOVE, PULSES],
    });
    await flow.enable();
    const positions = [...Array.from({ length: 50 }, (_, place) => (1000 + place) / 100), 20];
    await flow.done("trigger", { payload: positions, job: 7 });
    await flow.done("move", { topic: "z", payload: 30 });
    const { payload } = await flow.until(() => flow.from("trigger", 2)[0]);
    const { error, job } = await flow.until(() => flow.from("trigger", "error")[0]);
    assert.deepEqual([error.code, job], ["POSITION_MISSED", 7]);
    assert.deepEqual(
      [...(await fired(flow)), ...payload.missedPositions].sort((a, b) => a - b),
      positions,
    );
  });
});

onBackend("simulator", "a long trigger list", (start) => {
  it("arrives whole, and is checked across its parts", async () => {
    const nodes = [compare("trigger", { axis: "z", ...FROM_PAYLOAD }), MOVE, PULSES];
    const flow = await start({ card, nodes });
    await flow.enable();
    const payload = Array.from({ length: 2500 }, (_, place) => (place + 1) / 100);
    const unsorted = await flow.error("trigger", { payload: payload.with(1000, 5) });
    assert.match(unsorted.message, /1001/);
    const tooFar = await flow.error("trigger", { payload: payload.with(1500, 1e9) });
    assert.equal(tooFar.code, "OUT_OF_RANGE");

    await flow.done("trigger", { payload });
    await flow.done("move", { topic: "z", payload: 26 });
    const { count, missed, total } = (await flow.until(() => flow.from("trigger", 2).at(-1))).payload;
    assert.deepEqual([count + missed, total], [2500, 2500]);
  });
});
