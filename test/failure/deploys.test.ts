// In Node-RED's runtime within this process, where its listeners and timers can be counted.
import assert from "node:assert/strict";
import { createHook } from "node:async_hooks";
import { once } from "node:events";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import sinon from "sinon";
import { ROOT } from "../../scripts/manifest";
import { onBackend, type Flow } from "../support/flow";
import { X, Y } from "../support/machine";
import { driversOf } from "./cell";

const TYPES = ["full", "flows", "nodes"] as const;
const SENSOR = { id: "sensor", type: "m114-interrupt", events: ["input-on", "slow-down"], channel: "1" };
const STATUS = { id: "status", type: "m114-status", interval: "50" };
const WATCH = { id: "watch", type: "m114-io", action: "watch" };
const MOVE = { id: "move", type: "m114-move", axis: "x", position: "2" };
const STOP = { id: "stop", type: "m114-stop" };

const renamed = (nodes: object[], name: unknown) => nodes.map((node) => ({ ...node, name: String(name) }));
const driverOf = (flow: Flow) => flow.helper.getNode("card").deployedCard.state.process;

/** Follows the timers that the package sets, even those that keep no process alive. */
function watchTimers() {
  const live = new Set<number>();
  const hook = createHook({
    init(id, type) {
      const setter =
        type === "Timeout" &&
        new Error().stack
          .split("\n")
          .slice(2)
          .find((at) => !/node:/.test(at));
      if (setter && setter.includes(join(ROOT, "dist"))) live.add(id);
    },
    destroy: (id) => void live.delete(id),
  });
  return { live, hook: hook.enable() };
}

/** Any change of the library's path opens the card anew. */
const respelled = (flow) => ({ library: `"${flow.rig.library}"` });

onBackend("library", "deploys", (start) => {
  beforeEach(function () {
    this.currentTest.timeout(120_000);
  });

  it("leave no listener, timer, request or process behind after 50 of each type, and one edge is one message", async () => {
    const timers = watchTimers();
    try {
      const nodes = [SENSOR, STATUS, WATCH, MOVE, STOP];
      const flow = await start({ card: { inputs: [{ name: "door", channel: 2 }] }, nodes });
      await flow.online();
      const pid = flow.driverPid();
      const count = async () => {
        await flow.status();
        const { deployedCard: card } = flow.helper.getNode("card");
        const listeners = (emitter) => emitter.eventNames().flatMap((name) => emitter.listeners(name)).length;
        return {
          listeners: [process, flow.helper._events, driverOf(flow).child].map(listeners),
          ours: [card.listeners.size, card.link.listeners.size, card.link.subscriptions.size],
          requests: driverOf(flow).openRequests,
          timers: timers.live.size,
          drivers: await driversOf(flow.rig),
        };
      };
      // At rest the one timer is the driver process's pulse, and each request is a subscription.
      const atRest = () =>
        flow.until(async () => {
          const counts = await count();
          return counts.timers === 1 && counts.requests === counts.ours[2] && counts;
        });
      await flow.deploy("full");
      const first = await atRest();
      for (const type of TYPES) {
        for (let round = 0; round < 50; round++) await flow.deploy(type, renamed(nodes, round));
        assert.deepEqual(await atRest(), first);
      }
      assert.deepEqual(first.drivers, [pid]);
      await flow.trip(1, "input", true);
      await flow.until(() => flow.from("sensor").length > 0);
      await flow.done("stop");
      assert.equal(flow.from("sensor").length, 1);
    } finally {
      timers.hook.disable();
    }
  });

  it("keep the card open however slow they are, and close it when the new flows cannot start", async () => {
    const flow = await start({ nodes: [STATUS] });
    await flow.enable();
    const slowStore = sinon.stub(flow.helper._context, "clean").callsFake(() => sleep(2200));
    await flow.deploy("full").finally(() => slowStore.restore());
    assert.equal((await flow.status()).state, "standstill");

    const stranger = { id: "stranger", type: "not-installed" };
    await flow.helper._redNodes.setFlows([...flow.helper._redNodes.getFlows().flows, stranger], {}, "full");
    await flow.until(async () => (await driversOf(flow.rig)).length === 0);
  });

  it("do not wait for a card that is opening, and a stop that waited for it overtakes an earlier move", async () => {
    const flow = await start({ nodes: [MOVE, STOP] });
    await flow.online();
    await flow.rig.misbehave({ name: "get_card_type", hang: true });
    await flow.deploy("full", undefined, respelled(flow));
    await flow.until(flow.rig.hanging);
    flow.helper.getNode("move").receive({});
    await flow.deploy("full", undefined, respelled(flow));
    assert.match(flow.logOf("move").join(), /aborted 1 command/);

    const move = flow.aborted("move");
    const stop = flow.done("stop");
    await flow.rig.behave();
    assert.equal((await move).m114.reason, "stopped");
    await stop;
    await flow.enable();
    assert.deepEqual((await flow.done("move")).m114.positions, { x: 2 });
  });

  it("open and close a card 200 times while it waits for interrupts, and its process then ends cleanly", async () => {
    const flow = await start({ card: { axes: [X] }, nodes: [SENSOR] });
    for (let round = 1; round <= 200; round++) {
      await flow.deploy("nodes", undefined, round % 2 ? respelled(flow) : {});
      await flow.status();
    }
    await flow.trip(0, "slow-down", true);
    await flow.until(() => flow.from("sensor").length === 1);
    const { child } = driverOf(flow);
    const [ended] = await Promise.all([once(child, "exit"), flow.removeAll()]);
    assert.deepEqual([ended, await driversOf(flow.rig)], [[0, null], []]);
    const calls = await flow.rig.calls({ reads: true });
    assert.ok(calls.every(({ pid }) => pid === child.pid));
    assert.ok(calls.filter(({ name }) => name === "set_pls_outmode").length >= 200);
  });

  it("end the process cleanly in a burst of interrupts", async () => {
    // The probe on this ring comes round 250 times a second.
    const probe = { id: "probe", type: "m114-interrupt", events: ["latch"] };
    const flow = await start({ card: { axes: [{ ...X, ringLength: 2 }] }, nodes: [probe] });
    await flow.enable();
    await flow.trip(0, "latch-at", 100);
    await flow.ask("velocity", { axis: "x", velocity: 50 });
    await flow.until(
      () => flow.from("probe").filter(({ payload }) => payload.source === "interrupt").length > 20,
    );
    const [ended] = await Promise.all([once(driverOf(flow).child, "exit"), flow.removeAll()]);
    assert.deepEqual([ended, await flow.rig.card(0, "trueSpeed", 0)], [[0, null], 0]);
  });

  it("end the process even when a wait for an interrupt never returns, and Node-RED does not watch it", async () => {
    const flow = await start({ nodes: [SENSOR] });
    await flow.online();
    await flow.rig.misbehave({ name: "int_wait", hang: true });
    await flow.until(flow.rig.hanging);
    clearInterval(driverOf(flow).pingTimer);
    await flow.removeAll();
    await flow.until(async () => (await driversOf(flow.rig)).length === 0);
  });

  it("stop an axis that they take off the card while the library hangs", async () => {
    const flow = await start({ card: { axes: [X, Y] }, nodes: [STATUS] });
    await flow.enable();
    await flow.ask("velocity", { axis: "y", velocity: 1 });
    await flow.rig.misbehave({ name: "sd_stop", hang: true, times: 1 });
    await flow.deploy("full", undefined, { axes: [X] });
    await flow.until(async () => (await flow.rig.card(0, "trueSpeed", 1)) === 0);
    await flow.online();
    assert.deepEqual(Object.keys((await flow.done("status")).payload), ["x"]);
    const reset = (await flow.rig.calls()).findLast(({ name }) => name === "initial");
    assert.equal(reset.pid, flow.driverPid(), "No second process competed for the library.");
  });
});
