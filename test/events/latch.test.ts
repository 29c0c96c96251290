import assert from "node:assert/strict";
import { codeOf, LibraryError } from "../../lib/driver/errors";
import { everyWay, pulse } from "../support/events";
import { describeOnBothBuilds, machine as plainMachine, X } from "../support/machine";

const CAPTURE = { axis: "x", counter: "feedback", timeout: 2000, stop: "none" };
const PROBE = { ...CAPTURE, stop: "ramp" };
const FAST = { axis: "x", position: 200, speed: 200 };

everyWay("a capture", (machine) => {
  it("gives the switch's true position at speed, not the position at the scan", async () => {
    // At 200 mm/s a scan passes every 0.2 mm, and the switch is a tenth of that wide.
    const m = await machine({ layout: { 0: { latchSwitch: { from: 7707, to: 7709 } } } });
    const capture = m.start("captureLatch", CAPTURE);
    const move = m.start("move", FAST);
    const { value, positions } = await m.settled(capture);
    assert.equal(value, 77.07);
    assert.ok(positions.x > 77.09);
    assert.equal((await m.settled(move)).outcome, "done");
  });

  it("stops the axis as a touch probe, and answers at rest", async () => {
    const m = await machine();
    m.sim.trip(0, "latch-at", -1234);
    const notices = [];
    const capture = m.start("captureLatch", PROBE, { notify: (notice) => notices.push(notice) });
    assert.deepEqual(notices, ["armed"]);
    const move = m.start("move", { axis: "x", position: -100 });
    const { value, positions } = await m.settled(capture);
    assert.deepEqual([value, (await move).reason, m.status().state], [-12.34, "stopped", "standstill"]);
    // The ramp takes 2.5 mm, and a scan up to 0.05 mm.
    assert.ok(Math.abs(positions.x + 12.34 + 2.525) <= 0.04, String(positions.x));
  });

  it("never gives an old value, but sees a second latch at the same position", async () => {
    const m = await machine();
    await m.run("move", { axis: "x", position: 5 });
    m.sim.trip(0, "latch", true);
    await assert.rejects(m.run("captureLatch", { ...CAPTURE, timeout: 50 }), {
      code: "TIMEOUT",
      message: /was on/,
    });
    m.sim.trip(0, "latch", false);
    await assert.rejects(m.run("captureLatch", { ...CAPTURE, timeout: 50 }), { code: "TIMEOUT" });
    const capture = m.start("captureLatch", CAPTURE);
    await pulse(m, 0, "latch", 2);
    assert.equal((await m.settled(capture)).value, 5);
  });
});

describe("a capture that guards a probe", () => {
  for (const [occasion, bringAbout, expected] of [
    ["times out", (m) => m.pass(2000), "TIMEOUT"],
    ["is deployed away", (m) => m.deploy("probe"), "deploy"],
    ["is overtaken by a stop", (m) => m.run("stop", { axis: ["x"], mode: "ramp" }), "stopped"],
  ] as const) {
    it(`leaves no axis running when it ${occasion}`, async () => {
      const m = await plainMachine();
      const capture = m.start("captureLatch", PROBE, { owner: "probe" });
      const move = m.start("move", { axis: "x", position: 900 });
      await m.pass(100);
      await bringAbout(m);
      assert.equal(
        await m.settled(capture).then(
          ({ reason }) => reason,
          ({ code }) => code,
        ),
        expected,
      );
      assert.equal((await m.settled(move)).outcome, "aborted");
      assert.equal(m.sim.interrupts.enabled, false);
    });
  }

  it("is refused, and never armed, while the probe is pressed", async () => {
    const m = await plainMachine();
    const move = m.start("move", FAST);
    m.sim.trip(0, "latch", true);
    const capture = m.run("captureLatch", PROBE, { notify: () => assert.fail("It was armed.") });
    await assert.rejects(capture, { code: "BUSY", message: /^x: the latch input is on already/ });
    assert.equal((await m.settled(move)).outcome, "aborted");
  });
});

describeOnBothBuilds("the latch", () => {
  const read = (m, counter: string) => m.run("readLatch", { axis: "x", counter });

  it("gives each of the four counters in units", async () => {
    const m = await plainMachine();
    await m.run("axis", {
      axis: ["x"],
      action: "set-counter",
      counter: "general",
      source: "command",
      value: 100,
    });
    await m.run("move", { axis: "x", position: 5 });
    m.sim.trip(0, "lost-steps", 7);
    await pulse(m, 0, "latch", 1);
    await m.run("axis", { axis: ["x"], action: "set-position", value: 0 });
    const values = await Promise.all(["command", "feedback", "error", "general"].map((one) => read(m, one)));
    assert.deepEqual(values, [5, 4.93, 0.07, 105]);
  });

  it("has the position in the general counter too, with no setting", async () => {
    const m = await plainMachine();
    await m.run("move", { axis: "x", position: 5 });
    await pulse(m, 0, "latch", 1);
    assert.equal(await read(m, "general"), 5);
  });

  for (const latchBase of [0, 1]) {
    it(`gives the probe's position behind a lagging servo, in a saved flow with latchBase ${latchBase}`, async () => {
      const m = await plainMachine({ card: { latchBase } });
      m.sim.trip(0, "servo-lag", 8);
      m.sim.trip(0, "latch-at", 6789);
      const capture = m.start("captureLatch", PROBE);
      assert.equal((await m.run("move", FAST)).reason, "stopped");
      assert.equal((await m.settled(capture)).value, 67.89);
      // At 200 mm/s, 8 ms are 1.6 mm.
      const [command, error] = [await read(m, "command"), await read(m, "error")];
      assert.ok(
        Math.abs(error - 1.6) < 0.2 && Math.abs(command - error - 67.89) < 1e-9,
        `${command}, ${error}`,
      );
    });
  }

  it("gives no number that is far from where the axis was", async () => {
    const m = await plainMachine();
    const capture = m.start("captureLatch", CAPTURE);
    m.sim.machineAxis(0).latched = [900, 900, 0, 900];
    await assert.rejects(m.settled(capture), { code: "POSITION_MISSED", message: /holds 9 mm/ });
  });

  it("captures across the end of a ring", async () => {
    const layout = { 0: { latchSwitch: { from: 3999, to: 3999 } } };
    const m = await plainMachine({ axes: [{ ...X, ringLength: 40 }], layout });
    const capture = m.start("captureLatch", CAPTURE);
    void m.start("move", { ...FAST, mode: "relative" });
    assert.equal((await m.settled(capture)).value, 39.99);
  });

  it("bounds its captures, and fails them when the card is lost", async () => {
    const m = await plainMachine();
    const captures = Array.from({ length: 32 }, () => m.start("captureLatch", CAPTURE));
    await assert.rejects(m.run("captureLatch", CAPTURE), { code: "QUEUE_FULL" });
    m.failWith("*", new LibraryError(codeOf("CardNotExist")));
    for (const capture of captures) await assert.rejects(m.settled(capture), { code: "CARD_OFFLINE" });
  });
});
