import assert from "node:assert/strict";
import { onBackend } from "../support/flow";
import { X, Y } from "../support/machine";
import {
  command,
  crawl,
  CRAWL,
  driven,
  MACHINE,
  machineOf,
  MOVE,
  startCycle,
  statusLineOf,
  untilAxisIs,
  untilMachineIs,
} from "../support/machine-flow";

const U = { ...X, name: "u" };
const V = { ...Y, name: "v" };
const CARD = { machine: "Cell", timeScale: 50 };
const SECOND = {
  ...CARD,
  id: "second",
  type: "m114-card",
  name: "table",
  machine: "cell",
  cardNo: 1,
  axes: [U, V],
};
const ENABLE = driven("enable", "axis", [], { axis: "all,u,v" });
const STATUS = driven("status", "status", ["axis"]);
const LINE = driven("line", "interpolate", ["axis"], { target: "[3, 4]" });

onBackend("simulator", "a machine of two cards", (start) => {
  async function startBoth(nodes: Record<string, unknown>[]) {
    const flow = await start({ card: CARD, nodes: [SECOND, ENABLE, ...nodes] });
    await flow.online("second");
    assert.deepEqual((await flow.done("enable")).m114.positions, { x: 0, y: 0, u: 0, v: 0 });
    return flow;
  }

  it("takes an axis's name on either card, and `all` and an index on the node's own", async () => {
    const path = driven("path", "path", [], { axis: "u,v", format: "gcode", program: "G0 X5 Y6" });
    const follower = driven("follower", "move", [], { axis: "u", position: 9, after: "0" });
    const timed = driven("timed", "status", [], { axis: "x,u", interval: 10 });
    const flow = await startBoth([MOVE, CRAWL, LINE, STATUS, path, follower, timed]);
    assert.deepEqual((await flow.done("move", { axis: "0", position: 1 })).m114.positions, { x: 1 });
    assert.deepEqual((await flow.done("move", { axis: "U", position: 2 })).m114.positions, { u: 2 });
    await flow.until(() => statusLineOf(flow, "move").startsWith("u 2 mm"));
    await flow.until(() => flow.from("timed").at(-1)?.payload.u.position === 2);
    assert.ok(flow.from("timed").every(({ payload }) => String(Object.keys(payload)) === "x,u"));
    assert.deepEqual((await flow.done("line", { axis: "u,v" })).m114.positions, { u: 3, v: 4 });
    assert.deepEqual((await flow.done("path")).m114.positions, { u: 5, v: 6 });
    assert.deepEqual(Object.keys((await flow.done("status", { axis: "all,v" })).payload), ["x", "y", "v"]);
    await crawl(flow, "x");
    void flow.send("follower");
    assert.deepEqual([(await flow.status("u")).queued, (await flow.status("u")).command], [1, 5]);
  });

  it("refuses a line across them, which holds a cycle", async () => {
    const flow = await startBoth([MACHINE, LINE]);
    const { code, message } = await flow.error("line", { axis: "x,u" });
    assert.equal(code, "NOT_SUPPORTED");
    assert.match(message, /"bench" has x, but card "table" has u/);
    void flow.send("line", { axis: "x,u", ...(await startCycle(flow)) });
    await untilMachineIs(flow, "held");
    assert.deepEqual([(await flow.status("x")).command, flow.from("line", "error").length], [0, 1]);
  });

  it("homes across them in order or together, and gives the events of both", async () => {
    const events = { id: "events", type: "m114-interrupt", events: "started,stopped", axis: "x,y,u" };
    const slow = driven("slow", "home", ["order"], { axis: "x,u", speed: 0.01 });
    const flow = await startBoth([
      driven("home", "home", [], { axis: "x,u,y" }),
      events,
      slow,
      MOVE,
      driven("stop", "stop", [], { axis: "x" }),
    ]);
    assert.deepEqual(Object.keys((await flow.done("home")).m114.positions), ["x", "u", "y"]);
    const starters = flow
      .from("events")
      .flatMap(({ topic, payload }) => (topic === "started" ? payload.axis : []));
    assert.match(starters.join(""), /^x+u+y+$/);
    await Promise.all(["x", "u"].map((axis) => flow.done("move", { axis, position: 40 })));
    for (const [order, stateOfU] of [
      ["in-order", "standstill"],
      ["together", "homing"],
    ]) {
      const ending = flow.aborted("slow", { order });
      await untilAxisIs(flow, "x", "homing");
      assert.equal((await flow.status("u")).state, stateOfU);
      await flow.done("stop");
      await ending;
      assert.equal((await flow.status("u")).state, "standstill");
    }
  });

  it("stops the other card's move at a deploy, and keeps its events when that card opens anew", async () => {
    const events = { id: "events", type: "m114-interrupt", events: "started", axis: "u" };
    const flow = await startBoth([CRAWL, events]);
    await crawl(flow, "u");
    await flow.deploy("nodes", [SECOND, ENABLE, { ...CRAWL, name: "new" }, events]);
    await untilAxisIs(flow, "u", "standstill");
    await flow.deploy("nodes", [{ ...SECOND, axes: [U, { ...V, speed: 20 }] }, ENABLE, CRAWL, events]);
    await flow.done("enable");
    await crawl(flow, "u");
    await flow.until(() => flow.from("events").length === 2);
  });

  it("does not set one card's output for the other's event", async () => {
    const reaction = { reaction: "output", reactionChannel: 0, reactionValue: true };
    const flow = await startBoth([{ id: "events", type: "m114-interrupt", axis: "u", ...reaction }]);
    const { error } = await flow.until(() => flow.from("events", "error")[0]);
    assert.match(error.message, /u, on card "table", cannot set an output of card "bench"/);
  });

  for (const [what, changes] of [
    ["cannot open", { axes: [{ ...X, index: 7 }] }],
    ["has wrong settings", { watchdog: "never" }],
  ] as const) {
    it(`is stopped by a node whose own card ${what}`, async () => {
      const onSecond = [ENABLE, CRAWL, MACHINE].map((node) => ({ ...node, card: "second" }));
      const halt = driven("halt", "machine", ["action"]);
      const flow = await start({
        card: { ...CARD, ...changes },
        nodes: [SECOND, ...onSecond, halt, driven("stop", "stop", [], { axis: "u" })],
      });
      await flow.until(() => flow.helper.getNode("card").deployedCard.state.is === "offline");
      await flow.done("enable");
      for (const [id, action, state] of [
        ["stop", "", "idle"],
        ["halt", "hold", "idle"],
        ["halt", "stop", "stopped"],
      ]) {
        const ending = flow.aborted("crawl", { axis: "u" });
        await flow.send(id, { action });
        await ending;
        assert.equal((await machineOf(flow)).state, state);
      }
    });
  }

  it("refuses a card with the same axis name or another backend, and then starts no cycle", async () => {
    const nodes = [MACHINE, { ...STATUS, card: "second" }];
    const flow = await startBoth(nodes);
    for (const [changes, complaint] of [
      [{ axes: [{ ...U, name: "X" }] }, /both have an axis X/],
      [{ backend: "library", library: "other.dll" }, /differ in their backend or library/],
    ] as const) {
      await flow.deploy("full", [{ ...SECOND, ...changes }, ...nodes]);
      assert.match((await flow.error("status", { axis: "all" })).message, complaint);
      assert.match((await flow.error("machine", { action: "start" })).message, complaint);
    }
    await flow.deploy("full");
    await flow.online("second");
    await flow.done("enable");
    await command(flow, "start");
  });
});
