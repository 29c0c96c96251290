// Stops, and changes on the fly.
import assert from "node:assert/strict";
import { ERROR, near, RAMPS } from "../bench";
import type { Stories } from "../bench";

export const changes: Stories = {
  "ramps down from the speed of the moment"(open) {
    const { x, wait, finish, card } = open();
    x.start_tr_move(100_000, ...RAMPS);
    wait(100);
    x.sd_stop(0.4);
    assert.equal(x.get_current_speed(), 5000);
    assert.deepEqual(finish(), { time: 400, states: [13] });
    assert.deepEqual([x.get_command(), x.check_error(), card.abruptStops], [250 + 1000, 0, 0]);
  },

  "gives no pulse beyond the move's end, however long the stop's ramp"(open) {
    for (const time of [50, 250, 299, 400, 499]) {
      const { x, wait, finish } = open();
      x.start_tr_move(3000, ...RAMPS);
      wait(time);
      x.sd_stop(10);
      finish(0, () => assert.ok(x.get_command() <= 3000));
      assert.equal(x.get_command(), 3000);
    }
  },

  "lets a second stop shorten the ramp, but not lengthen it"(open) {
    const { x, wait, finish } = open();
    x.tv_move(1, 0, 10_000, 0);
    x.sd_stop(1);
    wait(500);
    x.sd_stop(5);
    wait(100);
    assert.equal(x.get_current_speed(), 4000);
    x.sd_stop(0.1);
    assert.equal(finish().time, 100);
  },

  "slips on when stopped dead from speed, which only the encoder shows"(open) {
    for (const stop of ["imd_stop", "emg_stop"]) {
      const { x, wait, card } = open({ machine: { slip: 7 } });
      x.start_tr_move(100_000, ...RAMPS);
      wait(300);
      x[stop]();
      assert.equal(x.motion_done(), 0);
      wait(100);
      assert.deepEqual([x.get_command(), x.get_position(), card.abruptStops], [2000, 2007, 1]);
    }
  },

  "loses nothing when stopped dead from a crawl"(open) {
    const { x, wait, card } = open();
    x.tv_move(1, 400, 400, 0);
    wait(1000);
    x.imd_stop();
    assert.deepEqual([card.truePosition(0), card.abruptStops], [400, 0]);
  },

  "drops a move that is stopped while it waits"(open) {
    const { x, y, wait } = open();
    y.start_tr_move(3000, ...RAMPS);
    x.tr_move_after_axis(0b10, 3000, ...RAMPS);
    x.sd_stop(0.2);
    wait(2000);
    assert.deepEqual([x.motion_done(), x.get_command()], [0, 0]);
  },

  "changes speed over the given time, within the speed range"(open) {
    const { x, wait } = open();
    x.fix_speed_range(20_000);
    x.tv_move(1, 0, 10_000, 0);
    x.v_change(20_000, 0.5);
    wait(250);
    assert.deepEqual([x.get_current_speed(), x.motion_done()], [15_000, 11]);
    wait(250);
    x.v_change(4000, 1);
    wait(2000);
    assert.deepEqual([x.get_current_speed(), x.get_command()], [4000, 7500 + 12_000 + 4000]);
    assert.throws(() => x.v_change(20_001, 1), ERROR.parameter(3));
    x.imd_stop();
    x.unfix_speed_range();
    x.tv_move(1, 0, 10_000, 0);
    assert.throws(() => x.v_change(10_001, 1), ERROR.parameter(3));
  },

  "ends on its target after a change of speed"(open) {
    const { x, wait, finish } = open();
    x.start_tr_move(8000, ...RAMPS);
    wait(300);
    x.v_change(5000, 0.1);
    // 2,000 are done; the change takes 750, the last ramp 250 in 0.1 s, and so 5,000 run at 5,000 a second.
    near(finish().time, 100 + 1000 + 100);
    assert.equal(x.get_command(), 8000);
  },

  "ignores a change that comes during a stop"(open) {
    const { x, wait, finish } = open();
    x.start_tr_move(50_000, ...RAMPS);
    wait(300);
    x.sd_stop(0.2);
    x.v_change(10_000, 0.1);
    x.p_change(90_000);
    finish();
    assert.equal(x.get_command(), 3000);
  },

  "runs on to a further target, also from the last ramp"(open) {
    // From 5,000 pulses a second at 2,750: up 750 in 0.1 s, level 5,500, down 1,000 in 0.2 s.
    for (const [at, rest] of [
      [250, 950],
      [400, 850],
    ]) {
      const { x, wait, finish } = open();
      x.set_command(500);
      x.start_tr_move(3000, ...RAMPS);
      wait(at);
      x.p_change(10_500);
      near(finish().time, rest);
      assert.deepEqual([x.get_command(), x.get_target_pos()], [10_500, 10_500]);
    }
  },

  "ramps down and comes back to a target that it cannot stop for"(open) {
    for (const target of [2500, -1000]) {
      const { x, wait, finish, card } = open();
      x.start_tr_move(50_000, ...RAMPS);
      wait(300);
      x.p_change(target);
      let furthest = 0;
      finish(0, () => (furthest = Math.max(furthest, x.get_command())));
      assert.deepEqual([furthest, card.truePosition(0), card.abruptStops], [3000, target, 0]);
    }
  },

  "takes no new target for a line or a velocity run"(open) {
    const { board, x, z } = open();
    board.start_tr_move_xy(5000, 5000, ...RAMPS);
    z.tv_move(1, 0, 100, 0);
    assert.throws(() => x.p_change(1), ERROR.notSupported);
    assert.throws(() => z.p_change(1), ERROR.notSupported);
  },
};
