import assert from "node:assert/strict";
import { MotionCard } from "../../lib/motion/features";
import { describeOnBothBuilds, X, Y, Z } from "../support/machine";
import { compareBench, series } from "./bench";

const every = (spacing: number, count: number, more = {}) => ({
  action: "interval",
  axis: "x",
  channel: 0,
  start: 1,
  spacing,
  count,
  ...more,
});
const table = (positions: number[], more = {}) => ({
  action: "table",
  axis: "x",
  channel: 0,
  positions,
  ...more,
});

describeOnBothBuilds("auto compare", () => {
  it("follows the card's working order, with the encoder loaded where the axis stands", async () => {
    const m = await compareBench();
    await m.run("axis", { axis: ["y"], action: "set-position", value: 30 });
    m.calls.length = 0;
    const { ended } = m.arm(every(-0.5, 4, { axis: "y", channel: 1, start: 20, level: "low", widthUs: 9 }));
    assert.deepEqual(m.calls, [
      ["start_auto_compare", 0, 1, 0],
      ["set_auto_compare_source", 0, 1, 1],
      ["set_auto_compare_encoder", 0, 1, 3000],
      ["set_auto_compare_trigger", 0, 1, 1, 10],
      ["set_auto_compare_function", 0, 1, 0, 2000, 50, 4],
      ["start_auto_compare", 0, 1, 1],
    ]);
    await m.run("move", { axis: "y", position: 0 });
    assert.deepEqual(m.fired(), [2000, 1950, 1900, 1850]);
    assert.deepEqual(await ended, {
      action: "interval",
      axis: "y",
      channel: 1,
      state: "finished",
      count: 4,
      total: 4,
      missed: 0,
      missedPositions: [],
    });
  });

  it("fires 10,000 lines at exactly 100 kHz", async () => {
    const m = await compareBench({ axes: [{ ...X, maxSpeed: 2000, accel: 1e5 }] });
    const { ended } = m.arm(every(0.01, 10_000, { start: 10 }));
    await m.run("move", { axis: "x", position: 130, speed: 1000 });
    assert.deepEqual(
      m.fired(),
      series(10_000, (place) => 1000 + place),
    );
    assert.equal((await ended).count, 10_000);
  });

  it("runs a table in each direction, and two channels on one axis", async () => {
    const m = await compareBench();
    m.arm(table([1, 2.5, 7]));
    m.arm(every(2, 2, { channel: 1, start: 3 }));
    assert.deepEqual(
      m.callsOf(/set_auto_compare_encoder/).map(([, , counter]) => counter),
      [0, 1],
    );
    await m.run("move", { axis: "x", position: 10 });
    m.arm(table([9, 0.5]));
    await m.run("move", { axis: "x", position: 0 });
    assert.deepEqual(m.callsOf(/table/), [
      ["set_auto_compare_table", 0, 0, 1, 3, [100, 250, 700]],
      ["set_auto_compare_table", 0, 0, 0, 2, [900, 50]],
    ]);
    assert.deepEqual(
      m.sim.takeTriggers().map(({ channel, position }) => `${channel}: ${position}`),
      ["0: 100", "0: 250", "1: 300", "1: 500", "0: 700", "0: 900", "0: 50"],
    );
  });

  it("takes a spacing that is no whole pulse only while its error stays under one", async () => {
    const m = await compareBench();
    // 10.1 pulses: ten steps add up to one pulse.
    await assert.rejects(m.arm(every(0.101, 11)).ended, {
      code: "OUT_OF_RANGE",
      message: /0.101 mm is 10.1 pulses.*off by 0.01 mm. Choose 0.1 mm/,
    });
    m.arm(every(0.101, 10));
    m.arm(every(0.07, 65_535));
    assert.deepEqual(
      m.callsOf(/function/).map((call) => call.slice(-2)),
      [
        [10, 10],
        [7, 65_535],
      ],
    );
  });

  it("refuses what the card cannot do, before any call", async () => {
    const axes = [X, { ...Y, feedback: "none" }, Z];
    const m = await compareBench({ axes, quirks: { tableCapacity: 5 } });
    for (const [request, code, message] of [
      [table([1, 2, 3, 4, 5, 6]), "OUT_OF_RANGE", /has 6 positions, and the card holds 5/],
      [table([1, 3, 2]), "INVALID_INPUT", /out of order/],
      [every(0.004, 1), "OUT_OF_RANGE", /less than a pulse/],
      [every(-1, 2, { direction: "positive" }), "INVALID_INPUT", /against the positive direction/],
      [every(1, 2, { start: 0 }), "OUT_OF_RANGE", /not ahead/],
      [every(1000, 2000), "OUT_OF_RANGE", /beyond the card's counter/],
      [every(1, 2, { axis: "y" }), "NOT_SUPPORTED", /encoder/],
      [every(1, 2, { axis: "z" }), "NOT_SUPPORTED", /only axes 0 to 1/],
      [every(1, 2, { channel: 2 }), "NOT_SUPPORTED", /no auto compare channel 2/],
    ]) {
      await assert.rejects(m.arm(request).ended, { code, message });
    }
    assert.deepEqual(m.calls, []);
    m.arm(table([1, 2, 3, 4, 5]));
    assert.equal(m.callsOf(/table/).length, 1);
  });

  it("reports the pulses that the card left out", async () => {
    const m = await compareBench();
    const { ended, missed } = m.arm(every(0.01, 5));
    // The machine is knocked through all five in no time.
    m.sim.trip(0, "lost-steps", -200);
    const report = await m.settled(ended);
    assert.deepEqual([m.fired().length, report.count, report.missed], [1, 1, 4]);
    assert.match(missed[0].message, /^x: channel 0 gave no pulse at 4 of its 5 positions/);
  });

  it("forces a pulse in the shape asked for, and an armed run goes on after it", async () => {
    const m = await compareBench();
    await m.run("forceTrigger", { channel: 1, widthUs: 90 });
    assert.deepEqual(m.calls, [
      ["set_auto_compare_trigger", 0, 1, 0, 100],
      ["force_trigger_output", 0, 1],
    ]);
    const { ended } = m.arm(every(1, 4, { channel: 1 }));
    await m.run("move", { axis: "x", position: 2.5 });
    await m.run("forceTrigger", { channel: 1 });
    await m.run("move", { axis: "x", position: 5 });
    const { count, missed } = await m.settled(ended);
    assert.deepEqual([m.firedAt(), count, missed], [[0, 100, 200, 250, 300, 400], 4, 0]);
  });

  it("reports the positions that pass during a forced pulse as missed", async () => {
    const m = await compareBench();
    const { ended } = m.arm(every(1, 20));
    m.start("move", { axis: "x", position: 25 });
    await m.until(() => m.status().position > 5.2);
    // 50 ms are 2.5 mm.
    await m.run("forceTrigger", { channel: 0, widthUs: 50_000 });
    const { count, missed } = await m.settled(ended);
    assert.deepEqual([count, missed, m.fired().slice(6, 8)], [18, 2, [800, 900]]);
  });

  it("counts the pulses given so far, and ends when the axis rests on the last position", async () => {
    const m = await compareBench();
    const { ended, missed } = m.arm(every(1, 5, { widthUs: 1 }));
    await m.run("move", { axis: "x", position: 2.5 });
    const { state, count } = await m.run("compareStatus", {});
    assert.deepEqual([state, count], ["armed", 2]);
    await m.run("move", { axis: "x", position: 5 });
    assert.deepEqual([(await m.settled(ended)).count, missed], [5, []]);
  });

  for (const [model, axis, channel] of [
    ["PCI-M114GH", "y", 1],
    ["PCE-M114GM", "y", 0],
    ["PCE-M114GM", "x", 1],
    ["PCE-M118GL", "z", 3],
  ]) {
    it(`fires channel ${channel} of a ${model} from ${axis}, behind a lagging servo`, async () => {
      const m = await compareBench({ card: { model } });
      m.sim.trip("xyz".indexOf(axis), "servo-lag", 8);
      await m.run("axis", { axis: [axis], action: "set-position", value: 30 });
      const { ended, missed } = m.arm(table([31, 32.5, 37], { axis, channel }));
      await m.run("move", { axis, position: 40 });
      assert.deepEqual([m.fired(), (await m.settled(ended)).count, missed], [[3100, 3250, 3700], 3, []]);
    });
  }

  it("refuses another axis's channel on a PCI model", async () => {
    const m = await compareBench({ card: { model: "PCI-M114GH" } });
    await assert.rejects(m.arm(table([1], { axis: "y" })).ended, {
      code: "NOT_SUPPORTED",
      message: /Choose channel 1/,
    });
  });

  it("refuses to load a counter that another axis's run may be using", async () => {
    const m = await compareBench();
    m.arm(table([1], { channel: 1 }));
    await assert.rejects(m.arm(table([1], { axis: "y" })).ended, { code: "BUSY", message: /armed on x/ });
  });

  it("adds a second channel on the move, in a later turn of a ring", async () => {
    const m = await compareBench({ axes: [{ ...X, ringLength: 10 }, Y] });
    // This leaves channel 0 on the other axis.
    m.arm(table([1], { axis: "y" }));
    await m.run("cancelCompare", {});
    m.arm(table([2, 26], { channel: 1 }));
    const move = m.start("move", { axis: "x", mode: "relative", position: 30 });
    await m.until(() => m.sim.truePosition(0) > 1200);
    m.arm(table([5, 14]));
    await m.settled(move);
    assert.deepEqual(m.firedAt(), [200, 1500, 2400, 2600]);
  });

  it("fires at the true positions with a reversed encoder, and refuses x1 and x2", async () => {
    const axes = [
      { ...X, encoderReversed: true },
      { ...Y, encoderMode: "x2" },
    ];
    const m = await compareBench({ axes, card: { wiring: "as-set" } });
    await m.run("move", { axis: "x", position: 0.5 });
    const { ended } = m.arm(every(1, 3));
    m.arm(table([1.5, 4], { channel: 1 }));
    await m.run("move", { axis: "x", position: 5 });
    assert.deepEqual([m.firedAt(), (await ended).missed], [[100, 150, 200, 300, 400], 0]);
    const refused = m.arm(every(1, 3, { axis: "y", channel: 1 })).ended;
    await assert.rejects(refused, { code: "NOT_SUPPORTED", message: /as x2/ });
  });

  it("cancels its run when its counter does not follow the axis", async () => {
    const m = await compareBench();
    const { ended } = m.arm(every(1, 3, { start: 5 }));
    m.library.set_auto_compare_encoder(0, 0, 50);
    await m.run("move", { axis: "x", position: 10 });
    await assert.rejects(ended, { code: "POSITION_MISSED", message: /0.5 mm away from the axis/ });
    assert.deepEqual(m.fired(), []);
  });

  it("follows the feedback counter when that is moved by the backlash", async () => {
    const m = await compareBench({ axes: [{ ...X, backlash: 0.3 }], layout: { 0: { backlash: 0 } } });
    await m.run("move", { axis: "x", position: 8 });
    const { ended } = m.arm(table([5, 4]));
    await m.run("move", { axis: "x", position: 0 });
    assert.deepEqual([m.fired(), (await ended).missed], [[500, 400], 0]);
  });

  it("is turned off, on all four channels, when the card opens again", async () => {
    const m = await compareBench({ card: { model: "PCE-M118GL" } });
    m.library.start_auto_compare(0, 3, 1);
    await m.settled(new MotionCard(m.library, m.card.settings, m.clock).open());
    assert.equal(m.library.get_auto_compare_status(0, 3), 0);
  });
});
