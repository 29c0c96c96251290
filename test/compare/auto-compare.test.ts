import assert from "node:assert/strict";
import { X, Y, Z } from "../support/machine";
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

describe("auto compare", () => {
  it("follows the card's working order, with the encoder loaded where the axis stands", async () => {
    const m = await compareBench();
    await m.run("axis", { axis: ["z"], action: "set-position", value: 30 });
    m.calls.length = 0;
    const { ended } = m.arm(every(-0.5, 4, { axis: "z", channel: 1, start: 20, level: "low", widthUs: 9 }));
    assert.deepEqual(m.calls, [
      ["start_auto_compare", 0, 1, 0],
      ["set_auto_compare_source", 0, 1, 2],
      ["set_auto_compare_encoder", 0, 2, 3000],
      ["set_auto_compare_trigger", 0, 1, 1, 10],
      ["set_auto_compare_function", 0, 1, 0, 2000, 50, 4],
      ["start_auto_compare", 0, 1, 1],
    ]);
    await m.run("move", { axis: "z", position: 0 });
    assert.deepEqual(m.fired(), [2000, 1950, 1900, 1850]);
    assert.deepEqual(await ended, {
      action: "interval",
      axis: "z",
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
    assert.equal(m.callsOf(/set_auto_compare_encoder/).length, 1);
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
    const axes = [X, { ...Y, feedback: "none" }, { ...Z, index: 3 }];
    const m = await compareBench({ axes, quirks: { tableCapacity: 5 } });
    for (const [request, code, message] of [
      [table([1, 2, 3, 4, 5, 6]), "OUT_OF_RANGE", /has 6 positions, and the card holds 5/],
      [table([1, 3, 2]), "INVALID_INPUT", /out of order/],
      [every(0.004, 1), "OUT_OF_RANGE", /less than a pulse/],
      [every(-1, 2, { direction: "positive" }), "INVALID_INPUT", /against the positive direction/],
      [every(1, 2, { start: 0 }), "OUT_OF_RANGE", /not ahead/],
      [every(1000, 2000), "OUT_OF_RANGE", /beyond the card's counter/],
      [every(1, 2, { axis: "y" }), "NOT_SUPPORTED", /encoder/],
      [every(1, 2, { axis: "z" }), "NOT_SUPPORTED", /only axes 0 to 2/],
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

  it("forces a pulse in the shape asked for, but leaves an armed channel's shape alone", async () => {
    const m = await compareBench();
    await m.run("forceTrigger", { channel: 1, widthUs: 90 });
    assert.deepEqual(m.calls, [
      ["set_auto_compare_trigger", 0, 1, 0, 100],
      ["force_trigger_output", 0, 1],
    ]);
    m.arm(every(1, 2, { channel: 1 }));
    m.calls.length = 0;
    await m.run("forceTrigger", { channel: 1, widthUs: 90 });
    assert.deepEqual(m.calls, [["force_trigger_output", 0, 1]]);
  });
});
