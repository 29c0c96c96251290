import assert from "node:assert/strict";
import { onBackend } from "../support/flow";
import { X } from "../support/machine";
import {
  blockNodeRed,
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
  WATCH,
  watchedStates,
} from "../support/machine-flow";

const TO_1 = { axis: "x", position: 1 };
const ENABLE = { id: "enable", type: "m114-axis", axis: "all" };

onBackend("simulator", "m114-machine", (start) => {
  it("runs one cycle at a time, and reports each change once", async () => {
    const flow = await start({ nodes: [MACHINE, WATCH, MOVE] });
    await flow.enable();
    const [{ m114Cycle }, second] = await Promise.all([
      command(flow, "start"),
      flow.error("machine", { action: "start" }),
    ]);
    assert.equal(second.code, "BUSY");
    for (const none of [undefined, null])
      assert.equal((await flow.error("move", { ...TO_1, m114Cycle: none })).code, "BUSY");
    await flow.until(() => statusLineOf(flow, "watch") === "execute");
    await flow.done("move", { ...TO_1, m114Cycle });
    assert.ok(!("m114Cycle" in (await command(flow, "finish", { m114Cycle }))));
    await command(flow, "reset");
    assert.deepEqual(await machineOf(flow), { state: "idle", override: 100, alarms: [] });
    assert.deepEqual(watchedStates(flow), ["idle", "execute", "idle"]);
  });

  it("takes a damaged id for an ended cycle's", async () => {
    const flow = await start({ nodes: [MACHINE, MOVE] });
    await flow.enable();
    for (const m114Cycle of ["", 0, false, NaN, 10n, {}, ["a"], "a".repeat(1e6)]) {
      flow.helper.getNode("move").receive({ ...TO_1, m114Cycle });
    }
    await flow.until(() => flow.from("move", 2).length === 8);
    assert.equal((await flow.status()).command, 0);
  });

  it("holds with an alarm, and resumes after a reset", async () => {
    const alarm = { id: "alarm", type: "m114-machine", action: "alarm", text: "E12 No part" };
    const flow = await start({ nodes: [MACHINE, MOVE, alarm] });
    const cycle = await startCycle(flow);
    await flow.done("alarm", cycle);
    const moved = flow.done("move", { ...TO_1, ...cycle });
    const { payload, m114 } = await command(flow, "read");
    assert.deepEqual(
      [payload.state, payload.alarms[0].code, payload.alarms[0].message, m114.cause],
      ["held", "ALARM", "E12 No part", "E12 No part"],
    );
    assert.equal((await flow.error("machine", { action: "resume", ...cycle })).code, "MACHINE_STOPPED");
    assert.equal((await flow.status()).command, 0);
    await command(flow, "reset");
    await command(flow, "resume");
    assert.equal((await moved).m114.positions.x, 1);
  });

  it("holds for a drive that is not ready, and for a ramp above the top acceleration", async () => {
    const flow = await start({
      card: { axes: [{ ...X, maxAccel: "800", requireReady: true }] },
      nodes: [
        MACHINE,
        driven("move", "move", ["axis", "position", "accel"]),
        driven("trip", "simulate", ["value"], { axis: "x", signal: "not-ready" }),
      ],
    });
    const alarmCodes = async () => (await machineOf(flow)).alarms.map(({ code }) => code);
    const cycle = await startCycle(flow);
    await flow.done("trip", { value: true });
    const moved = flow.done("move", { ...TO_1, accel: 800, ...cycle });
    await untilMachineIs(flow, "held");
    assert.deepEqual([await alarmCodes(), (await flow.status()).command], [["NOT_ENABLED"], 0]);
    await flow.done("trip", { value: false });
    await command(flow, "reset");
    await command(flow, "resume");
    await moved;
    void flow.send("move", { axis: "x", position: 2, accel: 801, ...cycle });
    await untilMachineIs(flow, "held");
    assert.deepEqual([await alarmCodes(), (await flow.status()).command], [["OUT_OF_RANGE"], 1]);
    await command(flow, "stop");
  });

  it("aborts a command that sat in a Delay node through a stop, a reset and a new start", async () => {
    const delay = {
      id: "delay",
      type: "delay",
      pauseType: "delay",
      timeout: "1",
      timeoutUnits: "hours",
      wires: [["move"]],
    };
    const flow = await start({ nodes: [MACHINE, MOVE, delay], core: ["function/89-delay"] });
    flow.helper.getNode("delay").receive({ ...TO_1, ...(await startCycle(flow)) });
    for (const action of ["stop", "reset", "start"]) await command(flow, action);
    flow.helper.getNode("delay").receive({ flush: true });
    const { m114 } = await flow.until(() => flow.from("move", 2)[0]);
    assert.deepEqual(
      [m114.reason, (await flow.status()).command, (await machineOf(flow)).state],
      ["stopped", 0, "execute"],
    );
  });

  it("has every commanding node abort an ended cycle's command", async () => {
    const commands = [
      ["axis", { axis: "x", action: "set-position", value: 1 }],
      ["home", { axis: "x" }],
      ["velocity", { axis: "x", velocity: 1 }],
      ["jog", { axis: "x", velocity: 1 }],
      ["interpolate", { axis: "x,y", target: "[1,1]" }],
      ["path", { format: "gcode", program: "G0 X1" }],
      ["gpio", { action: "write", channel: 0, value: true }],
      ["latch", { axis: "x", action: "capture" }],
      ["motionnet", { action: "write", slave: 2, value: 1 }],
      ["call", { function: "tv_move", args: "0, 1, 10, 100, 0.1" }],
      ["compare", { action: "watch", axis: "x", positions: "1" }],
      ["compare", { action: "force" }],
    ] as const;
    const nodes = commands.map(([type, fields], place) => driven(`n${place}`, type, [], fields));
    const flow = await start({ card: { allowRawCalls: true }, nodes: [MACHINE, ...nodes] });
    const cycle = await startCycle(flow);
    await command(flow, "finish", cycle);
    for (const { id, type } of nodes) {
      void flow.send(id, cycle);
      const { output, msg } = await flow.until(() =>
        flow.seen.find(({ from, output }) => from === id && output !== "complete"),
      );
      assert.deepEqual([type, output, msg.m114?.reason], [type, type === "m114-compare" ? 3 : 2, "stopped"]);
    }
  });

  it("puts the id on the messages that nodes make for a cycle's command", async () => {
    const nodes = [
      driven("path", "path", [], { format: "gcode", program: "M8\nG0 X2" }),
      driven("latch", "latch", [], { axis: "y", action: "capture", timeout: 1e6 }),
      driven("compare", "compare", [], { action: "watch", axis: "x", positions: "1" }),
    ];
    const flow = await start({ nodes: [MACHINE, ...nodes] });
    const cycle = await startCycle(flow);
    await flow.done("compare", cycle);
    for (const id of ["latch", "path"]) void flow.send(id, cycle);
    for (const [id, output] of [
      ["path", 3],
      ["latch", 3],
      ["compare", 2],
    ] as const)
      assert.equal((await flow.until(() => flow.from(id, output)[0])).m114Cycle, cycle.m114Cycle, id);
  });

  it("aborts its cycle at each kind of deploy, also at one that changes nothing", async () => {
    const nodes = [MACHINE, WATCH, MOVE, CRAWL, ENABLE];
    const flow = await start({ nodes });
    const deploys = [
      ["full", "a"],
      ["flows", "b"],
      ["nodes", "c"],
      ["nodes", "c"],
      ["flows", "c"],
    ] as const;
    for (const [type, name] of deploys) {
      const cycle = await startCycle(flow);
      await crawl(flow, "x", cycle);
      await flow.deploy(type, [...nodes.slice(0, -1), { ...ENABLE, name }]);
      await flow.done("enable");
      await untilAxisIs(flow, "x", "standstill");
      await flow.until(() => watchedStates(flow).at(-1) === "aborted");
      assert.equal((await flow.error("move", TO_1)).code, "MACHINE_STOPPED");
      await command(flow, "reset");
      await flow.aborted("move", { ...TO_1, ...cycle });
    }
    assert.deepEqual(flow.from("crawl"), []);
  });

  it("stays aborted or stopped when the driver process dies", async () => {
    const flow = await start({ nodes: [MACHINE, WATCH, MOVE, CRAWL, ENABLE] });
    async function killDriver(state: string) {
      const { link } = flow.helper.getNode("card").deployedCard;
      const readOffline = new Promise<{ state: string }>((resolve) =>
        link.listen({ state: ({ is }) => is === "offline" && resolve(machineOf(flow)) }),
      );
      process.kill(flow.driverPid(), "SIGKILL");
      assert.equal((await readOffline).state, state);
      await flow.online();
      await flow.done("enable");
      assert.equal((await flow.error("move", TO_1)).code, "MACHINE_STOPPED");
      await command(flow, "reset");
    }
    await crawl(flow, "x", await startCycle(flow));
    await killDriver("aborted");
    await command(flow, "stop");
    await killDriver("stopped");
    await flow.done("move", TO_1);
    const reports = flow.from("watch").map(({ payload }) => `${payload.state} ${payload.alarms.length}`);
    assert.deepEqual(reports, ["idle 0", "execute 0", "aborted 1", "idle 0", "stopped 0", "idle 0"]);
  });

  it("keeps its stop and its override when the card gets another driver process or number", async () => {
    const flow = await start({ nodes: [{ ...MACHINE, value: 10 }] });
    await command(flow, "override");
    await command(flow, "stop");
    for (const changes of [{ nodePath: process.execPath }, { nodePath: process.execPath, cardNo: 3 }]) {
      await flow.deploy("full", undefined, changes);
      await flow.online();
      assert.deepEqual(await machineOf(flow), { state: "stopped", override: 10, alarms: [] });
    }
  });

  it("starts no next cycle if a hold passes the finish's answer on its way", async () => {
    const flow = await start({ nodes: [MACHINE] });
    const finish = flow.send("machine", { action: "finish", ...(await startCycle(flow)) });
    await flow.done("machine", { action: "hold" });
    assert.equal((await finish).output, 2);
  });

  it("comes back stopped if the stop was given while the card was offline", async () => {
    const flow = await start({ nodes: [MACHINE] });
    await flow.online();
    const { link } = flow.helper.getNode("card").deployedCard;
    const stop = new Promise<{ code: string }>((resolve) =>
      link.listen({
        state: ({ is }) => is === "offline" && resolve(flow.error("machine", { action: "stop" })),
      }),
    );
    process.kill(flow.driverPid(), "SIGKILL");
    assert.equal((await stop).code, "CARD_OFFLINE");
    await flow.online();
    assert.equal((await machineOf(flow)).state, "stopped");
  });

  it("tells of the watchdog, and moves nothing until a reset", async () => {
    const events = { id: "events", type: "m114-interrupt", events: "watchdog,state" };
    const nodes = [MOVE, CRAWL, ENABLE, events];
    const flow = await start({ card: { watchdog: 1000 }, nodes });
    async function tripWatchdog() {
      await flow.enable();
      const before = flow.from("events").length;
      const topics = () =>
        flow
          .from("events")
          .slice(before)
          .map(({ topic, payload }) => payload.state ?? topic);
      const { ending } = await crawl(flow, "x");
      await flow.until(() => (blockNodeRed(1500), flow.status().then(() => topics().includes("watchdog"))));
      assert.ok(topics().includes("aborted"));
      assert.equal((await ending).output, 2);
      assert.match((await flow.error("move", TO_1)).message, /stopped.*silent/);
      await flow.done("enable");
    }
    await tripWatchdog();
    await flow.done("move", TO_1);

    await flow.deploy("nodes", [...nodes, MACHINE]);
    await tripWatchdog();
    assert.equal((await flow.error("move", TO_1)).code, "MACHINE_STOPPED");
    await command(flow, "reset");
    await untilMachineIs(flow, "idle");
    await flow.done("move", TO_1);
  });
});
