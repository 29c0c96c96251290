import assert from "node:assert/strict";
import { FED_IN_TIME, onBackend, onBothBackends } from "../support/flow";
import { X, Y, Z } from "../support/machine";

const PATH = { id: "path", type: "m114-path", program: "payload", programType: "msg", progressInterval: "1" };
const GCODE = { ...PATH, id: "gcode", format: "gcode" };
const CHECK = { ...GCODE, id: "check", action: "check" };
const PAUSE = { id: "pause", type: "m114-path", action: "pause" };
const RESUME = { id: "resume", type: "m114-path", action: "resume" };
const STOP = { id: "stop", type: "m114-stop" };

const onTopic = (flow, id: string, wanted: string) =>
  flow.from(id, 3).flatMap(({ topic, payload }) => (topic === wanted ? [payload] : []));
const zigzag = (lines: number) => `G1 F600\n${"X1 Y1\nX0 Y0\n".repeat(lines / 2)}`;

onBothBackends("m114-path", (start) => {
  it("blends a list of segments through the card's queue", async () => {
    const flow = await start({ card: FED_IN_TIME, nodes: [{ ...PATH, tolerance: "0.5" }] });
    await flow.enable();
    flow.rig?.clearCalls();
    const payload = [
      { target: [8, 0], speed: 20 },
      { shape: "arc", target: { x: 13, y: 5 }, radius: "5", direction: " CCW ", speed: 19 },
      { mode: "relative", target: [0, 8], speed: 20 },
    ];
    const done = await flow.done("path", { payload, job: 7 });
    assert.deepEqual([done.m114.positions, done.payload, done.job], [{ x: 13, y: 13 }, payload, 7]);
    const progress = onTopic(flow, "path", "progress");
    assert.deepEqual(progress.at(-1), { line: 3, fraction: 1, positions: { x: 13, y: 13 } });
    if (!flow.rig) return;
    const starts = (await flow.rig.calls()).filter(({ name }) => name.startsWith("start"));
    // Each line is two moves, so that its speed can rise and fall, and the arc is two chords.
    assert.deepEqual(
      starts.map(({ name, inputs }) => [name, ...inputs.slice(1, 4)]),
      [
        [400, 0],
        [400, 0],
        [354, 146],
        [146, 354],
        [0, 400],
        [0, 400],
      ].map((way) => ["start_tr_line2", [0, 1], ...way]),
    );
    assert.equal(await flow.rig.card(0, "abruptStops"), 0);
  });

  it("runs G-code from a Buffer with its origin and tool, and waits at M6 for another node's resume", async () => {
    const settings = { origin: '{"x": 10, "z": 1}', toolLengths: '{"2": 4}' };
    const flow = await start({
      card: { ...FED_IN_TIME, axes: [X, Y, Z], blending: false },
      nodes: [{ ...GCODE, ...settings, tolerance: "0.5" }, RESUME],
    });
    await flow.enable();
    const program = "\ufeffG0 X1\r\nT2 M6\r\nG43 S900 M3\r\nG1 Z1 F1200\r\nG2 X5 I2\r\nM30\r\n";
    const path = flow.done("gcode", { payload: Buffer.from(program, "utf16le") });
    await flow.until(() => onTopic(flow, "gcode", "code").length > 0);
    assert.deepEqual([(await flow.status("x")).position, (await flow.status("z")).position], [11, 0]);
    await flow.done("resume");
    assert.deepEqual((await path).m114.positions, { x: 15, y: 0, z: 6 });
    assert.deepEqual(onTopic(flow, "gcode", "code"), [
      { line: 2, m: 6, t: 2, waiting: true },
      { line: 3, m: 3, s: 900, waiting: false },
      { line: 6, m: 30, waiting: false },
    ]);
  });

  it("switches outputs and sends S words on its way, at a feed that it has lowered", async () => {
    const outputs = [
      { name: "laser", channel: 0 },
      { name: "air", channel: 1 },
    ];
    const settings = { outputMap: '{"M4": "laser", "P1": "air"}', sWords: "moving", overspeed: "limit" };
    const read = { id: "read", type: "m114-io", action: "read" };
    const flow = await start({
      card: { ...FED_IN_TIME, outputs },
      nodes: [{ ...GCODE, ...settings }, { ...GCODE, id: "saved" }, PATH, read, STOP],
    });
    await flow.enable();
    const levels = async () => (await flow.done("read")).payload;
    const payload = "M4\nG1 X1 F60000 S10\nM62 P1\nX2 S20\nX3000 F600 S30";
    assert.equal((await flow.error("saved", { payload })).code, "OUT_OF_RANGE");
    const path = flow.aborted("gcode", { payload });
    await flow.until(() => onTopic(flow, "gcode", "code").length === 4);
    assert.deepEqual(
      onTopic(flow, "gcode", "code").map(({ m, s }) => m ?? s),
      [4, 10, 20, 30],
    );
    assert.deepEqual(await levels(), { laser: true, air: true });
    await flow.done("stop");
    await path;
    assert.deepEqual(await levels(), { laser: false, air: false });
    assert.equal(flow.logOf("gcode").filter((text) => /line 2: .*lowered to 200/i.test(text)).length, 1);

    await flow.done("path", { payload: [{ shape: "output", output: "air", value: "on" }] });
    assert.deepEqual(await levels(), { laser: false, air: true });
    assert.match(
      (await flow.error("path", { payload: [{ shape: "output", output: "air" }] })).message,
      /value/,
    );
  });

  it("takes pause and resume on the node that runs the path, and a stop ends it", async () => {
    const node = { ...GCODE, action: "topic", actionType: "msg" };
    const flow = await start({ card: { blending: false }, nodes: [node, STOP] });
    await flow.enable();
    const path = flow.aborted("gcode", { topic: "run", payload: "G1 X3000 Y4000 F300" });
    await flow.until(async () => (await flow.status()).position > 0);
    const { x, y } = (await flow.done("gcode", { topic: "pause" })).m114.positions;
    assert.ok(Math.abs(y - (x * 4) / 3) <= 0.02);
    const { position, state, speed } = await flow.status();
    assert.deepEqual([position, state, speed], [x, "synchronized", 0]);
    await flow.done("gcode", { topic: "resume" });
    await flow.until(async () => (await flow.status()).position > x);
    await flow.done("stop");
    assert.equal((await path).m114.reason, "stopped");
  });
});

onBackend("simulator", "m114-path's programs", (start) => {
  it("are checked without moving, up to their first fault", async () => {
    const flow = await start({ card: { axes: [{ ...X, max: 25 }, Y] }, nodes: [CHECK] });
    await flow.enable();
    const check = async (payload: string) => (await flow.done("check", { payload })).m114;
    const sound = await check("G1 X20 F600\nY-10");
    assert.deepEqual(
      [sound.fault, sound.length, sound.bounds],
      [null, 30, { x: { min: 0, max: 20 }, y: { min: -10, max: 0 } }],
    );
    const { fault } = await check("G1 X20 F600\nX30\nG41");
    assert.deepEqual([fault.code, fault.line], ["SOFT_LIMIT", 2]);
    const unreadable = await check("G1 X20 F600\nX1,5");
    assert.deepEqual(
      [unreadable.fault.code, unreadable.fault.line, unreadable.length],
      ["INVALID_INPUT", 2, 20],
    );
    assert.equal((await flow.status()).position, 0);
  });

  it("are refused with their line before anything moves", async () => {
    const flow = await start({ nodes: [PATH, GCODE, { ...GCODE, id: "listed", axis: "x,y" }] });
    await flow.enable();
    const first = { target: [1, 1] };
    for (const [id, payload, text] of [
      ["gcode", "G1 X1 F600\nG81 X2", /^Line 2: /],
      ["listed", `${zigzag(4000)}G81 X2`, /^Line 4002: /],
      ["gcode", "G1 X1 F600\nZ1", /^Line 2: .*Z axis/],
      ["gcode", "G1 X1 F60000", /^Line 1: x: 1000 mm\/s is above the top speed/],
      ["gcode", "\n".repeat(2_000_001), /more than 2000000 lines/],
      ["gcode", [first], /format is gcode/],
      ["gcode", 1766000000000, /program/],
      ["path", "G1 X1 F600", /choose the format gcode/],
      ["path", [], /program/],
      ["path", new Array(2_000_001), /more than 2000000 segments/],
      ["path", [first, null], /^Segment 2: /],
      ["path", [first, { target: [1, "1,5"] }], /^Segment 2: target/],
      ["path", [first, { target: [1, 2], sped: 5 }], /^Segment 2: "sped"/],
      ["path", [first, { target: [1, 2], speed: "" }], /^Segment 2: speed/],
      ["path", [first, { target: [1, 2], center: [1, 1] }], /^Segment 2: "center"/],
      ["path", [first, { shape: "arc", target: [3, 1], radius: 1 }], /^Segment 2: direction/],
      ["path", [first, { target: { q: 1 } }], /^Segment 2: .*"q"/],
      ["path", [first, { target: [1, 2, 3] }], /^Segment 2: .*3 values/],
      ["path", [first, { shape: "dwell" }], /^Segment 2: duration/],
    ] as const) {
      assert.match((await flow.error(id, { payload })).message.replace(/^Error: /, ""), text);
    }
    const { position, state } = await flow.status();
    assert.deepEqual([position, state], [0, "standstill"]);
  });

  it("start where the one before them ends, in the order of their messages", async () => {
    const flow = await start({ nodes: [GCODE] });
    await flow.enable();
    const padding = "(a comment)\n".repeat(50_000);
    const ends = await Promise.all(
      [`${padding}G0 X5 Y1`, "G91 G0 X2 Y0", "G2 X9 I1 F600"].map((payload) =>
        flow.done("gcode", { payload }),
      ),
    );
    assert.deepEqual(
      ends.map(({ m114 }) => m114.positions),
      [5, 7, 9].map((x) => ({ x, y: 1 })),
    );
  });

  it("leave the axes that they do not use to other commands", async () => {
    const move = { id: "move", type: "m114-move", axis: "z", position: "3" };
    const flow = await start({ card: { axes: [X, Y, Z] }, nodes: [PATH, move, RESUME] });
    await flow.enable();
    const payload = '[{"target": [1, 1]}, {"shape": "code", "m": 8, "waiting": true}, {"target": {"y": 2}}]';
    const path = flow.done("path", { payload });
    await flow.until(() => onTopic(flow, "path", "code").length > 0);
    await flow.done("move");
    await flow.done("resume");
    assert.deepEqual((await path).m114.positions, { x: 1, y: 2 });
  });

  it("are cancelled by a stop, and held by a pause, while they are read or loaded", async () => {
    const flow = await start({ nodes: [GCODE, STOP, PAUSE] });
    await flow.enable();
    const payload = zigzag(200_000);
    const read = flow.aborted("gcode", { payload });
    await flow.done("stop");
    assert.equal((await read).m114.reason, "stopped");

    const loaded = flow.aborted("gcode", { payload });
    await flow.until(async () => (await flow.status()).state === "synchronized");
    await flow.done("stop");
    assert.equal((await loaded).m114.reason, "stopped");

    void flow.send("gcode", { payload: zigzag(30_000) });
    await flow.done("pause");
    await flow.until(() => onTopic(flow, "gcode", "progress").length > 0);
    assert.deepEqual(onTopic(flow, "gcode", "progress"), [
      { line: 2, fraction: 0, positions: { x: 0, y: 0 } },
    ]);
  });

  it("end with a deploy while they load, and the card works on", async () => {
    const flow = await start({ nodes: [GCODE] });
    await flow.enable();
    void flow.send("gcode", { payload: zigzag(200_000) });
    await flow.until(async () => (await flow.status()).state === "synchronized");
    await flow.deploy("nodes", [{ ...GCODE, name: "changed" }]);
    assert.deepEqual((await flow.done("gcode", { payload: "G91 G0 X2" })).m114.positions, { x: 2 });
  });
});
