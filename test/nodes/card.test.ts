import assert from "node:assert/strict";
import { join } from "node:path";
import { onBackend, onBothBackends } from "../support/flow";
import { X } from "../support/machine";

const HOME = { id: "home", type: "m114-home", axis: "x" };
const MOVE = { id: "move", type: "m114-move", axis: "x", position: "payload", positionType: "msg" };
const CRAWL = { ...MOVE, id: "crawl", speed: "1" };
const STATUS = { id: "status", type: "m114-status" };
const SECOND = { id: "second", type: "m114-card", name: "spare", axes: [X] };

onBothBackends("a card", (start) => {
  for (const type of ["full", "flows", "nodes"] as const) {
    it(`keeps position, homing and servo through a ${type} deploy, which aborts the move`, async () => {
      const flow = await start({ nodes: [HOME, CRAWL] });
      await flow.enable();
      await flow.done("home");
      const pid = flow.driverPid();
      void flow.send("crawl", { payload: 1000 });
      await flow.until(async () => (await flow.status()).position > 0);
      await flow.deploy(type, [HOME, { ...CRAWL, speed: "2" }], { name: "renamed" });
      await flow.until(async () => (await flow.status()).state === "standstill");
      const { position, homed, enabled } = await flow.status();
      assert.ok(position > 0 && position < 1000);
      assert.deepEqual([homed, enabled, flow.driverPid()], [true, true, pid]);
      assert.deepEqual(flow.from("crawl", 1), []);
      assert.match(flow.logOf("crawl").join(), /deploy.* aborted 1 command/);
    });
  }

  it("lets the move of a node that a deploy left alone run on", async () => {
    const flow = await start({ nodes: [CRAWL, STATUS] });
    await flow.enable();
    void flow.send("crawl", { payload: 1000 });
    await flow.deploy("nodes", [CRAWL, { ...STATUS, axis: "x" }]);
    assert.equal((await flow.done("status")).payload.x.state, "discrete");
  });

  it("leaves an axis disabled and unhomed when its scale changes", async () => {
    const flow = await start({ nodes: [HOME, STATUS] });
    await flow.enable();
    await flow.done("home");
    await flow.deploy("nodes", undefined, { axes: [{ ...X, pulsesPerUnit: 200 }] });
    const { x } = (await flow.done("status")).payload;
    assert.deepEqual([x.state, x.homed, x.signals.servoOn], ["disabled", false, false]);
  });

  it("fails its commands when the driver process dies, and comes back with its subscriptions", async () => {
    const flow = await start({ nodes: [CRAWL, { ...STATUS, interval: 10, axis: "x", property: "state" }] });
    await flow.enable();
    const move = flow.error("crawl", { payload: 1000 });
    await flow.until(() => flow.from("status").at(-1)?.payload === "discrete");
    process.kill(flow.driverPid(), "SIGKILL");
    assert.equal((await move).code, "CARD_OFFLINE");
    await flow.until(() => flow.from("status").at(-1).payload === "disabled");
    assert.equal((await flow.status()).speed, 0);
  });
});

onBackend("library", "an axis that stays energised", (start) => {
  const axes = [{ ...X, stayEnergised: true }];
  const servoOn = async (flow) => (await flow.status()).signals.servoOn;

  it("keeps its servo on through a deploy of the card's settings, also of wrong ones", async () => {
    const flow = await start({ card: { axes }, nodes: [STATUS] });
    await flow.enable();
    const pid = flow.driverPid();
    flow.rig.clearCalls();
    for (const [wrong, complaint] of [
      [{ axes: [...axes, { index: 6 }], model: "PCE-M118GL" }, /has no axis 6/],
      [{ cardNo: 9 }, /no card has the number 9/],
      [{ iniFile: join(flow.rig.folder, "absent.ini") }, /no ini file ".*absent\.ini"/],
    ] as const) {
      await flow.deploy("full", undefined, { axes, ...wrong });
      assert.match((await flow.error("status")).message, complaint);
      await flow.deploy("full", undefined, { axes: [{ ...axes[0], speed: 20 }], cardNo: 0, iniFile: "" });
      await flow.online();
      assert.deepEqual([await servoOn(flow), flow.driverPid()], [true, pid]);
    }
    assert.ok(!(await flow.rig.calls()).some(({ name }) => ["open", "initial"].includes(name)));
  });

  it("loses it when a new driver process has to reset the card", async () => {
    const flow = await start({ card: { axes }, nodes: [CRAWL] });
    await flow.enable();
    const move = flow.error("crawl", { payload: 1000 });
    await flow.until(async () => (await flow.status()).position > 0);
    process.kill(flow.driverPid(), "SIGKILL");
    assert.match((await move).message, /switches the servos off/);
    await flow.online();
    assert.equal(await servoOn(flow), false);
  });
});

onBackend("simulator", "a card", (start) => {
  it("names both config nodes when it has two, and goes to the one that is left", async () => {
    const nodes = [SECOND, { ...STATUS, card: "second" }];
    const flow = await start({ nodes });
    const { code, message } = await flow.error("status");
    assert.equal(code, "CARD_OFFLINE");
    assert.match(message, /"bench" and "spare" are both card number 0/);
    await flow.deploy("nodes", nodes, { cardNo: 1 });
    await flow.done("status");
  });

  it("shares its driver process with another card, and nothing else", async () => {
    const flow = await start({ nodes: [{ ...SECOND, cardNo: 3 }, MOVE, { ...STATUS, card: "second" }] });
    await flow.enable();
    await flow.done("move", { payload: 4 });
    const { x } = (await flow.done("status")).payload;
    assert.deepEqual([x.position, x.state], [0, "disabled"]);
    assert.equal(flow.helper.getNode("second").deployedCard.state.process.child.pid, flow.driverPid());
  });

  it("gives its wrong settings as the reason for each refusal", async () => {
    const flow = await start({ card: { axes: [{ ...X, name: "all" }] }, nodes: [STATUS] });
    assert.match((await flow.error("status")).message, /Card "bench": axis "all": a name may not/);
  });

  it("does not fall back to the simulator when its library is missing", async () => {
    const flow = await start({
      card: { backend: "library", library: "no-such-library.dll" },
      nodes: [STATUS],
    });
    const { code, message } = await flow.error("status");
    assert.equal(code, "CARD_OFFLINE");
    assert.match(message, /no-such-library\.dll/);
  });

  it("ends its driver process when it is removed", async () => {
    const flow = await start({ nodes: [] });
    await flow.online();
    const { child } = flow.helper.getNode("card").deployedCard.state.process;
    await flow.removeAll();
    await flow.until(() => child.exitCode !== null);
    assert.equal(child.exitCode, 0);
  });

  it("shows an axis live under its nodes, a few times a second at most", async () => {
    const flow = await start({ nodes: [MOVE] });
    await flow.enable();
    const node = flow.helper.getNode("move");
    const lines = () => node.status.getCalls().flatMap((call) => (call.thisValue === node ? call.args : []));
    const [began, earlier] = [performance.now(), lines().length];
    await Promise.all(
      Array.from({ length: 50 }, (_, place) => flow.done("move", { payload: (place + 1) / 10 })),
    );
    await flow.until(() => lines().at(-1).text.startsWith("x 5 mm") && lines().at(-1).fill === "green");
    assert.ok(lines().length - earlier <= 1 + (performance.now() - began) / 200);
  });

  it("has its faults tripped from a flow", async () => {
    const trip = { id: "trip", type: "m114-simulate", axis: "x", signal: "topic", signalType: "msg" };
    const flow = await start({ nodes: [{ ...trip, value: "payload", valueType: "msg" }] });
    await flow.enable();
    await flow.done("trip", { topic: "lost-steps", payload: "0.5" });
    assert.equal((await flow.status()).position, -0.5);
    assert.equal((await flow.error("trip", { topic: "alarm", payload: 7 })).code, "INVALID_INPUT");
    await flow.done("trip", { topic: "positiveLimit", payload: true });
    assert.equal((await flow.status()).signals.positiveLimit, true);
    await flow.done("trip", { topic: "Alarm", payload: "on" });
    assert.equal((await flow.status()).fault.code, "DRIVE_ALARM");
  });
});
