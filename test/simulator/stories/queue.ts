// Manual 1.2.5: one running move, and two that wait.
import assert from "node:assert/strict";
import { CAUSE, ERROR, near, RAMPS } from "../bench";
import type { Bench, Stories } from "../bench";

/** Three moves of 2,000 pulses: the first only speeds up, the second only cruises, the third only slows. */
function fill(bench: Bench) {
  bench.x.set_continuous_move(1);
  bench.board.start_tr_move_xy(2000, 0, 0, 10_000, 0.2, 0);
  bench.board.start_tr_move_xy(2000, 0, 0, 10_000, 0, 0);
  bench.board.start_tr_move_xy(1200, 1600, 0, 10_000, 0, 0.2);
  return bench;
}

const held = ({ x }: Bench) => [x.get_continuous_buffer_status(), x.check_continuous_buffer()];

export const queue: Stories = {
  "runs three moves as one, with no drop in speed"(open) {
    const { x, y, card, finish, clock } = fill(open());
    const run = finish(0, () => {
      const speed = Math.min(10_000, 50 * clock.now(), 50 * (800 - clock.now()));
      near(Math.hypot(card.trueSpeed(0), card.trueSpeed(1)), speed, 0.01);
    });
    assert.deepEqual(run, { time: 800, states: [11, 12, 13] });
    assert.deepEqual([x.get_command(), y.get_command(), card.abruptStops], [5200, 1600, 0]);
  },

  "refuses a fourth move until the first is over"(open) {
    const bench = fill(open());
    const add = () => bench.board.start_tr_arc_xy(0, 100, 0, 200, 1, ...RAMPS);
    assert.deepEqual(held(bench), [3, 1]);
    assert.throws(add, ERROR.notStopped);
    bench.wait(301);
    assert.deepEqual(held(bench), [2, 0]);
    add();
    bench.finish();
    assert.deepEqual([held(bench), bench.y.get_command()], [[0, 0], 1800]);
  },

  "queues nothing unless it is turned on, and never for three axes"(open) {
    const { board, x, finish } = open();
    board.start_tr_move_xy(10, 10, ...RAMPS);
    assert.throws(() => board.start_tr_move_xy(10, 10, ...RAMPS), ERROR.notStopped);
    finish();
    x.set_continuous_move(1);
    board.start_tr_line3([0, 1, 2], 10, 10, 10, ...RAMPS);
    assert.throws(() => board.start_tr_line3([0, 1, 2], 10, 10, 10, ...RAMPS), ERROR.notStopped);
  },

  "chains absolute moves when the reference is the last target"(open) {
    const { x, finish } = open();
    x.set_continuous_move(1);
    x.set_abs_reference(2);
    for (const target of [1000, 3000, 2500]) x.start_ta_move(target, ...RAMPS);
    finish();
    assert.equal(x.get_command(), 2500);
  },

  "jolts the machine when the queue runs dry at speed"(open) {
    const { x, card, finish } = fill(open());
    x.cancel_continuous_buffer();
    assert.deepEqual([finish().time, x.get_command(), card.abruptStops], [300, 2000, 1]);
  },

  "is emptied by a stop, and by a fault"(open) {
    const stopped = fill(open());
    stopped.wait(320);
    stopped.x.sd_stop(0.2);
    stopped.finish();
    assert.deepEqual([stopped.x.get_command(), held(stopped)], [3200, [0, 0]]);
    const faulted = fill(open({ machine: { positiveLimitAt: 2500 } }));
    faulted.wait(5000);
    assert.deepEqual([faulted.x.get_command(), faulted.y.check_error()], [2500, CAUSE.partner]);
    assert.deepEqual(held(faulted), [0, 0]);
  },

  "quirk: counts free places"(open) {
    const bench = open({ quirks: { queueStatus: "free" } });
    assert.deepEqual(held(bench), [3, 1]);
    assert.deepEqual(held(fill(bench)), [0, 0]);
  },

  "quirk: mirrors or refuses a ramp time of 0"(open) {
    near(fill(open({ quirks: { zeroRamp: "mirrored" } })).finish().time, 400 + 200 + 400);
    assert.throws(() => fill(open({ quirks: { zeroRamp: "refused" } })), ERROR.slowDownPoint);
  },
};
