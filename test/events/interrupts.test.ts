import assert from "node:assert/strict";
import sinon from "sinon";
import { codeOf, LibraryError } from "../../lib/driver/errors";
import { pulse, subscribe } from "../support/events";
import { describeOnBothBuilds, machine } from "../support/machine";

const INTERRUPT_CALLS = /int_(control|factor)/;

async function scansIn(m, milliseconds: number) {
  const scans = sinon.spy(m.card, "scan");
  await m.pass(milliseconds);
  scans.restore();
  return scans.callCount;
}

describeOnBothBuilds("a card's interrupts", () => {
  it("are armed for what someone wants, and for no longer", async () => {
    const m = await machine();
    subscribe(m, { events: ["latch"], axis: ["y"] }, "first");
    subscribe(m, { events: ["latch", "slow-down"], axis: ["y"] }, "second");
    m.deploy("second");
    m.deploy("first");
    assert.deepEqual(m.callsOf(INTERRUPT_CALLS), [
      ["set_int_factor", 0, 0, 0],
      ["set_int_factor", 0, 1, 0x4000],
      ["int_control", 0, 1],
      ["set_int_factor", 0, 1, 0x14000],
      ["set_int_factor", 0, 1, 0x4000],
      ["int_control", 0, 0],
      ["set_int_factor", 0, 1, 0],
    ]);
  });

  it("stay off for GPIO inputs, and the scan rests when nothing is watched", async () => {
    const m = await machine();
    await m.pass(30);
    assert.equal(await scansIn(m, 100), 4);
    subscribe(m, { events: ["input-on"] });
    assert.equal(await scansIn(m, 100), 100);
    m.deploy("events");
    await m.pass(30);
    assert.equal(await scansIn(m, 100), 4);
    assert.deepEqual(m.callsOf(INTERRUPT_CALLS), []);
  });

  it("wake the scan with no time passing, and show a pulse that no scan could see", async () => {
    const m = await machine();
    const { seen } = subscribe(m, { events: ["slow-down"] });
    m.sim.trip(1, "slow-down", true);
    m.sim.trip(1, "slow-down", false);
    await new Promise(setImmediate);
    assert.deepEqual(
      seen.map(({ axis, source }) => [axis, source]),
      [["y", "interrupt"]],
    );
  });

  it("have one waiter, and give one event, after 50 deploys", async () => {
    const m = await machine();
    const waits = sinon.spy(m.sim.interrupts, "wait");
    const gone = Array.from({ length: 50 }, () => {
      const subscriber = subscribe(m, { events: ["slow-down"] });
      m.deploy("events");
      return subscriber;
    });
    const { names } = subscribe(m, { events: ["slow-down"] });
    assert.equal(waits.callCount, 1);
    await pulse(m, 0, "slow-down", 5);
    assert.deepEqual([names(), gone.flatMap(({ seen }) => seen)], [["slow-down"], []]);
  });

  it("give an edge once when it falls between the reading of the level and of the interrupt", async () => {
    const m = await machine();
    const { names } = subscribe(m, { events: ["slow-down", "latch"], axis: ["x"] });
    const poll = sinon.stub(m.card.axis("y"), "poll").callsFake(() => {
      poll.restore();
      m.sim.trip(0, "slow-down", true);
      m.sim.trip(0, "latch", true);
    });
    await m.pass(10);
    assert.deepEqual(names(), ["slow-down", "latch"]);
  });

  for (const broken of ["int_wait", "int_check", "get_int_status"]) {
    it(`hand over to the scan when ${broken} begins to fail`, async () => {
      const m = await machine();
      const { seen } = subscribe(m, { events: ["slow-down"] });
      await pulse(m, 0, "slow-down", 5);
      m.failWith(broken, new LibraryError(codeOf("WaitInterruptFailed")));
      await m.pass(60);
      await pulse(m, 0, "slow-down", 5);
      assert.deepEqual(
        seen.map(({ source }) => source),
        ["interrupt", "scan"],
      );
      assert.deepEqual(m.callsOf(/int_control/).at(-1), ["int_control", 0, 0]);
    });
  }

  it("are not used for the home switch, which has none", async () => {
    const m = await machine();
    const { seen } = subscribe(m, { events: ["home-switch"] });
    await pulse(m, 0, "home", 2);
    assert.deepEqual([seen.map(({ source }) => source), m.callsOf(INTERRUPT_CALLS)], [["scan"], []]);
  });

  for (const moment of ["before", "after"]) {
    it(`lose no stop cause that comes just ${moment} they are turned on`, async () => {
      const m = await machine();
      const move = m.start("move", { axis: "x", position: 100 });
      await m.pass(200);
      // A capture would scan first, and so read the cause itself.
      const turnOn = () => m.card.interrupts.subscribe(new Map([[m.card.axis("y"), 0]]));
      if (moment === "after") turnOn();
      for (const on of [true, false]) m.sim.trip(0, "positive-limit", on);
      if (moment === "before") turnOn();
      await assert.rejects(m.settled(move), { code: "END_LIMIT" });
    });
  }

  for (const [name, args] of [
    ["int_check", []],
    ["int_control", [1]],
  ]) {
    it(`lose no stop cause to a raw ${name}`, async () => {
      const m = await machine({ card: { allowRawCalls: true } });
      const move = m.start("move", { axis: "x", position: 100 });
      await m.pass(200);
      for (const on of [true, false]) m.sim.trip(0, "positive-limit", on);
      await m.start("call", { function: name, args });
      await assert.rejects(m.settled(move), { code: "END_LIMIT" });
    });
  }

  it("go on after a deploy has turned them off and on during a wait", async () => {
    const m = await machine();
    subscribe(m, { events: ["slow-down"] });
    m.deploy("events");
    const { seen } = subscribe(m, { events: ["slow-down"] });
    await m.pass(5);
    await pulse(m, 0, "slow-down", 0, 2);
    assert.deepEqual(
      seen.map(({ source }) => source),
      ["interrupt"],
    );
  });

  it("are switched off when the card closes", async () => {
    const m = await machine();
    subscribe(m, { events: ["all"] });
    await m.settled(m.card.close("deploy"));
    assert.equal(m.sim.interrupts.enabled, false);
  });
});

describe("a subscription to events", () => {
  it("is refused, with the reason, for what the card does not have", async () => {
    const m = await machine({ card: { model: "PCI-M114" } });
    const refused = (request, error) => assert.rejects(subscribe(m, request).ended, error);
    const noGpio = { code: "NOT_SUPPORTED", message: /PCI-M114, which has no GPIO/ };
    await refused({ events: ["input-on"] }, noGpio);
    await refused({ events: ["alarm"], reaction: "output", reactionChannel: 1, reactionValue: true }, noGpio);
    await refused({ events: ["alarm"], axis: ["q"] }, { message: /has no axis "q"/ });
    await refused(
      { events: ["alarm"], reaction: "stop", reactionAxis: ["q"] },
      { message: /has no axis "q"/ },
    );
    const { names } = subscribe(m, { events: ["all"] });
    await pulse(m, 0, "slow-down", 2);
    assert.deepEqual(names(), ["slow-down"]);
  });
});
