import assert from "node:assert/strict";
import { needsCompiler } from "../support/native/rig";
import { NodeRedProcess } from "../support/node-red-process";
import { eventually } from "../support/wait";
import { NODES, onlyOnLinux, startCell } from "./cell";
import type { Cell } from "./cell";
import { clientOf } from "./http-flow";

const BUGS = [
  // A Function node's own timers catch what is thrown in them.
  { id: "throw", func: "timers.setImmediate(() => { throw new Error('a bug'); });" },
  { id: "loop", func: "for (;;);" },
].map((node) => ({ ...node, type: "function", libs: [{ var: "timers", module: "timers" }] }));

describe("a machine in motion, when Node-RED", function () {
  this.timeout(120_000);
  let cell: Cell;
  const reds: NodeRedProcess[] = [];

  before(function () {
    needsCompiler(this);
  });
  beforeEach(async () => (cell = await startCell()));
  afterEach(async () => {
    await Promise.all(reds.splice(0).map((red) => red.stop("SIGKILL")));
    await cell.close();
  });

  async function startRed(changes = {}, nodes = NODES) {
    const red = await NodeRedProcess.start({ flows: cell.flow([...nodes, ...BUGS], changes) });
    reds.push(red);
    return { red, client: clientOf(red) };
  }
  async function going(changes = {}) {
    const started = await startRed(changes);
    await cell.setGoing(started.client);
    return started;
  }
  async function endsSafely() {
    await cell.untilSafe();
    await cell.untilClosed();
    assert.equal(await cell.valves(), 64);
  }

  it("gets SIGINT, is stopped", async function () {
    onlyOnLinux(this, "Windows cannot send SIGINT to another process.");
    const { red } = await going();
    assert.equal(await red.stop("SIGINT"), 0);
    await endsSafely();
  });

  it("and its driver process both get a signal, as a process group or a service does, is stopped", async function () {
    onlyOnLinux(this, "On Windows a signal kills at once.");
    const { red } = await going();
    const [driver] = await cell.drivers();
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.kill(driver, signal);
    assert.equal(await red.stop("SIGINT"), 0);
    await endsSafely();
  });

  it("is killed, is stopped", async () => {
    await (await going()).red.stop("SIGKILL");
    await endsSafely();
  });

  it("has an uncaught exception in another node, is stopped", async () => {
    const { red, client } = await going();
    await assert.rejects(client.send("throw"));
    await red.waitForLog(/Uncaught Exception/);
    await endsSafely();
  });

  it("loops without end in a Function node, is stopped, and is closed when that Node-RED is killed", async () => {
    const { red, client } = await going({ watchdog: 3000 });
    client.send("loop").catch(() => undefined);
    await cell.untilSafe();
    const calls = await cell.rig.calls();
    await eventually(async () => (await cell.valves()) === 64);
    assert.ok(!calls.some(({ name }) => name === "set_servo"), "The servos still hold their axes.");
    await red.stop("SIGKILL");
    await cell.untilClosed();
  });

  it("is killed and the library hangs in the stop, is stopped by a successor", async () => {
    const { red } = await going();
    await cell.rig.misbehave({ name: "sd_stop", hang: true, times: 1 });
    await red.stop("SIGKILL");
    await cell.untilSafe("reset");
    await cell.untilClosed();
  });

  it("runs twice, has one owner, and passes to the other only once it is at rest and closed", async () => {
    // From 10 mm/s this ramp keeps the first driver process busy for 2 s.
    const first = await startRed(
      {},
      NODES.map((node) => (node.id === "move" ? { ...node, decel: "5" } : node)),
    );
    await cell.setGoing(first.client);
    const [owner] = await cell.drivers();
    const second = await startRed();
    await second.red.waitForLog(new RegExp(`in use by process ${owner}, .* process id ${first.red.pid}\\.`));
    assert.equal((await second.client.send("stop")).error.code, "CARD_OFFLINE");
    assert.ok((await cell.speeds()).every((speed) => speed !== 0));

    // Only Linux shows a process that still waits for the library.
    if (process.platform === "linux") await eventually(async () => (await cell.drivers()).length > 1);
    await first.red.stop();
    const axes = await second.client.online();
    assert.ok(axes.every(({ state }) => state === "disabled"));
    await cell.untilSafe();
    const calls = await cell.rig.calls({ reads: true });
    const handover = calls.findIndex(({ pid }) => pid !== owner);
    assert.deepEqual([calls[handover - 1].name, calls[handover].name], ["close", "open"]);
    assert.ok(calls.slice(handover).every(({ pid }) => pid !== owner));
  });
});
