import assert from "node:assert/strict";
import { CAUSE, ERROR, RAMPS, STEADY, type Bench, type Stories } from "../bench";

/** Waits for an interrupt with no other call to the card. Gives the time at the end, and any error's code. */
async function waited({ board, clock }: Bench, timeout: number, meanwhile = () => {}) {
  let end: [number, number];
  board.int_wait(timeout).then(
    () => (end = [Math.round(clock.now()), 0]),
    ({ code }) => (end = [Math.round(clock.now()), code]),
  );
  meanwhile();
  for (;;) {
    await new Promise(setImmediate);
    if (end) return end;
    assert.ok(clock.nextDue < Infinity, "Nothing would end the wait.");
    clock.advanceTo(clock.nextDue);
  }
}

function wordsOf({ board, axis }: Bench, index = 0) {
  board.int_check();
  return axis(index).get_int_status();
}

function armed(bench: Bench, factors: number, index = 0) {
  bench.board.int_control(1);
  bench.axis(index).set_int_factor(factors);
  return bench;
}

export const interrupts: Stories = {
  async "wakes at each event of a move, with its bit"(open) {
    const bench = armed(open(), 0xffff, 1);
    bench.y.start_tr_move(3000, ...RAMPS);
    // Each ramp is 50,000 speed steps of 19 ticks: 193 ms and 966.4 pulses.
    // The last one gets 966 whole pulses, so it lacks its slowest 4 ms.
    for (const [time, bits] of [
      [0, 0x10],
      [193, 0x20],
      [300, 0x40],
      [489, 0x81],
    ]) {
      assert.deepEqual(await waited(bench, 1000), [time, 0]);
      assert.equal(bench.board.int_check().int_axes, 0b10);
      assert.deepEqual(bench.y.get_int_status(), { error_int: 0, event_int: bits });
    }
    assert.equal(bench.board.int_check().int_axes, 0);
  },

  async "times out when the factor is not armed, and fails while interrupts are off"(open) {
    const bench = armed(open(), 0x4000);
    bench.x.start_tr_move(100, ...STEADY);
    assert.deepEqual(await waited(bench, 50), [50, ERROR.waitTimeout.code]);
    bench.board.int_control(0);
    bench.card.trip(0, "latch", true);
    assert.deepEqual(await waited(bench, 50), [50, ERROR.waitFailed.code]);
  },

  async "cannot mask an error"(open) {
    const bench = armed(open({ machine: { positiveLimitAt: 700 } }), 0);
    assert.deepEqual(await waited(bench, 1000, () => bench.x.start_tr_move(9000, ...STEADY)), [70, 0]);
    assert.deepEqual(wordsOf(bench), { error_int: CAUSE.positiveLimit, event_int: 0 });
  },

  async "keeps a pulse on the latch input that no scan could see"(open) {
    const bench = armed(open(), 0x4000);
    bench.card.trip(0, "latch", true);
    bench.card.trip(0, "latch", false);
    assert.deepEqual(await waited(bench, 50), [0, 0]);
    assert.equal(wordsOf(bench).event_int, 0x4000);
  },

  async "gives no words, and no further interrupt, until int_check"(open) {
    const bench = armed(open(), 0x14000);
    assert.deepEqual(await waited(bench, 50, () => bench.card.trip(0, "latch", true)), [0, 0]);
    assert.equal(bench.x.get_int_status().event_int, 0);
    const second = await waited(bench, 50, () => bench.card.trip(0, "slow-down", true));
    assert.deepEqual(second, [50, ERROR.waitTimeout.code]);
    assert.deepEqual(bench.board.int_check(), { int_type: 1, int_axes: 1 });
    assert.deepEqual([bench.x.get_int_status().event_int, bench.x.get_int_status().event_int], [0x14000, 0]);
  },

  "loses the stop causes to int_check, and to turning interrupts on"(open) {
    for (const clear of [({ board }) => board.int_check(), ({ board }) => board.int_control(1)]) {
      const bench = open({ machine: { positiveLimitAt: 700 } });
      bench.x.start_tr_move(9000, ...STEADY);
      bench.finish();
      clear(bench);
      assert.equal(bench.x.check_error(), 0);
    }
  },

  async "wakes a waiter with a wait of no time"(open) {
    const bench = armed(open(), 0);
    assert.deepEqual(await waited(bench, 50, () => void bench.board.int_wait(0)), [0, 0]);
  },

  async "has no interrupt for the home switch"(open) {
    const bench = armed(open(), 0x1ffff);
    const end = await waited(bench, 50, () => bench.card.trip(0, "home", true));
    assert.deepEqual(end, [50, ERROR.waitTimeout.code]);
  },

  async "asks for the fourth move once the first is over"(open) {
    const bench = armed(open(), 0b100);
    for (let moves = 0; moves < 3; moves++) bench.board.start_tr_move_xy(300, 400, ...STEADY);
    assert.deepEqual(await waited(bench, 1000), [50, 0]);
  },

  async "wakes for the comparators, a soft limit and the slow-down switch"(open) {
    const bench = armed(open({ machine: { slowDownSwitch: { from: 300, to: 350 } } }), 0x11900, 2);
    const { z } = bench;
    z.set_general_comparator(0, 1, 0, 100);
    z.enable_trigger_comparator(0, 1, 200);
    z.set_soft_limit(400, -300);
    z.enable_soft_limit(0);
    z.start_tr_move(1000, ...STEADY);
    for (const [place, bit] of [0x800, 0x1000, 0x10000, 0x100].entries()) {
      assert.deepEqual(await waited(bench, 1000), [10 * (place + 1), 0]);
      assert.equal(wordsOf(bench, 2).event_int, bit);
    }
  },

  async "fails a wait when interrupts fail, or the library closes"(open) {
    const bench = armed(open(), 0);
    const failed = [0, ERROR.waitFailed.code];
    assert.deepEqual(await waited(bench, 50, () => bench.card.trip(0, "interrupt-failure", true)), failed);
    assert.throws(() => bench.board.int_control(1), ERROR.setInterrupt);
    bench.card.trip(0, "interrupt-failure", false);
    bench.board.int_control(1);
    assert.deepEqual(await waited(bench, 50, () => bench.library.close()), failed);
    assert.equal(bench.clock.nextDue, Infinity);
  },

  async "rejects a wait on another model"(open) {
    assert.deepEqual(await waited(open({ model: "PCI-M114GM" }), 50), [0, ERROR.notSupported.code]);
  },
};
