import assert from "node:assert/strict";
import { onBackend, onBothBackends } from "../support/flow";
import { X } from "../support/machine";

const SENSOR = { id: "sensor", type: "m114-interrupt", events: ["input-on"], channel: "1" };
const CRAWL = { id: "crawl", type: "m114-move", axis: "x", position: "1000", speed: "5" };
const GPIO = { type: "m114-gpio", channel: "1" };
const TRAIN = { ...GPIO, id: "train", action: "pulse", onTimeUs: "100", offTimeUs: "400" };

const eventsOf = (flow, id: string) => flow.from(id).map(({ payload }) => payload);
const namesOf = (flow, id: string) => eventsOf(flow, id).map(({ event }) => event);
const block = (milliseconds: number) =>
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

/** An answer from the card shows that it has the subscriptions, which were sent before the question. */
async function subscribed(flow) {
  await flow.online();
  await flow.status();
}

onBothBackends("the interrupt node", (start) => {
  for (const [model, source] of [
    ["PCE-M114GM", "interrupt"],
    ["PCI-M114GH", "scan"],
  ]) {
    it(`sends events and stops an axis on a ${model}`, async () => {
      const motion = {
        id: "motion",
        type: "m114-interrupt",
        axis: "x",
        events: "Started, stopped,slow-down",
      };
      const flow = await start({ card: { model }, nodes: [motion, { ...SENSOR, reaction: "stop" }, CRAWL] });
      await flow.enable();
      const move = flow.aborted("crawl");
      await flow.until(() => flow.from("motion").length === 1);
      await flow.trip(1, "input", true);
      const { m114 } = await move;
      await flow.trip(0, "slow-down", true);
      await flow.until(() => flow.from("motion").length === 3);
      const [, stopped, slowDown] = eventsOf(flow, "motion");
      assert.deepEqual(namesOf(flow, "motion"), ["started", "stopped", "slow-down"]);
      assert.deepEqual([m114.reason, stopped.position], ["stopped", m114.positions.x]);
      // Through the library, the level may be read just after the edge, and its interrupt just before.
      if (!flow.rig || source === "scan") assert.equal(slowDown.source, source);
      const [{ topic, payload }] = flow.from("sensor");
      assert.deepEqual([topic, payload.channel, payload.axis], ["input-on", 1, null]);
    });
  }

  it("gives one message after repeated deploys, and again after the driver process died", async () => {
    const link = { id: "link", type: "m114-interrupt", events: ["online", "offline"] };
    const home = { id: "home", type: "m114-interrupt", events: ["home-switch"] };
    const flow = await start({ nodes: [SENSOR, home, link] });
    await subscribed(flow);
    for (let round = 0; round < 51; round++) {
      const renamed = [SENSOR, home, link].map((node) => ({ ...node, name: `round ${round}` }));
      await flow.deploy((["full", "flows", "nodes"] as const)[round % 3], renamed);
    }
    const trip = async (channel: number, axis: number, count: number) => {
      await subscribed(flow);
      await flow.trip(channel, "input", true);
      await flow.trip(axis, "home", true);
      await flow.until(() => flow.from("home").length >= count);
      await flow.trip(channel, "input", false);
      await flow.status();
      assert.deepEqual([flow.from("sensor").length, flow.from("home").length], [count, count]);
    };
    await trip(1, 0, 1);
    const before = flow.from("link").length;
    process.kill(flow.driverPid(), "SIGKILL");
    await flow.until(() => flow.from("link").length === before + 2);
    assert.deepEqual(namesOf(flow, "link").slice(before), ["offline", "online"]);
    await trip(1, 1, 2);
  });
});

onBackend("simulator", "the interrupt node", (start) => {
  it("loses no 5 ms pulse, and reacts, while Node-RED is blocked", async () => {
    // The home switch of this ring is 0.25 mm wide, and comes round every 40 ms.
    const card = { axes: [{ ...X, ringLength: 2 }], model: "PCI-M114GH", timeScale: 1 };
    const lamp = { reaction: "output", reactionChannel: "2", reactionValue: "true" };
    const home = { id: "home", type: "m114-interrupt", events: ["home-switch"], ...lamp };
    const flow = await start({ card, nodes: [home] });
    await flow.enable();
    const turns = flow.ask("move", { axis: "x", mode: "relative", position: 16 });
    block(500);
    const freed = Date.now();
    await turns;
    await flow.until(() => flow.from("home").length >= 8);
    const times = eventsOf(flow, "home").map(({ time }) => time);
    assert.deepEqual([times.length, times], [8, times.toSorted()]);
    assert.ok(times[0] < freed);
    assert.equal(await flow.ask("readGpio", { action: "read-output", channel: 2 }), true);
  });

  it("reacts again once Node-RED is back from a silence that made the outputs safe", async () => {
    const lamp = { reaction: "output", reactionChannel: "2", reactionValue: "true" };
    const flow = await start({ card: { watchdog: 200 }, nodes: [{ ...SENSOR, ...lamp }] });
    const isLit = () => flow.ask("readGpio", { action: "read-output", channel: 2 });
    await subscribed(flow);
    await flow.ask("setGpio", { action: "write", channel: 2, value: true });
    await flow.until(() => (block(400), flow.logOf("card").some((line) => /was silent/.test(line))));
    assert.equal(await isLit(), false);
    await flow.trip(1, "input", true);
    await flow.until(isLit);
  });

  it("tells Catch what it cannot watch", async () => {
    const nodes = [
      SENSOR,
      { ...SENSOR, id: "zero", channel: "0" },
      { ...SENSOR, id: "typo", events: "stoped" },
    ];
    const flow = await start({ card: { model: "PCE-M114" }, nodes });
    for (const [id, reason] of Object.entries({
      sensor: /has no GPIO/,
      zero: /emergency input/,
      typo: /"stoped"/,
    })) {
      assert.match((await flow.until(() => flow.from(id, "error")[0])).error.message, reason);
    }
  });
});

onBothBackends("the gpio node", (start) => {
  it("reads, writes, toggles and pulses", async () => {
    const nodes = [
      ...["read", "read-output", "toggle", "stop-pulse", "pulse-count"].map((id) => ({
        ...GPIO,
        id,
        action: id,
      })),
      { ...GPIO, id: "write", action: "write", value: "payload", valueType: "msg" },
      { ...TRAIN, count: "payload", countType: "msg" },
      { ...TRAIN, id: "blank", count: "" },
    ];
    const flow = await start({ nodes });
    await flow.online();
    await flow.trip(1, "input", true);
    assert.equal((await flow.done("read")).payload, true);
    assert.equal((await flow.done("write", { payload: "on" })).payload, "on");
    assert.equal((await flow.done("read-output")).payload, true);
    assert.equal((await flow.done("toggle")).m114.value, false);
    await flow.done("train", { payload: 25 });
    assert.equal((await flow.done("pulse-count")).payload, 25);
    const long = flow.aborted("train", { payload: 65_535 });
    await flow.done("stop-pulse");
    assert.equal((await long).m114.reason, "stopped");
    assert.match((await flow.error("blank")).message, /count is empty/);
    assert.equal((await flow.error("train", { payload: 0 })).code, "OUT_OF_RANGE");
    assert.equal((await flow.error("write", { payload: "" })).code, "INVALID_INPUT");
  });
});

onBackend("library", "the gpio node", (start) => {
  it("leaves no train running after a deploy or a crash, and the outputs safe", async () => {
    const endless = { ...TRAIN, train: "endless" };
    const flow = await start({ card: { safeOutput3: "on" }, nodes: [endless] });
    const outputCalls = async () =>
      (await flow.rig.calls()).flatMap(({ name, inputs }) =>
        /axis_output/.test(name) ? `${name} ${inputs}` : [],
      );
    await flow.online();
    flow.rig.clearCalls();
    await flow.done("train");
    await flow.deploy("nodes", [{ ...endless, name: "changed" }]);
    await flow.status();
    assert.deepEqual(await outputCalls(), [
      "start_axis_output 0,1,100,400,0",
      "stop_axis_output 0,1",
      "set_axis_output 0,1,0",
    ]);
    await flow.done("train");
    await flow.ask("setGpio", { action: "write", channel: 3, value: false });
    flow.rig.clearCalls();
    process.kill(flow.driverPid(), "SIGKILL");
    await flow.until(() => flow.rig.card(0, "gpioOutput", 3));
    assert.ok((await outputCalls()).includes("stop_axis_output 0,1"));
  });
});

onBothBackends("the latch node", (start) => {
  it("starts the move when armed, stops it at the probe, and gives the touch", async () => {
    const latch = { type: "m114-latch", axis: "x" };
    const nodes = [
      { ...latch, id: "probe", action: "capture", stop: "ramp", wires: [[], [], ["crawl"]] },
      { ...latch, id: "wait", action: "capture", timeout: "20" },
      { ...latch, id: "read", counter: "command" },
      { ...CRAWL, speed: "50" },
    ];
    const flow = await start({ nodes });
    await flow.enable();
    await flow.trip(0, "latch-at", 1234);
    const { payload, m114, tool } = await flow.done("probe", { tool: 4 });
    assert.deepEqual([payload, tool, m114.outcome], [12.34, 4, "done"]);
    assert.ok(m114.positions.x > 12.34);
    assert.equal((await flow.until(() => flow.from("crawl", 2)[0])).m114.reason, "stopped");
    assert.equal((await flow.done("read")).payload, 12.34);
    assert.equal((await flow.error("wait")).code, "TIMEOUT");
    assert.equal((await flow.error("probe")).code, "BUSY");
    assert.equal(flow.from("probe", 3).length, 1);
  });
});

onBackend("simulator", "the latch node", (start) => {
  it("stops a probing move that reached the card after the capture had ended", async () => {
    const probe = { id: "probe", type: "m114-latch", axis: "x", action: "capture", stop: "ramp" };
    const flow = await start({
      nodes: [{ ...probe, timeout: "1000000", wires: [[], [], ["crawl"]] }, CRAWL],
    });
    await flow.enable();
    const crawl = flow.helper.getNode("crawl");
    const receive = crawl.receive.bind(crawl);
    crawl.receive = (msg) => {
      void flow.trip(0, "latch", true);
      receive(msg);
    };
    await flow.done("probe");
    assert.equal((await flow.until(() => flow.from("crawl", 2)[0])).m114.reason, "stopped");
    assert.equal((await flow.status()).state, "standstill");
  });
});
