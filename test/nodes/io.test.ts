import assert from "node:assert/strict";
import { onBackend, onBothBackends } from "../support/flow";
import { command, driven, MACHINE, machineOf, startCycle } from "../support/machine-flow";

const CARD = {
  inputs: [
    { name: "door", slave: "1", bit: "0" },
    { name: "out", slave: 1, bit: 1, follows: "pusher", after: 50 },
  ],
  outputs: [{ name: "pusher", slave: 2, bit: 3 }],
  interlocks: [{ guards: "x", needs: "door" }],
};
const RUN = driven("run", "velocity", [], { axis: "x", velocity: 5 });
const STROKE = {
  id: "stroke",
  type: "m114-io",
  action: "set",
  output: " Pusher ",
  value: "true",
  until: "out",
  timeout: "1500",
};

onBothBackends("named I/O", (start) => {
  it("sets, waits, reads and gives events by name, and a door stops an axis", async () => {
    const nodes = [
      { ...STROKE, until: "door" },
      { id: "watch", type: "m114-io", action: "watch" },
      { id: "events", type: "m114-interrupt", events: "input-off,interlock", channel: "DOOR" },
      RUN,
    ];
    const flow = await start({ card: { ...CARD, inputs: CARD.inputs.slice(0, 1) }, nodes });
    await flow.enable();
    assert.equal((await flow.error("run")).code, "INTERLOCK");
    await flow.trip(1, "slave-input", 1);
    assert.equal((await flow.done("stroke", { payload: "mine" })).payload, "mine");
    assert.equal(await flow.ask("readSlave", { slave: 2 }), 0b1000);
    await flow.done("run");
    await flow.trip(1, "slave-input", 0);
    await flow.until(async () => (await flow.status()).state === "standstill");
    assert.deepEqual(
      flow.from("events").map(({ payload }) => [payload.event, payload.channel]),
      [
        ["input-off", "door"],
        ["interlock", null],
      ],
    );
    assert.deepEqual(
      [flow.from("watch")[0].payload, flow.from("watch").at(-1).payload],
      [
        { door: false, pusher: false },
        { door: false, pusher: true },
      ],
    );
    assert.ok(flow.logOf("card").some((line) => /INTERLOCK: x may not move/.test(line)));
  });
});

onBackend("simulator", "m114-io", (start) => {
  it("refuses a condition that it cannot read, and names the right form", async () => {
    const flow = await start({
      card: CARD,
      nodes: [driven("wait", "io", ["until"], { action: "wait", timeout: 0 })],
    });
    for (const until of [
      "x < 5",
      "x <= 1,5",
      "door and out",
      "!door",
      "not x >= 1",
      "door,",
      "x >= ",
      "",
      5,
      null,
      { door: true },
    ]) {
      const { code, message } = await flow.error("wait", { until });
      assert.deepEqual(
        [code, /such as door, not gap/.test(message)],
        ["INVALID_INPUT", true],
        JSON.stringify(until),
      );
    }
    for (const until of ["NOT  door，x<=1e1", ["not door", "x >= -.5"]]) await flow.done("wait", { until });
  });

  it("times out to Catch as often as one message comes round", async () => {
    const flow = await start({
      card: CARD,
      nodes: [{ id: "wait", type: "m114-io", action: "wait", until: "door", timeout: 1 }],
    });
    let error;
    for (let round = 0; round < 12; round++) error = await flow.error("wait", { error });
    assert.equal(error.code, "TIMEOUT");
  });

  it("leaves a door and its trip in the flight record, and no trace of readings or of a blinking lamp", async () => {
    const outputs = [...CARD.outputs, { name: "lamp", slave: 2, bit: 0, shows: "idle", blink: true }];
    const flow = await start({ card: { ...CARD, outputs }, nodes: [RUN] });
    await flow.enable();
    await flow.trip(1, "slave-input", 1);
    await flow.done("run");
    await flow.trip(1, "slave-input", 0);
    await flow.until(async () => (await flow.status()).state === "standstill");
    const entries = await flow.ask("recorder", {});
    const [door, trip] = entries.filter(({ kind }) => kind === "event").slice(-2);
    assert.deepEqual([door.name, door.detail, trip.name], ["io", { door: false }, "interlock"]);
    for (const isLit of [true, false, true])
      await flow.until(
        async () => (
          await flow.ask("readIo", {}),
          (await flow.ask("readSlave", { slave: 2, bit: 0 })) === isLit
        ),
      );
    assert.equal((await flow.ask("recorder", {})).at(-1).number, entries.at(-1).number);
  });

  it("raises its alarm, and is aborted by a deploy in the hold", async () => {
    const pin = { id: "pin", type: "m114-simulate", action: "set-input", input: "out", value: "false" };
    const flow = await start({ card: CARD, nodes: [{ ...STROKE, alarm: "E412" }, MACHINE, pin] });
    await flow.done("pin");
    const stroke = flow.send("stroke", await startCycle(flow));
    await flow.until(() => flow.ask("readSlave", { slave: 2 }));
    await flow.until(async () => (await machineOf(flow)).state === "held");
    assert.deepEqual(
      (await machineOf(flow)).alarms.map(({ code, message }) => [code, message]),
      [["TIMEOUT", "E412"]],
    );
    await flow.deploy("nodes", [{ ...STROKE, alarm: "E412" }, MACHINE, { ...pin, name: "changed" }]);
    assert.deepEqual([(await stroke).output, (await stroke).msg.m114.reason], [2, "deploy"]);
    await command(flow, "reset");
    assert.equal(await flow.ask("readSlave", { slave: 2 }), 0);
  });
});

onBackend("library", "named outputs on Motionnet", (start) => {
  it("are off after a crash of the driver process, but for a clamp, which the next process reads back", async () => {
    const outputs = [...CARD.outputs, { name: "clamp", slave: 2, bit: 8, offAt: "never" }];
    const flow = await start({
      card: { outputs },
      nodes: [driven("set", "io", ["output"], { action: "set", value: true })],
    });
    for (const { name: output } of outputs) await flow.done("set", { output });
    const pid = flow.driverPid();
    process.kill(pid, "SIGKILL");
    const values = await flow.until(() => flow.ask("readIo", {}).catch(() => undefined));
    assert.notEqual(flow.driverPid(), pid);
    assert.deepEqual(
      [values, await flow.ask("readSlave", { slave: 2 })],
      [{ pusher: false, clamp: true }, 0x100],
    );
  });
});
