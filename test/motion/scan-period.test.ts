import assert from "node:assert/strict";
import { inWords } from "../../lib/contract/phrase";
import { compareBench } from "../compare/bench";
import { coarsen } from "../support/coarse-timer";

async function bench() {
  const m = await compareBench();
  const warnings: string[] = [];
  m.card.onWarning = (text) => warnings.push(inWords(text));
  return { ...m, warnings };
}

const TRIGGERS = { action: "trigger", axis: "z" };
const ARMED = [
  ["watchEvents", { events: ["input-on"] }, /pulses shorter than 16 ms/],
  ["watchEvents", { events: ["alarm"], reaction: "stop" }, /reactions/],
  ["captureLatch", { axis: "x", counter: "feedback", stop: "none", timeout: 60_000 }, /a capture's stop/],
  ["armCompare", { action: "watch", axis: "x", positions: [5] }, /up to 16 ms late/],
  // Three positions in each 16 ms.
  ["armCompare", { ...TRIGGERS, positions: [1, 2, 3, 4] }, /faster than 187 a second/],
  ["watchSlave", { slave: 1 }, /Motionnet watch .* less than 16 ms/],
] as const;

describe("the scan's period", () => {
  it("shows in the status, follows the timer at rest, and ignores one stall", async () => {
    const m = await bench();
    await m.pass(1000);
    assert.deepEqual(m.status().scan, { period: 1, warning: null });
    let restore = coarsen(m.clock, 400);
    await m.pass(700);
    restore();
    assert.equal(m.status().scan.period, 1);
    restore = coarsen(m.clock);
    await m.pass(3000);
    assert.deepEqual([m.status("y").scan, m.warnings], [{ period: 16, warning: null }, []]);
    restore();
    await m.pass(1000);
    assert.equal(m.status().scan.period, 1);
  });

  for (const [operation, request, effect] of ARMED) {
    it(`is too slow for ${operation} ${JSON.stringify(request)}, which is logged once`, async () => {
      const m = await bench();
      coarsen(m.clock);
      for (let round = 0; round < 2; round++) {
        void m.start(operation, request);
        await m.pass(2000);
        assert.match(m.status().scan.warning, effect);
        assert.match(m.status().scan.warning, /^Card "bench" is scanned only every 16 ms/);
        assert.deepEqual(m.warnings, [m.status().scan.warning]);
        m.deploy();
        await m.pass(50);
        assert.equal(m.status().scan.warning, null);
      }
    });
  }

  it("gives no warning for what the card does alone", async () => {
    const m = await bench();
    coarsen(m.clock);
    m.arm({ ...TRIGGERS, positions: [1, 2, 3] });
    m.arm({ action: "interval", axis: "x", channel: 0, start: 1, spacing: 1, count: 100 });
    await m.pass(2000);
    assert.deepEqual([m.card.comparators.runs.length, m.warnings], [2, []]);
  });

  it("gives none for a tick within the stated pulse width or a short slow spell, and ends with the cause", async () => {
    const m = await bench();
    void m.start("watchEvents", { events: ["all"] });
    for (const [tick, time, count] of [
      [4, 3000, 0],
      [16, 800, 0],
      [6, 3000, 1],
    ]) {
      const restore = coarsen(m.clock, tick);
      await m.pass(time);
      restore();
      await m.pass(100);
      assert.deepEqual([m.warnings.length, m.status().scan.warning], [count, null]);
    }
  });
});
