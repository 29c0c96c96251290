import assert from "node:assert/strict";
import fc from "fast-check";
import { LibraryError } from "../../lib/driver/errors";
import { describeOnBothBuilds, Z } from "../support/machine";
import { compareBench, series } from "./bench";

const list = (positions: number[], more = {}) => ({ action: "trigger", axis: "z", positions, ...more });

describeOnBothBuilds("the trigger comparator", () => {
  it("fires each of 10,000 positions once, at its own pulse", async () => {
    const m = await compareBench();
    // 10 to 16 pulses apart at 20,000 pulses a second: up to two in each scan.
    const pulses = series(10_000, (place) => 100 + 13 * place + ((place * place) % 4));
    const { ended, missed } = m.arm(list(pulses.map((count) => count / 100)));
    await m.run("move", { axis: "z", position: 1310, speed: 200 });
    const triggers = m.sim.takeTriggers();
    assert.deepEqual(
      triggers.map(({ truePosition }) => truePosition),
      pulses,
    );
    assert.ok(triggers.every(({ channel, source }) => channel === 2 && source === "comparator"));
    const { state, count, total } = await ended;
    assert.deepEqual([state, count, total, missed], ["finished", 10_000, 10_000, []]);
  });

  it("makes the library's calls in order, downwards too, and publishes each position", async () => {
    const m = await compareBench();
    const events = [];
    m.card.attach({ compared: (_axis, position) => events.push(["compare", position]) });
    m.arm(list([-1, -2.5, -4, -7], { source: "command" }));
    assert.deepEqual(m.calls, [
      ["disable_trigger_comparator", 0, 2],
      ["set_trigger_type", 0, 2, 0],
      ["disable_trigger_comparator", 0, 2],
      ["enable_trigger_comparator", 0, 2, 0, 3, -100],
      ["add_trigger_comparator", 0, 2, -250],
      ["add_trigger_comparator", 0, 2, -400],
    ]);
    await m.run("move", { axis: "z", position: -7 });
    assert.deepEqual(m.fired(), [-100, -250, -400, -700]);
    assert.deepEqual(
      events,
      [-1, -2.5, -4, -7].map((position) => ["compare", position]),
    );
  });

  it("reports exactly the positions that passed before they were loaded, and fires the rest", async () => {
    const gaps = fc.array(fc.integer({ min: 1, max: 12 }), { minLength: 30, maxLength: 150 });
    await fc.assert(
      fc.asyncProperty(gaps, fc.constantFrom(1, -1), async (steps, sign) => {
        const m = await compareBench();
        let at = 4000;
        // Eight within one scan's 20 pulses cannot all fit the card's three places.
        const pulses = [...series(8, () => 1), ...steps, 1000].map((step) => sign * (at += step));
        const { ended, missed } = m.arm(list(pulses.map((count) => count / 100)));
        await m.run("move", { axis: "z", position: sign * 120, speed: 200 });
        const report = await ended;
        const fired = m.fired();
        const unfired = pulses.filter((count) => !fired.includes(count));
        assert.ok(unfired.length > 0);
        assert.deepEqual(
          report.missedPositions,
          unfired.map((count) => count / 100),
        );
        assert.deepEqual([report.count, report.missed], [pulses.length - unfired.length, unfired.length]);
        assert.deepEqual([fired.length, fired.at(-1)], [report.count, pulses.at(-1)]);
        assert.deepEqual(
          [missed.at(-1).code, missed.at(-1).cause.missed],
          ["POSITION_MISSED", unfired.length],
        );
        assert.ok(missed.length <= 2);
      }),
      { seed: 114, numRuns: 12 },
    );
  });

  it("gets past a position that the axis passes just as it is loaded", async () => {
    const m = await compareBench();
    const move = m.start("move", { axis: "z", position: 50 });
    await m.until(() => m.status("z").position >= 10);
    const { chip } = m.card.axis("z");
    const enable = chip.enable_trigger_comparator;
    chip.enable_trigger_comparator = (...inputs) => {
      chip.enable_trigger_comparator = enable;
      m.sim.trip(2, "lost-steps", -100);
      enable(...inputs);
    };
    const { ended } = m.arm(list([5, 10.5, 20, 30]));
    await m.settled(move).catch(() => undefined);
    assert.deepEqual(
      [(await ended).missedPositions, m.fired()],
      [
        [5, 10.5],
        [2000, 3000],
      ],
    );
  });

  it("counts a position on which the axis rests as fired, once", async () => {
    const m = await compareBench();
    const { ended, missed } = m.arm(list([1, 2, 3]));
    for (const position of [1, 0.5, 2, 3]) await m.run("move", { axis: "z", position });
    assert.deepEqual([m.fired(), (await m.settled(ended)).count, missed], [[100, 200, 300], 3, []]);
  });

  it("fires the last position once, though the axis swings over it between two scans", async () => {
    const m = await compareBench();
    m.arm(list([1]));
    for (const pulses of [-101, 2, -2]) m.sim.trip(2, "lost-steps", pulses);
    assert.deepEqual(m.fired(), [100]);
  });

  it("fires on axes 4 to 7 of an M118, at the encoder's positions behind a lagging servo", async () => {
    const m = await compareBench({ card: { model: "PCE-M118GL" }, axes: [Z, { ...Z, index: 6, name: "c" }] });
    await assert.rejects(m.arm(list([1])).ended, { code: "NOT_SUPPORTED", message: /only axes 4, 5, 6, 7/ });
    m.sim.trip(6, "servo-lag", 8);
    const { ended, missed } = m.arm(list([1, 2, 3, 4, 5], { axis: "c" }));
    await m.run("move", { axis: "c", position: 5 });
    assert.deepEqual([(await m.settled(ended)).count, m.fired(), missed], [5, [100, 200, 300, 400, 500], []]);
  });

  it("counts on through the turns of a ring", async () => {
    const m = await compareBench({ axes: [{ ...Z, ringLength: 10 }] });
    await assert.rejects(m.arm(list([2, 13])).ended, /13 mm comes more than a turn/);
    const { ended } = m.arm(list([2, 9, 12, 21.5]));
    await m.run("move", { axis: "z", mode: "relative", position: 30 });
    assert.deepEqual(
      m.sim.takeTriggers().map(({ truePosition }) => truePosition),
      [200, 900, 1200, 2150],
    );
    assert.equal((await ended).count, 4);
  });

  it("refuses what cannot fire, and leaves the run before it armed", async () => {
    const m = await compareBench({ quirks: { missingExports: ["set_trigger_type"] } });
    m.arm(list([1]));
    m.calls.length = 0;
    for (const [request, code, text] of [
      [list([1, 3, 2]), "INVALID_INPUT", /^z: position 3 of the list, 2 mm, is out of order after 3 mm/],
      [list([1, 2], { direction: "negative" }), "INVALID_INPUT", /out of order/],
      [list([1, 1.004]), "INVALID_INPUT", /same pulse/],
      [list([]), "INVALID_INPUT", /no position/],
      [list([0, 1]), "OUT_OF_RANGE", /0 mm, is not ahead/],
      [list([1, 2e6]), "OUT_OF_RANGE", /beyond the card's counter/],
      [list([1], { axis: "x" }), "NOT_SUPPORTED", /only axes 2, 3/],
      [list([1], { source: "error" }), "NOT_SUPPORTED", /error counter/],
      [list([1], { signal: "level" }), "NOT_SUPPORTED", /level/],
    ]) {
      await assert.rejects(m.arm(request).ended, { code, message: text });
    }
    assert.deepEqual(m.calls, []);
    await m.run("move", { axis: "z", position: 2 });
    assert.deepEqual(m.fired(), [100]);
  });

  it("fails its run alone when the library fails", async () => {
    const m = await compareBench();
    const { ended } = m.arm(list([1, 2, 3, 4, 5]));
    m.failWith("add_trigger_comparator", new LibraryError(-14825));
    assert.equal((await m.run("move", { axis: "z", position: 6 })).outcome, "done");
    await assert.rejects(ended, { code: "LIBRARY_ERROR" });
  });
});
