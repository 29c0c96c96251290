import assert from "node:assert/strict";
import { needsCompiler } from "../support/native/rig";
import { NodeRedProcess } from "../support/node-red-process";
import { eventually } from "../support/wait";
import { startCell } from "./cell";
import type { Cell } from "./cell";
import { clientOf } from "./http-flow";
import type { Client } from "./http-flow";

const MAP_MEMORY_FAILED = -14802;

describe("a machine in motion, when the library", function () {
  this.timeout(120_000);
  let red: NodeRedProcess, client: Client, cell: Cell;
  let answers, firstDriver: number, logStart: number;

  before(async function () {
    needsCompiler(this);
    client = clientOf((red = await NodeRedProcess.start()));
  });
  after(() => red?.stop());
  beforeEach(async () => {
    cell = await startCell();
    await red.deploy(cell.flow());
    ({ answers } = await cell.setGoing(client));
    [firstDriver] = await cell.drivers();
    logStart = red.log.length;
  });
  afterEach(async () => {
    await red.deploy([]);
    await cell.close();
  });

  const codes = async () => (await answers).map(({ error }) => error?.code);
  const crashOnce = () => cell.rig.misbehave({ name: "motion_done", crash: true, times: 1 });

  async function comesBackStopped() {
    const axes = await client.online();
    await cell.untilSafe("reset");
    assert.deepEqual(
      axes.map(({ state, homed, queued, signals }) => [state, homed, queued, signals.servoOn]),
      axes.map(() => ["disabled", false, 0, false]),
    );
    await eventually(async () => (await cell.drivers()).length === 1);
  }

  it("crashes, is stopped dead by a new process, whose events arrive with no deploy", async () => {
    await crashOnce();
    assert.deepEqual(await codes(), ["CARD_OFFLINE", "CARD_OFFLINE", "CARD_OFFLINE"]);
    await comesBackStopped();
    await cell.rig.trip(0, 0, "slow-down", true);
    assert.equal((await eventually(() => client.events()[0])).event, "slow-down");
    await cell.setGoing(client);
  });

  it("hangs, is stopped dead by a new process; a stop that was sent meanwhile does not claim success", async () => {
    await cell.rig.misbehave({ name: "sd_stop", hang: true, times: 1 });
    const { error } = await client.send("stop");
    assert.equal(error.code, "CARD_OFFLINE");
    assert.match(
      error.message,
      /did not answer for 3000 ms.* A new one stops the axes dead and switches the servos off/,
    );
    assert.deepEqual(await codes(), ["CARD_OFFLINE", "CARD_OFFLINE", "CARD_OFFLINE"]);
    await comesBackStopped();
  });

  it("hangs and a deploy removes its cards, is stopped all the same", async () => {
    await cell.rig.misbehave({ name: "sd_stop", hang: true, times: 1 });
    await red.deploy([]);
    await cell.untilSafe("reset");
    await cell.untilClosed();
  });

  it("fails every call, is stopped as soon as it works again; until then a stop says that it failed", async () => {
    await cell.rig.misbehave({ name: "*", error: MAP_MEMORY_FAILED });
    assert.deepEqual(await codes(), ["LIBRARY_ERROR", "LIBRARY_ERROR", "LIBRARY_ERROR"]);
    const { error } = await client.send("stop");
    assert.deepEqual([error.code, error.cause.code], ["CARD_OFFLINE", MAP_MEMORY_FAILED]);
    const tried = (await cell.rig.calls()).filter(({ pid }) => pid === firstDriver).map(({ name }) => name);
    for (const stop of ["sd_stop", "imd_stop", "emg_stop"]) assert.ok(tried.includes(stop), stop);
    await cell.rig.behave();
    await comesBackStopped();
  });

  it("crashes at each opening, is tried ever more slowly, logged once, and stopped at once after a later crash", async () => {
    await cell.rig.misbehave({ name: "open", crash: true, times: 3 });
    await crashOnce();
    await answers;
    await client.online();
    const times = (await cell.rig.calls()).filter(({ name }) => name === "open").map(({ time }) => time);
    assert.equal(times.length, 4);
    [250, 500, 1000].forEach((least, place) => assert.ok(times[place + 1] - times[place] >= least));
    assert.equal(red.log.slice(logStart).match(/\[error\] \[m114-card:main\]/g).length, 1);

    // The card's return now waits for seconds, so it is opened before that, only to be stopped. One process
    // does both, so the card is reset once.
    await cell.setGoing(client);
    await crashOnce();
    await cell.untilSafe("reset");
    await client.online();
    const openings = (await cell.rig.calls()).filter(({ name }) => ["open", "initial"].includes(name));
    assert.deepEqual(
      openings.map(({ name }) => name),
      ["open", "initial", "initial"],
    );
  });
});
