import assert from "node:assert/strict";
import { onBackend } from "../support/flow";
import {
  command,
  crawl,
  CRAWL,
  driven,
  MACHINE,
  machineOf,
  MOVE,
  startCycle,
  untilAxisIs,
  untilMachineIs,
} from "../support/machine-flow";

const PATH = driven("path", "path", ["program"], { format: "gcode" });

onBackend("simulator", "a command that its node refuses", (start) => {
  it("holds its cycle, reaches no Catch, and is aborted by a stop", async () => {
    const refused = [
      [MOVE, { axis: "x", position: "1,5" }],
      [PATH, { program: "G1 X1 X2 &" }],
      [driven("jog", "jog", [], { axis: "x", velocity: 1 }), { press: {} }],
      [driven("gpio", "gpio", ["value"], { action: "write", channel: 0 }), { value: "maybe" }],
      [driven("slave", "motionnet", ["value"], { action: "write", slave: 2 }), {}],
      [driven("call", "call", [], { function: "tv_move", args: "0" }), {}],
    ] as const;
    const flow = await start({ nodes: [MACHINE, ...refused.map(([node]) => node)] });
    for (const [{ id }, msg] of refused) {
      const ending = flow.aborted(id, { ...msg, ...(await startCycle(flow)) });
      await untilMachineIs(flow, "held");
      assert.equal((await machineOf(flow)).alarms[0].code, "INVALID_INPUT");
      await command(flow, "stop");
      assert.equal((await ending).m114.reason, "stopped");
      assert.deepEqual(flow.from(id, "error"), []);
      await command(flow, "reset");
    }
  });

  it("goes to Catch in a cycle too, if it is a read, a stop or for the machine", async () => {
    const nodes = [
      driven("input", "gpio", ["channel"]),
      driven("status", "status", ["axis"]),
      driven("check", "path", ["program"], { action: "check" }),
      driven("stop", "stop", ["mode"]),
      driven("override", "machine", ["value"], { action: "override" }),
    ];
    const flow = await start({ nodes: [MACHINE, ...nodes] });
    const cycle = await startCycle(flow);
    for (const { id } of nodes) assert.equal((await flow.error(id, cycle)).code, "INVALID_INPUT");
    assert.equal((await machineOf(flow)).state, "execute");
  });

  it("aborts its follower outside a cycle, unless it is a jog", async () => {
    const follower = driven("follower", "move", [], { axis: "y", position: 1, after: "x" });
    const flow = await start({
      nodes: [MOVE, PATH, follower, driven("jog", "jog", ["velocity"], { axis: "x" })],
    });
    await flow.enable();
    for (const [id, msg] of [
      ["move", { axis: "x" }],
      ["path", { program: "G1 X1 X2 &" }],
    ] as const) {
      const error = await flow.error(id, msg);
      const { m114 } = await flow.aborted("follower");
      assert.deepEqual([error.code, m114.reason, m114.positions.y], ["INVALID_INPUT", "fault", 0]);
      await flow.done("move", { axis: "x", position: 0 });
    }
    await flow.error("jog");
    await flow.done("follower");
  });
});

onBackend("simulator", "a stop that cannot be read", (start) => {
  const STOP = driven("stop", "stop", ["axis", "mode"]);
  const VELOCITY = driven("velocity", "velocity", ["axis"], { velocity: 0 });
  const DISABLE = driven("disable", "axis", ["axis"], { action: "disable" });
  const RAW = driven("raw", "call", ["args"], { function: "sd_stop" });

  it("ramps down the axes that it names, or else all, and then reports", async () => {
    const flow = await start({ card: { allowRawCalls: true }, nodes: [CRAWL, STOP, VELOCITY, DISABLE, RAW] });
    await flow.enable();
    for (const [id, msg, stopsY] of [
      ["stop", { axis: "x", mode: "estop" }, false],
      ["stop", { axis: "x" }, false],
      ["raw", { args: [0, "soon"] }, false],
      ["stop", { axis: "x,", mode: "ramp" }, true],
      ["stop", { axis: "w", mode: "ramp" }, true],
      ["velocity", {}, true],
      ["velocity", { axis: "w" }, true],
      ["disable", { axis: "x," }, true],
      ["disable", { axis: "x,w" }, true],
      ["raw", {}, true],
    ] as const) {
      await Promise.all([crawl(flow, "x"), crawl(flow, "y")]);
      const { code, message } = await flow.error(id, msg);
      const states = [(await flow.status("x")).state, (await flow.status("y")).state];
      assert.deepEqual(
        [code, ...states],
        ["INVALID_INPUT", "standstill", stopsY ? "standstill" : "discrete"],
        message,
      );
      assert.match(message, /stopped all the same/);
    }
  });

  it("still stops or holds the machine", async () => {
    const flow = await start({
      nodes: [MACHINE, CRAWL, driven("bad", "machine", ["action", "mode", "text"])],
    });
    await crawl(flow, "x", await startCycle(flow));
    for (const [action, state] of [
      ["alarm", "held"],
      ["stop", "stopped"],
    ]) {
      assert.equal((await flow.error("bad", { action, mode: "estop" })).code, "INVALID_INPUT");
      assert.deepEqual([(await machineOf(flow)).state, (await flow.status()).speed], [state, 0]);
    }
  });

  it("still releases a jog, and pauses a path", async () => {
    const jog = driven("jog", "jog", ["axis", "mode", "velocity"], { lease: 60_000 });
    const flow = await start({
      nodes: [CRAWL, jog, PATH, driven("pause", "path", ["axis"], { action: "pause" })],
    });
    await flow.enable();
    await crawl(flow, "y");
    for (const release of [{ axis: "x", mode: "held" }, { mode: "hold" }]) {
      void flow.send("jog", { axis: "x", mode: "hold", velocity: 1 });
      await untilAxisIs(flow, "x", "continuous");
      await flow.error("jog", { ...release, velocity: 0 });
      assert.deepEqual(
        [(await flow.status("x")).state, (await flow.status("y")).state],
        ["standstill", "discrete"],
      );
    }
    void flow.send("path", { program: "G1 X9000 F60" });
    await flow.until(async () => (await flow.status()).speed > 0);
    await flow.error("pause", { axis: "x," });
    assert.deepEqual([(await flow.status()).speed, flow.from("path", 2)], [0, []]);
  });
});
