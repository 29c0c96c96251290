// The remote-control example in a real Node-RED, against a real broker. The tests are one story.
import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { connectAsync } from "mqtt";
import { MOSQUITTO, startMosquitto } from "../support/mosquitto";
import { NodeRedProcess } from "../support/node-red-process";
import { Relay } from "../support/relay";
import { versionsOf } from "../support/released";
import { eventually } from "../support/wait";

function story(nodes) {
  this.timeout(90_000);
  let broker, relay, red, client, flows;
  const hasMachine = nodes.some(({ type }) => type === "m114-machine");
  const heard = { outcome: [], status: [], online: [] };

  const publish = (command, retain = false) =>
    client.publishAsync(
      "m114/gantry/command",
      typeof command === "string" ? command : JSON.stringify(command),
      { qos: 1, retain },
    );
  const fresh = (fields) => ({ id: randomUUID(), time: Date.now(), ttl: 60_000, ...fields });
  const step = (fields = {}) =>
    fresh({ action: "move", axis: "x", mode: "relative", position: 10, speed: 100, ...fields });
  const outcomeOf = (id, from = 0) =>
    eventually(
      () => heard.outcome.slice(from).find((outcome) => outcome.id === id),
      () => red.log,
    );

  async function send(command, retain = false) {
    const from = heard.outcome.length;
    await publish(command, retain);
    return outcomeOf(command.id ?? null, from);
  }

  async function status(since = Date.now()) {
    return (
      await eventually(
        () => heard.status.find(({ time }) => time > since),
        () => red.log,
      )
    ).axes;
  }

  async function assertRestsAt(position) {
    const { x } = await status();
    assert.deepEqual([x.position, x.state], [position, "standstill"]);
  }

  async function startNodeRed() {
    red = await NodeRedProcess.start({ flows, settings: { mqttReconnectTime: 200 } });
    // The flow takes no command that is dated within a second of its start.
    await status(Date.now() + 1000);
  }

  before(async function () {
    if (!MOSQUITTO && !process.env.CI) {
      console.log("    Skipped: Mosquitto is not installed.");
      return this.skip();
    }
    broker = await startMosquitto();
    relay = await Relay.to(broker.port);
    client = await connectAsync(`mqtt://127.0.0.1:${broker.port}`, { reconnectPeriod: 0 });
    client.on("message", (topic, bytes) => heard[topic.split("/").at(-1)]?.push(JSON.parse(bytes)));
    await client.subscribeAsync(
      Object.keys(heard).map((leaf) => `m114/gantry/${leaf}`),
      { qos: 1 },
    );
    flows = nodes.map((node) => {
      if (node.type === "mqtt-broker")
        return { ...node, broker: "127.0.0.1", port: String(relay.port), keepalive: "60" };
      if (node.type === "m114-card") return { ...node, timeScale: 10, watchdog: 60_000 };
      return node.type === "debug" ? { ...node, console: true } : node;
    });
    await startNodeRed();
  });
  after(async () => {
    await Promise.all([red?.stop(), client?.endAsync(true)]);
    relay?.close();
    await broker?.stop();
  });

  it("runs the sender's tab to its end, with one outcome for each command", async () => {
    const start = flows.find(({ name }) => name === "Start");
    await fetch(`${red.url}inject/${start.id}`, { method: "POST" });
    await red.waitForLog(/\[debug:(Finished|Error)\]/);
    assert.doesNotMatch(red.log, /\[debug:Error\]|\[error\]/);
    const { x, y, z } = await status();
    assert.deepEqual([x.position, y.position, z.position], [120, 80, 25]);
    assert.deepEqual(
      heard.outcome.map(({ outcome }) => outcome),
      ["done", "done", "done", "done"],
    );
    assert.deepEqual(heard.online, [true]);
  });

  it("moves once for a repeated command, and repeats its outcome", async () => {
    const command = step();
    const first = await send(command);
    assert.deepEqual([first.outcome, first.positions], ["done", { x: 130 }]);
    assert.deepEqual(await send(command), { ...first, repeated: true });
    await assertRestsAt(130);
  });

  it("answers what is expired, early, faulty or beyond a limit, and moves nothing", async () => {
    assert.equal((await send(step({ time: Date.now() - 6000, ttl: 5000 }))).code, "EXPIRED");
    assert.equal((await send(step({ time: Date.now() + 300_000 }))).code, "CLOCK_AHEAD");
    assert.equal((await send("{ not JSON")).code, "INVALID_INPUT");
    assert.equal((await send(step({ position: "" }))).code, "INVALID_INPUT");
    const beyond = await send(step({ position: 500 }));
    assert.equal(beyond.outcome, "failed");
    assert.match(beyond.message, /^x: .*soft limit of 300/);
    await assertRestsAt(130);
  });

  it("obeys a stop that is expired, retained, repeated or only a word", async () => {
    const stop = { id: "the same stop", action: "stop", time: 0 };
    for (const [command, retain] of [
      [stop, true],
      [stop, false],
      ["stop", false],
    ]) {
      const slow = step({ speed: 0.01 });
      await publish(slow);
      assert.equal((await send(step())).code, "BUSY");
      assert.equal((await send(command, retain)).outcome, "done");
      assert.equal((await outcomeOf(slow.id)).reason, "stopped");
      if (hasMachine) {
        assert.equal((await send(step())).code, "MACHINE_STOPPED");
        await eventually(() => heard.status.at(-1).machine.cause === "A stop was given.");
      }
      assert.equal((await send(fresh({ action: "reset", axis: "all" }))).outcome, "done");
    }
  });

  it("moves nothing for a retained command, a lost connection or a restart, and leaves a last will", async () => {
    const done = fresh({ action: "move", axis: "x", position: 50, speed: 200 });
    assert.equal((await send(done)).outcome, "done");
    const retained = step();
    assert.equal((await send(retained, true)).code, "RETAINED");

    relay.cut();
    await eventually(() => heard.online.at(-1) === false);
    const missed = step();
    await publish(missed);
    let from = heard.outcome.length;
    relay.mend();
    assert.equal((await outcomeOf(retained.id, from)).code, "RETAINED");
    assert.equal((await send(done)).repeated, true);
    await assertRestsAt(50);
    assert.equal(heard.online.at(-1), true);
    assert.ok(!heard.outcome.some(({ id }) => id === missed.id));

    await red.stop("SIGKILL");
    await eventually(() => heard.online.at(-1) === false);
    from = heard.outcome.length;
    await startNodeRed();
    assert.equal((await outcomeOf(retained.id, from)).code, "RETAINED");
    await send(fresh({ action: "enable", axis: "x" }));
    assert.equal((await send(fresh({ action: "home", axis: "x" }))).outcome, "done");
    assert.match((await send(done)).code, /BEFORE_START|EXPIRED/);
    await assertRestsAt(0);
  });
}

for (const { title, nodes } of versionsOf("remote-control.json")) {
  describe(`remote control over MQTT, with ${title}`, function () {
    story.call(this, nodes);
  });
}
