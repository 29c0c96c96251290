import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import helper from "node-red-node-test-helper";
import { startFlow, stopFlow, type Flow } from "../support/flow";
import { X, Y } from "../support/machine";
import { command, driven, MACHINE, machineOf, startCycle, untilMachineIs } from "../support/machine-flow";

const RECIPE = {
  points: { first: { x: 4, y: 3, z: 2.5 }, last: { x: 10, y: 3, z: 2.5 } },
  grids: { tray: { corners: ["first", "last"], count: [4] } },
  values: { depth: 2 },
};
const point = (id: string, fromMessage: string[], fixed = {}) =>
  driven(id, "point", fromMessage, { action: id, ...fixed });
const NODES = [
  {
    id: "other",
    type: "m114-card",
    name: "second",
    cardNo: 1,
    machine: "m",
    timeScale: 10,
    axes: [{ ...X, name: "z", safePosition: 1 }],
  },
  MACHINE,
  point("go", ["point"], { lift: "z" }),
  point("place", ["index"], { action: "go", point: "tray" }),
  point("teach", ["point"]),
  point("teachAxes", ["point", "axis"], { action: "teach" }),
  point("write", ["recipe", "value"]),
  point("ship", [], { action: "write", ifMissing: true, value: JSON.stringify(RECIPE), valueType: "json" }),
  point("read", [], { property: "job.recipe" }),
  point("list", []),
  point("export", [], { action: "read", format: "csv" }),
  { id: "line", type: "m114-interpolate", shape: "line", axis: "x,y", target: "新", targetType: "recipe" },
  { id: "follow", type: "m114-move", axis: "y", position: 9, after: "x" },
  point("load", ["recipe"]),
  { id: "dip", type: "m114-move", axis: "x", position: "depth", positionType: "recipe" },
  { id: "side", type: "m114-move", axis: "x", position: "Last.X", positionType: "recipe" },
];

describe("m114-point", () => {
  let flow: Flow;
  let userDir: string;
  const file = (name = "default") => join(userDir, "m114", "recipes", `${name}.json`);
  const stored = () => JSON.parse(readFileSync(file(), "utf8"));

  before(async () => {
    userDir = mkdtempSync(join(tmpdir(), "m114-point-"));
    helper.settings({ userDir });
    flow = await startFlow("simulator", { card: { machine: "m", axes: [X, Y] }, nodes: NODES });
  });
  after(async () => {
    await stopFlow();
    helper.settings({});
    rmSync(userDir, { recursive: true });
  });

  it("ships a first recipe before the card is online", async () => {
    assert.equal((await flow.done("ship")).m114.written, true);
    assert.deepEqual(stored(), { version: 1, ...RECIPE });
    await flow.online("other");
    await flow.ask("axis", { axis: ["x", "y", "z"], action: "enable" });
  });

  it("goes to a point on two cards, and through a grid", async () => {
    const { m114, payload } = await flow.done("go", { point: "FIRST", payload: "kept" });
    assert.deepEqual([m114.positions, payload], [{ x: 4, y: 3, z: 2.5 }, "kept"]);
    const places = await Promise.all([0, 1, 2, 3].map((index) => flow.done("place", { index })));
    assert.deepEqual(
      places.map(({ m114 }) => `${m114.positions.x} ${m114.last}`),
      ["4 false", "6 false", "8 false", "10 true"],
    );
    assert.equal((await flow.error("place", { index: 4 })).code, "OUT_OF_RANGE");
    assert.match((await flow.error("go", { point: "nowhere" })).message, /Recipe "default".*"nowhere"/);
  });

  it("teaches two points at once, and ships nothing over them", async () => {
    await flow.done("dip");
    await Promise.all([flow.done("teach", { point: "First" }), flow.done("teach", { point: "新" })]);
    assert.equal((await flow.done("ship")).m114.written, false);
    assert.deepEqual(stored().points, {
      first: { x: 2, y: 3, z: 2.5 },
      last: RECIPE.points.last,
      新: { x: 2, y: 3 },
    });
    await flow.done("side");
    await flow.done("teachAxes", { point: "first", axis: "x" });
    assert.deepEqual(stored().points.first, { x: 10, y: 3, z: 2.5 });
  });

  it("takes a point as a line's target, and a recipe as CSV", async () => {
    assert.deepEqual((await flow.done("line")).m114.positions, { x: 2, y: 3 });
    const { payload } = await flow.done("export");
    const before = stored();
    await flow.done("write", {
      recipe: "default",
      value: Buffer.from(payload.replace("last,10,", "last,13,")),
    });
    before.points.last.x = 13;
    assert.deepEqual(stored(), before);
  });

  it("aborts a move that follows a refused one", async () => {
    await flow.done("dip");
    await flow.error("place", { index: 9 });
    assert.equal((await flow.aborted("follow")).m114.reason, "fault");
  });

  it("keeps a cycle on the recipe of its start", async () => {
    const cycle = await startCycle(flow);
    await flow.done("write", { recipe: "default", value: { ...RECIPE, values: { depth: 5 } } });
    assert.equal((await flow.done("dip", cycle)).m114.positions.x, 2);
    assert.equal((await flow.done("read", cycle)).job.recipe.values.depth, 2);
    assert.equal((await flow.done("read")).job.recipe.values.depth, 5);
    assert.equal((await flow.error("load", { recipe: "default" })).code, "BUSY");
    await command(flow, "finish", cycle);
    assert.equal((await flow.done("dip")).m114.positions.x, 5);
    await flow.aborted("write", { ...cycle, recipe: "default", value: RECIPE });
    assert.equal(stored().values.depth, 5);
  });

  it("holds a cycle whose point is missing", async () => {
    const cycle = await startCycle(flow);
    const going = flow.aborted("go", { ...cycle, point: "nowhere" });
    await untilMachineIs(flow, "held");
    assert.match((await machineOf(flow)).alarms[0].message, /nowhere/);
    await command(flow, "stop");
    await going;
    await command(flow, "reset");
  });

  it("tells a cycle that a point taught in its hold counts from the next start", async () => {
    for (const [id, name] of [
      ["go", "later"],
      ["line", "新"],
    ]) {
      const cycle = await startCycle(flow);
      const going = flow.aborted(id, { ...cycle, point: name });
      await untilMachineIs(flow, "held");
      assert.match((await machineOf(flow)).alarms[0].message, /Teach it.*stop the machine/);
      await command(flow, "stop");
      await going;
      await command(flow, "reset");
    }
  });

  it("names the point that has a renamed axis, and lets a teach mend it", async () => {
    const points = { old: { feed: 1, y: 2 } };
    await flow.done("write", { recipe: "default", value: { points } });
    for (const id of ["go", "teach"])
      assert.match((await flow.error(id, { point: "old" })).message, /"default": "old" .*axis "feed"/);
    // Without its coordinate, the point would leave that axis wherever it stands.
    await flow.done("teachAxes", { point: "old", axis: "y" });
    assert.equal(stored().points.old.feed, 1);
    const { positions } = (await flow.done("teachAxes", { point: "old", axis: "x,y" })).m114;
    assert.deepEqual(stored().points.old, positions);
    await flow.done("go", { point: "old" });
  });

  it("loads another recipe, and takes up an edit by hand", async () => {
    assert.match((await flow.error("load", { recipe: "B" })).message, /no recipe "B"/);
    writeFileSync(file("b"), '{"values": {"depth": 7}}');
    await flow.done("load", { recipe: "B" });
    const { payload, m114 } = await flow.done("list");
    assert.deepEqual([payload, m114.recipe], [["b", "default"], "b"]);
    assert.equal((await flow.done("dip")).m114.positions.x, 7);
    writeFileSync(file("b"), '{"values": {"depth": 8}}');
    assert.equal((await flow.done("dip")).m114.positions.x, 8);
  });

  it("names the place in a broken file, starts no cycle on it, and leaves it alone", async () => {
    const broken = '{"values":\n  {"depth": 8,}}';
    writeFileSync(file("b"), broken);
    for (const id of ["dip", "read", "ship", "teach", "write", "machine"]) {
      const error = await flow.error(id, { point: "p", recipe: "b", value: RECIPE, action: "start" });
      assert.match(error.message, /b\.json: .*line 2, column 15/, id);
    }
    assert.equal(readFileSync(file("b"), "utf8"), broken);
  });
});
