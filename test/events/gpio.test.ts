import assert from "node:assert/strict";
import { codeOf, LibraryError } from "../../lib/driver/errors";
import { MotionCard } from "../../lib/motion/features";
import { describeOnBothBuilds, machine } from "../support/machine";

const TRAIN = { action: "pulse", channel: 1, onTimeUs: 2000, offTimeUs: 3000, count: 10 };
const ENDLESS = { ...TRAIN, train: "endless", count: undefined };
const SAFE = { safeOutput1: "on", safeOutput3: "keep" };

const levels = (m) => [0, 1, 2, 3].map((channel) => m.sim.gpioOutput(channel));
const write = (m, channel: number, value: boolean) => m.run("setGpio", { action: "write", channel, value });

/** For how many of the next 50 milliseconds an output is on. */
async function timeOn(m, channel: number) {
  let on = 0;
  await m.settled(new Promise((done) => m.clock.after(50, done)), () => (on += m.sim.gpioOutput(channel)));
  return on;
}

describeOnBothBuilds("GPIO", () => {
  it("reads, writes and toggles on a card with no listed axis", async () => {
    const m = await machine({ axes: [], card: { cardNo: 3 } });
    m.sim.trip(2, "input", true);
    const read = (action: string, channel: number) => m.run("readGpio", { action, channel });
    assert.deepEqual([await read("read", 1), await read("read", 2)], [false, true]);
    await write(m, 0, true);
    assert.equal((await m.run("setGpio", { action: "toggle", channel: 3 })).value, true);
    assert.deepEqual([await read("read-output", 0), await read("read-output", 2)], [true, false]);
    assert.deepEqual(m.calls, [
      ["set_axis_output", 3, 0, 1],
      ["toggle_axis_output", 3, 3],
    ]);
  });

  it("refuses what the card does not have, with the reason", async () => {
    const m = await machine();
    await assert.rejects(m.run("readGpio", { action: "read", channel: 0 }), /is the emergency input/);
    await assert.rejects(m.run("setGpio", { ...TRAIN, channel: 2 }), /Choose output 0 or 1/);
    await assert.rejects(m.run("setGpio", { ...TRAIN, count: 0 }), { code: "OUT_OF_RANGE" });
    await assert.rejects(m.run("setGpio", { ...TRAIN, count: undefined }), /count is missing/);
    assert.deepEqual(m.calls, []);
    for (const model of ["PCE-M114", "PCI-M118GL"]) {
      const plain = await machine({ card: { model } });
      await assert.rejects(write(plain, 1, true), { code: "NOT_SUPPORTED", message: /has no GPIO/ });
      assert.deepEqual(
        plain.opening.filter(([name]) => /axis_output/.test(name)),
        [],
      );
    }
  });

  it("ends a counted train when its last pulse is over", async () => {
    const m = await machine();
    const { outcome, duration } = await m.run("setGpio", TRAIN);
    assert.deepEqual([outcome, duration], ["done", 50]);
    assert.deepEqual(m.calls, [["start_axis_output", 0, 1, 2000, 3000, 10]]);
    assert.equal(await m.run("readGpio", { action: "pulse-count", channel: 1 }), 10);
  });

  it("counts the pulses given so far, also of a train of one", async () => {
    const m = await machine();
    const count = () => m.run("readGpio", { action: "pulse-count", channel: 1 });
    void m.start("setGpio", TRAIN);
    await m.pass(13);
    assert.equal(await count(), 3);
    assert.equal((await m.run("setGpio", { ...TRAIN, count: 1 })).outcome, "done");
    assert.equal(await count(), 1);
    await m.run("setGpio", ENDLESS);
    assert.equal(await count(), 0);
  });

  it("ends a train in the time that the library rounds it to", async () => {
    const m = await machine();
    const { duration } = await m.run("setGpio", { ...TRAIN, onTimeUs: 109, offTimeUs: 109, count: 1000 });
    assert.equal(duration, 200);
  });

  it("aborts a train that is stopped, replaced or deployed away", async () => {
    const m = await machine();
    for (const [reason, cut] of [
      ["stopped", () => m.start("setGpio", { action: "stop-pulse", channel: 1 })],
      ["replaced", () => write(m, 1, false)],
      ["deploy", () => m.deploy()],
    ] as const) {
      const train = m.start("setGpio", TRAIN);
      await m.pass(11);
      await cut();
      assert.deepEqual([(await train).reason, await timeOn(m, 1)], [reason, 0]);
    }
  });

  it("runs an endless train until its own node is replaced", async () => {
    const m = await machine();
    assert.equal((await m.run("setGpio", ENDLESS)).outcome, "done");
    m.deploy("another");
    assert.equal(await timeOn(m, 1), 20);
    m.deploy();
    assert.equal(await timeOn(m, 1), 0);
  });

  it("starts no train whose message came before a stop", async () => {
    const m = await machine();
    const ticket = m.takeTicket();
    await m.run("setGpio", { action: "stop-pulse", channel: 1 });
    assert.equal((await m.run("setGpio", ENDLESS, { ticket })).reason, "stopped");
    assert.deepEqual(m.callsOf(/start_/), []);
  });

  it("fails a train that the card does not finish", async () => {
    const m = await machine();
    const train = m.start("setGpio", TRAIN);
    await m.pass(13);
    m.library.stop_axis_output(0, 1);
    await assert.rejects(m.settled(train), { code: "TIMEOUT", message: /counted 3 of 10 pulses/ });
  });
});

describe("the outputs' safe values", () => {
  for (const [occasion, bringAbout] of Object.entries({
    "the watchdog": (m) => m.card.makeSafe("stopped"),
    "an exit": (m) => m.card.close("deploy"),
    "a new opening after a crash": (m) => new MotionCard(m.library, m.card.settings, m.clock).open(),
    async "the loss of the card"(m) {
      m.failWith("motion_done", new LibraryError(codeOf("CardNotExist")));
      m.card.scan();
    },
  })) {
    it(`are set at ${occasion}, though no node set an output`, async () => {
      const m = await machine({ card: SAFE });
      assert.deepEqual(levels(m), [false, true, false, false]);
      m.library.start_axis_output(0, 0, 2000, 3000, 0);
      for (const [channel, on] of [
        [1, 0],
        [2, 1],
        [3, 1],
      ])
        m.library.set_axis_output(0, channel, on);
      await m.settled(bringAbout(m));
      assert.deepEqual([levels(m), await timeOn(m, 0)], [[false, true, false, true], 0]);
    });
  }

  it("are set even where a train cannot be stopped", async () => {
    const m = await machine({ card: SAFE });
    await write(m, 2, true);
    m.failWith("stop_axis_output", new LibraryError(codeOf("InvalidBoardID")));
    await m.settled(m.card.makeSafe("stopped"));
    assert.equal(m.sim.gpioOutput(2), false);
    const reopen = () => m.settled(new MotionCard(m.library, m.card.settings, m.clock).open());
    await assert.rejects(reopen(), /stop_axis_output/);
    m.failWith("stop_axis_output", new LibraryError(codeOf("NotSupported")));
    await reopen();
  });
});
