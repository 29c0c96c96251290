import assert from "node:assert/strict";
import { inspect } from "node:util";
import { onBackend, onBothBackends } from "../support/flow";
import { X } from "../support/machine";

const mnet = (id: string, fields = {}) => ({ id, type: "m114-motionnet", action: id, ...fields });
const LAMP = mnet("write", { slave: "0", port: "2", bit: "3", value: "payload", valueType: "msg" });
const CALL = {
  id: "call",
  type: "m114-call",
  function: "topic",
  functionType: "msg",
  args: "payload",
  argsType: "msg",
};
const integratorKey = "9081726354453627";

onBothBackends("m114-motionnet", (start) => {
  it("scans, watches, reads and writes, and leaves the outputs safe", async () => {
    const nodes = [
      mnet("scan"),
      mnet("watch", { slave: "0", bit: "9" }),
      mnet("read", { slave: "0", port: "1" }),
      LAMP,
    ];
    const flow = await start({ nodes, rig: { separateMnet: true } });
    assert.deepEqual(
      (await flow.done("scan")).payload.map(({ slave }) => slave),
      [0, 1, 2, 3, 4, 40],
    );
    await flow.trip(0, "slave-input", 0x0300);
    await flow.until(() => flow.from("watch").length === 2);
    assert.deepEqual(
      flow.from("watch").map(({ payload, m114 }) => [payload, m114.slave]),
      [
        [false, 0],
        [true, 0],
      ],
    );
    assert.equal((await flow.done("read")).payload, 3);
    assert.equal((await flow.done("write", { payload: "true" })).payload, "true");
    assert.equal((await flow.error("write", { payload: "" })).code, "INVALID_INPUT");
    await flow.trip(0, "slave-offline", true);
    assert.match((await flow.until(() => flow.from("watch", "error")[0])).error.message, /ring 0: slave 0/);
    await flow.trip(0, "slave-offline", false);
    if (!flow.rig)
      return assert.deepEqual((await flow.ask("simulatedOutputs", {})).slaves, { 0: 8, 2: 0, 3: 0, 4: 0 });
    assert.deepEqual(await flow.rig.card(0, "slavePorts", 0), [0, 3, 8, 0]);
    await flow.removeAll();
    await flow.until(async () => (await flow.rig.card(0, "slavePorts", 0))[2] === 0);
  });

  it("reaches the last port of a 96-point slave after each of six openings in one driver process", async () => {
    const where = { slave: "4", port: "11" };
    const nodes = [mnet("write", { ...where, value: "payload", valueType: "msg" }), mnet("read", where)];
    const flow = await start({ nodes });
    await flow.online();
    const pid = flow.driverPid();
    for (let opening = 1; opening <= 6; opening++) {
      await flow.deploy("full", nodes, { axes: [{ ...X, pulsesPerUnit: 100 + opening }] });
      await flow.done("write", { payload: opening });
      assert.equal((await flow.done("read")).payload, opening);
    }
    assert.equal(flow.driverPid(), pid);
  });
});

onBothBackends("m114-license", (start) => {
  it("makes and checks a key, and the integrator's key shows nowhere", async () => {
    const license = (id, fields = {}) => ({ id, type: "m114-license", action: id, ...fields });
    const nodes = [
      license("id"),
      license("generate"),
      license("check", { key: "payload", keyType: "msg" }),
      license("bad", { action: "generate" }),
      CALL,
    ];
    const credentials = {
      generate: { integratorKey },
      check: { integratorKey },
      bad: { integratorKey: `${integratorKey}x` },
    };
    const flow = await start({ nodes, credentials });
    assert.match((await flow.done("id")).payload, /^[\da-f]{16}$/);
    const { payload } = await flow.done("generate");
    assert.equal((await flow.done("check", { payload })).payload, true);
    assert.equal((await flow.done("check", { payload: "0".repeat(32) })).payload, false);
    assert.match((await flow.error("bad")).message, /is not 16 digits/);
    assert.match(
      (await flow.error("call", { topic: "_m114_gen_aes_key", payload: [] })).message,
      /m114-license/,
    );
    const everything = [flow.seen, flow.helper.log().args, await flow.ask("recorder", {})];
    const text = inspect(everything, { depth: null, maxArrayLength: null, maxStringLength: null });
    assert.match(text, /gen_aes_key/);
    assert.doesNotMatch(text, new RegExp([...integratorKey].join("\\W*")));
  });
});

onBothBackends("m114-call", (start) => {
  it("reads, moves and stops by name, and the axis's state follows", async () => {
    const fixed = { id: "fixed", type: "m114-call", function: "_m114_get_position", args: "0" };
    const flow = await start({
      card: { allowRawCalls: true },
      nodes: [CALL, fixed, { id: "stop", type: "m114-stop" }],
    });
    const call = (topic, ...payload) => flow.done("call", { topic, payload });
    await call("_m114_set_servo", 0, 1);
    const moved = await call("_m114_start_ta_move", "0", " 1234 ", 0, 20_000, 0.05, 0.05);
    assert.deepEqual([moved.payload.length, moved.m114.outcome], [6, "done"]);
    await flow.until(async () => (await flow.status()).state === "standstill");
    assert.equal((await flow.done("fixed")).payload, 1234);
    assert.deepEqual((await call("_m114_get_center", 0, 0, 160, 0, 100, 0)).payload, { cx: 80, cy: -60 });
    await call("_m114_tv_move", 0, 1, 0, 500, 0.1);
    assert.equal((await flow.status()).state, "continuous");
    await flow.done("stop");
    assert.equal((await call("_m114_motion_done", 0)).payload, 0);
    for (const [payload, code] of [
      [[""], "INVALID_INPUT"],
      [[null], "INVALID_INPUT"],
      [[], "INVALID_INPUT"],
      [[65_537], "OUT_OF_RANGE"],
      [[7], "LIBRARY_ERROR"],
    ]) {
      assert.equal((await flow.error("call", { topic: "_m114_get_position", payload })).code, code);
    }
  });
});

onBackend("simulator", "m114-simulate", (start) => {
  it("reads the outputs and the trigger pulses, each pulse once", async () => {
    const read = (id) => ({ id, type: "m114-simulate", action: `read-${id}` });
    const flow = await start({
      card: { allowRawCalls: true },
      nodes: [read("outputs"), read("triggers"), LAMP],
    });
    await flow.enable();
    await flow.ask("move", { axis: "y", position: 2.5 });
    await flow.ask("call", { function: "set_axis_output", args: [2, 1] });
    await flow.done("write", { payload: true });
    const { gpio, slaves, axes } = (await flow.done("outputs")).payload;
    assert.deepEqual(
      [gpio, slaves[0], axes.y.servoOn, axes.y.truePosition],
      [[false, false, true, false], 8, true, 2.5],
    );
    await flow.ask("forceTrigger", { channel: 1, widthUs: 9, level: "low" });
    const { payload, m114 } = await flow.done("triggers");
    const [{ source, channel, axis, position, widthUs, idlesHigh }] = payload;
    assert.deepEqual(
      [source, channel, axis, position, widthUs, idlesHigh, m114.lost],
      ["forced", 1, "y", 2.5, 9, true, 0],
    );
    assert.deepEqual((await flow.done("triggers")).payload, []);
  });
});
