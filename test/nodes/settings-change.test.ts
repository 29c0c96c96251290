// A deploy of new settings, while the card stays open.
import assert from "node:assert/strict";
import { onBackend, onBothBackends, type Flow } from "../support/flow";
import { X, Y } from "../support/machine";
import { command, crawl, CRAWL, driven, MACHINE, machineOf, MOVE, startCycle } from "../support/machine-flow";

const [HX, HY] = [X, Y].map((axis) => ({ ...axis, requireHoming: true, min: -1, max: 30 }));
const HOME = { id: "home", type: "m114-home", axis: "all", order: "together" };
const SET = driven("set", "io", ["output", "value"], { action: "set" });
const READ = { id: "read", type: "m114-io", action: "read" };
const EVENTS = { id: "events", type: "m114-interrupt", events: "online,offline,input-on" };
const NODES = [
  HOME,
  MOVE,
  SET,
  READ,
  MACHINE,
  EVENTS,
  { id: "gpio", type: "m114-gpio", action: "write", channel: 0, value: true },
];
const TABLES = {
  inputs: [{ name: "ready", keep: true }],
  outputs: [
    { name: "clamp", slave: 2, bit: 0, offAt: "never" },
    { name: "valve", channel: 1 },
  ],
};

async function homed(start, card = {}, nodes = NODES): Promise<Flow> {
  const flow = await start({ card: { axes: [HX, HY], ...TABLES, ...card }, nodes });
  await flow.enable();
  await flow.done("home");
  await flow.done("move", { axis: "x", position: 2 });
  return flow;
}

async function stateOf(flow: Flow, axis: string) {
  const { state, homed, signals } = await flow.status(axis);
  return [state, homed, signals.servoOn];
}
const [KEPT, LOST] = [
  ["standstill", true, true],
  ["disabled", false, false],
];

onBothBackends("new settings", (start) => {
  it("keep position, homing, servos and outputs when speeds, limits, names, I/O and interlocks change", async () => {
    const flow = await homed(start);
    for (const output of ["clamp", "valve", "ready"]) await flow.done("set", { output, value: true });
    await flow.done("gpio");
    const before = flow.from("events").length;
    await flow.deploy("nodes", undefined, {
      machine: "line",
      watchdog: 9000,
      axes: [
        { ...HX, name: "slide", speed: 20, accel: 300, max: 10, backlash: 0 },
        { ...HY, min: "" },
        { ...X, index: 2, name: "z" },
      ],
      inputs: [{ name: "door", channel: 2 }, ...TABLES.inputs],
      outputs: [{ ...TABLES.outputs[0], name: "chuck" }, TABLES.outputs[1]],
      interlocks: [{ guards: "y", needs: "door" }],
    });
    assert.deepEqual(
      [await stateOf(flow, "slide"), await stateOf(flow, "y"), await stateOf(flow, "z")],
      [KEPT, KEPT, LOST],
    );
    assert.equal((await flow.status("slide")).position, 2);
    // The valve went off with the node that had set it.
    assert.deepEqual((await flow.done("read")).payload, {
      door: false,
      ready: true,
      chuck: true,
      valve: false,
    });
    assert.equal(await flow.ask("readGpio", { action: "read-output", channel: 0 }), true);
    assert.equal((await flow.error("move", { axis: "slide", position: 11 })).code, "SOFT_LIMIT");
    assert.equal((await flow.error("move", { axis: "y", position: 1 })).code, "INTERLOCK");
    assert.deepEqual((await flow.done("move", { axis: "slide", position: 3 })).m114.positions, { slide: 3 });
    await flow.trip(2, "input", true);
    await flow.until(() => flow.from("events").length > before);
    assert.deepEqual(
      flow
        .from("events")
        .slice(before)
        .map(({ topic }) => topic),
      ["input-on"],
    );
    if (!flow.rig) return;
    const calls = await flow.rig.calls();
    assert.deepEqual(
      ["initial", "mnet_reset_ring"].map((name) => calls.filter((call) => call.name === name).length),
      [1, 1],
    );
  });
});

onBackend("simulator", "new settings", (start) => {
  it("cost only the axis whose index, scale, wiring or homing reference changes", async () => {
    const flow = await homed(start, { wiring: "as-set" });
    let y = HY;
    for (const change of [
      { index: 3 },
      { pulsesPerUnit: 200 },
      { pulseMode: "step-falling-low" },
      { homePosition: 1 },
    ]) {
      await flow.deploy("nodes", undefined, { axes: [HX, (y = { ...y, ...change })] });
      assert.deepEqual(
        [await stateOf(flow, "x"), await stateOf(flow, "y")],
        [KEPT, LOST],
        JSON.stringify(change),
      );
      await flow.enable();
      await flow.ask("home", { axis: ["y"] });
      assert.deepEqual((await flow.done("move", { axis: "y", position: 5 })).m114.positions, { y: 5 });
    }
    await flow.deploy("nodes", undefined, {
      axes: [
        { ...HX, index: 3 },
        { ...y, index: 0 },
      ],
    });
    assert.deepEqual([await stateOf(flow, "x"), await stateOf(flow, "y")], [LOST, LOST]);
  });

  it("cost every axis with another card number", async () => {
    const flow = await homed(start);
    await flow.deploy("nodes", undefined, { cardNo: 4 });
    assert.deepEqual([await stateOf(flow, "x"), await stateOf(flow, "y")], [LOST, LOST]);
  });

  it("move the simulated limit switch out with the soft limit, and leave the home switch", async () => {
    const flow = await homed(start);
    const truly = async () => (await flow.ask("simulatedOutputs", {})).axes.x.truePosition;
    const before = await truly();
    await flow.deploy("nodes", undefined, { axes: [{ ...HX, max: 60, speed: 200, homeSpeed: 40 }, HY] });
    await flow.done("move", { axis: "x", position: 60 });
    await flow.done("home");
    await flow.done("move", { axis: "x", position: 2 });
    assert.ok(Math.abs((await truly()) - before) <= 0.02);
  });

  it("wait for a slow ramp down, also twice in a row, and keep the homing", async () => {
    const slow = { ...HX, max: 10_000, stopDecel: 5 };
    const flow = await homed(start, { axes: [slow, HY] }, [
      ...NODES,
      driven("run", "velocity", [], { axis: "x", velocity: 50, decel: 5 }),
    ]);
    await flow.done("run");
    for (const speed of [10, 20]) await flow.deploy("full", undefined, { axes: [{ ...slow, speed }, HY] });
    const { duration } = (await flow.done("move", { axis: "y", position: 0 }),
    await flow.done("move", { axis: "x", position: (await flow.status()).position + 20 })).m114;
    // 20 mm at 20 mm/s, and 40 ms for the ramps.
    assert.ok(Math.abs(duration - 1040) < 20, `${duration}`);
    assert.deepEqual(await stateOf(flow, "x"), KEPT);
  });

  it("abort a cycle as any deploy does, and keep a fault", async () => {
    const flow = await homed(start, {}, [...NODES, { ...CRAWL, position: 20 }]);
    await crawl(flow, "x", await startCycle(flow));
    await flow.trip(1, "alarm", true);
    await flow.deploy("nodes", undefined, { segmentTime: 8 });
    const { payload, m114 } = await command(flow, "read");
    assert.deepEqual([payload.state, (await flow.status("y")).state], ["aborted", "error-stop"]);
    assert.match(m114.cause, /deployed/);
    await command(flow, "reset");
    assert.deepEqual(await machineOf(flow), { state: "idle", override: 100, alarms: [] });
  });

  it("keep a stop when the card moves to another machine and back", async () => {
    const flow = await start({ card: { machine: "a" }, nodes: [MACHINE] });
    await flow.online();
    await flow.deploy("nodes", undefined, { machine: "b" });
    await flow.online();
    await command(flow, "stop");
    await flow.deploy("nodes");
    assert.equal((await machineOf(flow)).state, "stopped");
  });

  it("that are wrong block the other cards' axes, if the card has interlocks", async () => {
    const other = {
      id: "other",
      type: "m114-card",
      name: "second",
      cardNo: 1,
      machine: "m",
      timeScale: 10,
      axes: [{ ...X, name: "u" }],
    };
    const nodes = [
      other,
      { ...MOVE, card: "other" },
      { id: "enable", type: "m114-axis", card: "other", axis: "u", action: "enable" },
    ];
    const card = {
      machine: "m",
      inputs: [{ name: "open" }],
      interlocks: [{ guards: "u", needs: "not open" }],
    };
    const flow = await start({ card, nodes });
    await flow.online();
    await flow.done("enable");
    await flow.done("move", { axis: "u", position: 1 });
    await flow.deploy("nodes", undefined, { watchdog: "never" });
    const error = await flow.error("move", { axis: "u", position: 2 });
    assert.deepEqual([error.code, /interlocks of card "bench"/.test(error.message)], ["INTERLOCK", true]);
    await flow.deploy("nodes");
    await flow.online();
    await flow.done("move", { axis: "u", position: 2 });
  });
});
