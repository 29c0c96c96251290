// One running move, and two that wait.
import assert from "node:assert/strict";
import { CAUSE, ERROR, EXACT, near, STEADY } from "../bench";
import type { Bench, BenchOptions, Stories } from "../bench";

/** A machine that stands the start speed of these moves. */
const STURDY = { machine: { startStopRate: 1000 } } satisfies BenchOptions;

/** Three lines of 4,600 pulses: the first only speeds up, the second only cruises, the third only slows. */
function fill(bench: Bench) {
  bench.board.start_tr_move_xy(4600, 0, 800, 20_000, 0.25, 0);
  bench.board.start_tr_move_xy(4600, 0, 20_000, 20_000, 0, 0);
  bench.board.start_tr_move_xy(0, 4600, 800, 20_000, 0, 0.25);
  return bench;
}

const held = ({ x }: Bench) => [x.get_continuous_buffer_status(), x.check_continuous_buffer()];

export const queue: Stories = {
  "is always on, and refuses the call that would switch it"(open) {
    const { x, finish } = open();
    for (const on of [0, 1]) assert.throws(() => x.set_continuous_move(on), ERROR.obsolete);
    for (const pulses of [1000, 2000]) x.start_tr_move(pulses, ...STEADY);
    assert.deepEqual([finish().time, x.get_command()], [300, 3000]);
  },

  "runs three lines as one, with no drop in speed"(open) {
    const { x, y, card, finish, clock } = fill(open(STURDY));
    const { states } = finish(0, () => {
      const speed = Math.min(20_000, 800 + 76.8 * Math.min(clock.now(), 930 - clock.now()));
      if (clock.now() < 930) near(Math.hypot(card.trueSpeed(0), card.trueSpeed(1)), speed, 1);
    });
    assert.deepEqual(states, [11, 12, 13]);
    assert.deepEqual([x.get_command(), y.get_command(), card.abruptStops], [9200, 4600, 0]);
  },

  "lets no move inherit a speed, and pauses 0.2 ms at a reversal"(open) {
    const { x, wait } = open();
    x.start_tr_move(1000, 0, 10_000, 0, 0);
    x.start_tr_move(-9000, ...EXACT);
    wait(100.1);
    assert.equal(x.motion_done(), 6);
    wait(0.1001);
    assert.equal(x.get_current_speed(), 800);
  },

  "loses a fourth move in silence, and counts it in the library's target"(open) {
    const bench = fill(open());
    const add = () => bench.board.start_tr_move_xy(0, 100, ...EXACT);
    assert.deepEqual(held(bench), [3, 1]);
    add();
    assert.deepEqual([...bench.card.misuses], ["a move into a full queue"]);
    bench.wait(351);
    assert.deepEqual(held(bench), [2, 0]);
    add();
    bench.finish();
    assert.deepEqual([held(bench), bench.y.get_command(), bench.y.get_target_pos()], [[0, 0], 4700, 4800]);
  },

  "refuses an absolute move while the axis runs, unless the reference is the last target"(open) {
    const { x, finish } = open();
    x.start_ta_move(1000, ...EXACT);
    assert.throws(() => x.start_ta_move(3000, ...EXACT), ERROR.notStopped);
    x.set_abs_reference(2);
    for (const target of [3000, 2500]) x.start_ta_move(target, ...EXACT);
    finish();
    assert.equal(x.get_command(), 2500);
  },

  "chains lines of three axes, unless a quirk stops the machine between them"(open) {
    for (const [chainedAxes, jolts] of [
      [4, 0],
      [2, 1],
    ]) {
      const { board, z, card, finish } = open({ ...STURDY, quirks: { chainedAxes } });
      board.start_tr_line3([0, 1, 2], 4600, 0, 0, 800, 20_000, 0.25, 0);
      board.start_tr_line3([0, 1, 2], 0, 0, 4600, 800, 20_000, 0, 0.25);
      finish();
      assert.deepEqual([z.get_command(), card.abruptStops], [4600, jolts]);
    }
  },

  "stops with an error when a move names other axes than the one before it"(open) {
    const { board, x, card } = open();
    board.start_tr_line3([0, 1, 2], 4600, 0, 0, ...EXACT);
    board.start_tr_arc_xy(0, 100, 0, 200, 1, ...EXACT);
    assert.deepEqual([x.motion_done(), x.check_error()], [0, CAUSE.badData]);
    assert.deepEqual([...card.misuses], ["a move on other axes than the one before it in the queue"]);
  },

  "stops dead after each move that waits for the drive"(open) {
    const bench = open(STURDY);
    bench.x.set_inp(1, 0);
    assert.deepEqual(fill(bench).finish().states, [11, 12, 14, 12, 14, 12, 13, 14]);
    assert.equal(bench.card.abruptStops, 2);
  },

  "jolts the machine when the queue runs dry at speed"(open) {
    const { x, card, finish } = fill(open());
    x.cancel_continuous_buffer();
    assert.deepEqual([finish().time, x.get_command(), card.abruptStops], [350, 4600, 1]);
  },

  "is emptied by a stop, which has only the running move to ramp in"(open) {
    // The first line runs out on the ramp. The second sheds its one step in 65,536 ticks, and then ends at full speed.
    for (const [time, end] of [
      [300, 4600],
      [400, 5600 + 20_000 * (65_536 / 4_915_200)],
    ]) {
      const bench = fill(open(STURDY));
      bench.wait(time);
      bench.x.sd_stop(0.25);
      bench.finish();
      near(bench.x.get_command(), end);
      assert.deepEqual([held(bench), bench.card.abruptStops], [[0, 0], 1]);
    }
  },

  "is emptied by a fault"(open) {
    const bench = fill(open({ machine: { positiveLimitAt: 5000 } }));
    bench.wait(5000);
    assert.deepEqual([bench.x.get_command(), bench.y.check_error()], [5000, CAUSE.partner]);
    assert.deepEqual(held(bench), [0, 0]);
  },

  "runs one line and one arc on a chip at a time"(open) {
    const { board, axis, card } = open({ model: "PCE-M118GL" });
    board.start_tr_move_xy(900, 900, ...EXACT);
    board.start_tr_move_ab(900, 900, ...EXACT);
    board.start_tr_arc_cd(900, 0, 0, 0, 0, ...EXACT);
    assert.equal(card.misuses.size, 0);
    board.start_tr_move_zu(900, 900, ...EXACT);
    assert.deepEqual([[...card.misuses], axis(2).motion_done()], [["two lines at once on one chip"], 0]);
  },
};
