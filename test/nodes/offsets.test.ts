import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import helper from "node-red-node-test-helper";
import { startFlow, stopFlow, type Flow } from "../support/flow";
import { X, Y, Z } from "../support/machine";
import { command, crawl, CRAWL, driven, MACHINE, MOVE, startCycle } from "../support/machine-flow";

const path = (id: string, fromMessage: string[], fixed = {}) =>
  driven(id, "path", fromMessage, { action: id, ...fixed });
const GCODE = { format: "gcode", action: "run" };
const NODES = [
  MACHINE,
  MOVE,
  CRAWL,
  { id: "stop", type: "m114-stop" },
  path("run", ["program"], GCODE),
  path("pinned", ["program"], { ...GCODE, origin: '{"x": 1}', toolLengths: '{"1": 2}' }),
  path("later", ["program", "startLine"], GCODE),
  path("check", ["program"], { ...GCODE, action: "check" }),
  { id: "alarm", type: "m114-simulate", signal: "alarm", axis: "x", value: "true" },
  path("resume", []),
  path("set-offset", ["workOffset", "position"]),
  path("touch-off", ["position", "tool"]),
  path("touch-one", ["axis", "position"], { action: "touch-off", tool: 1 }),
  path("probed", ["position", "latched"], { action: "touch-off", workOffset: "G56" }),
  path("set-tool", ["tool", "toolLength"]),
  path("measure-tool", ["tool"], { reference: "G54", height: 0.5 }),
  path("setter", ["tool", "latched"], { action: "measure-tool", height: -1 }),
  path("read-offsets", []),
];
// Y is in centimetres, so that each way between the store and a program has to convert.
const AXES = [
  { ...X, min: -50, max: 20_000 },
  { ...Y, unit: "cm" },
  { ...Z, safePosition: 9 },
];

describe("m114-path: work offsets and tool lengths", () => {
  let flow: Flow;
  let userDir: string;
  const file = () => join(userDir, "m114", "offsets.json");
  const stored = () => JSON.parse(readFileSync(file(), "utf8")).machines["card 0"];
  const run = async (program, id = "run", msg = {}) =>
    (await flow.done(id, { program, ...msg })).m114.positions;
  const codes = (id) => flow.from(id, 3).filter(({ topic }) => topic === "code");
  async function waitingAtM0(program) {
    const before = codes("run").length;
    const ending = flow.send("run", { program });
    await flow.until(() => codes("run").length > before);
    return { ending };
  }

  before(async () => {
    userDir = mkdtempSync(join(tmpdir(), "m114-offsets-"));
    helper.settings({ userDir });
    flow = await startFlow("simulator", { card: { axes: AXES, blending: false }, nodes: NODES });
    await flow.enable();
  });
  beforeEach(() => rmSync(file(), { force: true }));
  after(async () => {
    await stopFlow();
    helper.settings({});
    rmSync(userDir, { recursive: true });
  });

  it("uses what a flow has set at once, and lets the node's own values win", async () => {
    void flow.done("set-offset", { workOffset: "g54", position: { X: 4, y: 0.5 } });
    void flow.done("set-offset", { workOffset: "G54", position: { z: -3 } });
    void flow.done("set-tool", { tool: 1, toolLength: 5 });
    const program = "G43 H1 G0 X1 Y1 Z1";
    assert.deepEqual(await run(program), { x: 5, y: 0.6, z: 3 });
    assert.deepEqual(await run(program, "pinned"), { x: 2, y: 0.6, z: 0 });
    const expected = { workOffsets: { G54: { x: 4, y: 0.5, z: -3 } }, toolLengths: { 1: 5 } };
    assert.deepEqual([(await flow.done("read-offsets")).payload, stored()], [expected, expected]);
  });

  it("touches off with one tool, so that another tool's tip goes to the same place", async () => {
    await run("G53 G0 X3 Y2 Z4");
    assert.equal((await flow.done("setter", { tool: 1, latched: 1.5 })).m114.length, 2.5);
    const { m114 } = await flow.done("touch-off", { position: { x: 1, z: 0 }, tool: 1 });
    assert.deepEqual(m114.origin, { x: 2, z: 1.5 });
    // Tool 2 is 2 mm longer, and stands on a gauge of 0.5 mm.
    await run("G53 G0 Z6.5");
    assert.equal((await flow.done("measure-tool", { tool: 2 })).m114.length, 4.5);
    assert.deepEqual(await run("G43 H1 G0 X1 Z0"), { x: 3, z: 4 });
    assert.deepEqual(await run("G43 H2 G0 Z0"), { z: 6 });
    assert.deepEqual((await flow.done("probed", { position: { y: -0.1 }, latched: 0.3 })).m114.origin, {
      y: 0.4,
    });
  });

  it("takes the tool's length off Z, and off no other axis, where only one axis is named", async () => {
    await run("G53 G0 X3 Z4");
    await flow.done("set-tool", { tool: 1, toolLength: 2.5 });
    for (const axis of ["x", "z"]) await flow.done("touch-one", { axis, position: { [axis]: 0 } });
    assert.deepEqual(stored().workOffsets, { G54: { x: 3, z: 1.5 } });
  });

  it("refuses to touch off in motion, or with what it does not know", async () => {
    const { ending } = await crawl(flow, "x");
    assert.equal((await flow.error("touch-off", { position: [0], tool: 0 })).code, "BUSY");
    await flow.done("stop");
    await ending;
    for (const [id, msg, cause] of [
      ["touch-off", { position: { w: 0 }, tool: 0 }, /no axis for "w"/],
      ["touch-off", { position: { z: 0 }, tool: 7 }, /Tool 7 has no stored length/],
      ["probed", { position: [0, 0], latched: 1 }, /one axis/],
      ["set-tool", { tool: 0, toolLength: 1 }, /from 1 up/],
    ])
      assert.match((await flow.error(id, msg)).message, cause);
    assert.throws(stored, { code: "ENOENT" });
  });

  it("stores a G10 only when the program gets there, and never in a check", async () => {
    const program = "G10 L2 P2 X3 Y4\nM0\nG10 L2 P3 X5";
    assert.equal((await flow.done("check", { program })).m114.fault, null);
    await flow.error("run", { program: `${program}\nG41` });
    assert.throws(stored, { code: "ENOENT" });
    const { ending } = await waitingAtM0(program);
    await flow.done("stop");
    await ending;
    assert.deepEqual((await flow.done("read-offsets")).payload.workOffsets, { G55: { x: 3, y: 0.4 } });
  });

  it("gives a queued program the offsets of the one before it", async () => {
    const many = Array.from({ length: 30 }, (_, at) => `G10 L2 P2 X${at / 10}`).join("\n");
    const [, second] = await Promise.all([run(many), run("G55 G0 X0")]);
    assert.deepEqual([second, stored().workOffsets], [{ x: 2.9 }, { G55: { x: 2.9 } }]);
  });

  it("does not move a soft limit with an offset", async () => {
    await flow.done("set-offset", { workOffset: "G54", position: [-45] });
    assert.match(
      (await flow.error("run", { program: "G0 X-10" })).message,
      /-55 mm is beyond the soft limit/,
    );
  });

  it("keeps a running program and a cycle from others' changes, but not a cycle from its own", async () => {
    const set = (x, msg = {}) => flow.done("set-offset", { workOffset: "G54", position: { x }, ...msg });
    await set(1);
    const { ending } = await waitingAtM0("M0\nG0 X0");
    await set(2);
    await flow.done("resume");
    await ending;
    assert.equal((await flow.status("x")).position, 1);
    const cycle = await startCycle(flow);
    await set(3);
    assert.deepEqual(await run("G0 X0", "run", cycle), { x: 2 });
    await set(4, cycle);
    assert.deepEqual(await run("G0 X0", "run", cycle), { x: 4 });
    await command(flow, "finish", cycle);
  });

  it("names a broken file, runs no G-code on it, and never overwrites it", async () => {
    await flow.done("set-tool", { tool: 1, toolLength: 1 });
    for (const [text, cause] of [
      ['{"machines": {', /line 1/],
      ['{"machines": {"card 0": {"workOffsets": {"G45": {"x": 1}}}}}', /"G45"/],
      ['{"machines": {"card 0": {"workOffset": {}}}}', /"workOffset"/],
      ['{"machines": {"card 0": {"toolLengths": {"1": "1,5"}}}}', /toolLengths\.1/],
    ]) {
      writeFileSync(file(), text);
      for (const id of ["run", "set-tool", "read-offsets"]) {
        const { message } = await flow.error(id, { program: "G0 X0", tool: 1, toolLength: 2 });
        assert.ok(message.includes(file()), message);
        assert.match(message, cause);
      }
      assert.equal(readFileSync(file(), "utf8"), text);
    }
  });

  it("reports warnings in a check, and logs them in a run", async () => {
    const { warnings } = (await flow.done("check", { program: "G21\nG4 P500" })).m114;
    assert.deepEqual(
      warnings.map(({ line }) => line),
      [2],
    );
    await run("G57 G0 X0");
    assert.match(flow.logOf("run").join(), /Line 1: G57 is not set/);
  });

  it("tells the line of an aborted path, and the start line of one that had not begun", async () => {
    const before = codes("run").length;
    const first = flow.aborted("run", { program: "G21\nG0 X1\nM0\nX2" });
    await flow.until(() => codes("run").length > before);
    const second = flow.aborted("later", { program: "G0 X1\nX2\nX3", startLine: 2 });
    await flow.status();
    await flow.done("stop");
    assert.deepEqual([(await first).m114.line, (await second).m114.line], [3, 2]);
  });

  it("starts from a line by way of Z's safe position", async () => {
    await run("G53 G0 X0 Z0");
    const before = codes("later").length;
    const ending = run("T1 M6\nG0 X2 Z1\nG1 Z-1 F600\nX3", "later", { startLine: 4 });
    await flow.until(() => codes("later").length > before);
    assert.deepEqual([(await flow.status("x")).position, (await flow.status("z")).position], [0, 9]);
    await flow.done("resume");
    assert.deepEqual(await ending, { x: 3, z: -1 });
  });

  it("cuts with a tool that is measured at its M6, once the path is started from that line", async () => {
    for (const tool of [1, 2]) await flow.done("set-tool", { tool, toolLength: 1 });
    const program = "G43 H1 G0 X1 Z2\nT2 M6\nG0 X2\nG43 Z0";
    const { ending } = await waitingAtM0(program);
    assert.match((await flow.error("measure-tool", { tool: 2 })).message, /start it from its line/);
    assert.doesNotMatch(flow.logOf("set-tool").join(), /keeps the old one/);
    await flow.done("set-tool", { tool: 2, toolLength: 3 });
    assert.match(flow.logOf("set-tool").join(), /keeps the old one/);
    await flow.done("stop");
    await ending;
    const startLine = flow.from("run", 2).at(-1).m114.line;
    await run("G53 G0 Z6.5");
    await flow.done("measure-tool", { tool: 2 });
    assert.doesNotMatch(flow.logOf("measure-tool").join(), /keeps the old one/);
    const before = codes("later").length;
    const rest = run(program, "later", { startLine });
    await flow.until(() => codes("later").length > before);
    assert.deepEqual([codes("later").at(-1).payload.t, (await flow.status("z")).position], [2, 9]);
    await flow.done("resume");
    assert.deepEqual(await rest, { x: 2, z: 6 });
  });

  it("tells the line of a path that fails on its way, apart from a faulty line", async () => {
    assert.deepEqual((await flow.error("run", { program: "G21\nG41" })).cause, { line: 2 });
    const before = flow.from("run", 3).length;
    const failure = flow.error("run", { program: "G0 X0\n\nG1 X10000 F60\nX0" });
    await flow.until(() =>
      flow
        .from("run", 3)
        .slice(before)
        .some(({ payload }) => payload.line === 3),
    );
    await flow.done("alarm");
    const { code, message, cause } = await failure;
    assert.deepEqual([code, cause], ["DRIVE_ALARM", { line: 3, started: true }]);
    assert.match(message, /x: .* The path had come to line 3\.$/);
  });
});
