import assert from "node:assert/strict";
import { CAUSE, EXACT, near } from "../bench";
import type { Stories } from "../bench";

export const stops: Stories = {
  "takes the time of a ramped stop from the programmed speed, not from the present one"(open) {
    const { x, wait, finish, card } = open();
    x.start_tr_move(100_000, ...EXACT);
    wait(125);
    // Half of the speed is gained, so the stop takes half of its time.
    x.sd_stop(0.5);
    assert.deepEqual(finish(), { time: 250, states: [13] });
    assert.deepEqual([x.get_command(), x.check_error(), card.abruptStops], [700 + 1400, 0, 0]);
  },

  "stops far too gently while it slows to a new speed"(open) {
    const { x, wait, finish } = open();
    x.tv_move(1, 800, 20_000, 0.25);
    wait(250);
    x.v_change(2000, 1);
    // 1,200 pulses/s in 0.125 s make a slope at which 19,200 take 2 s.
    x.sd_stop(0.125);
    near(finish().time, 2000, 2);
  },

  "takes a stop time of 0 for the steepest ramp"(open) {
    const { x, wait, finish } = open();
    x.start_tr_move(100_000, ...EXACT);
    wait(500);
    x.sd_stop(0);
    near(finish().time, 19_200 / 1228.8, 2);
  },

  "lets a second stop set a new slope"(open) {
    const { x, wait, finish } = open();
    x.tv_move(1, 800, 20_000, 0.25);
    wait(250);
    x.sd_stop(0.25);
    wait(125);
    x.sd_stop(1);
    assert.equal(finish().time, 500);
  },

  "ends dead on the move's target when the stop's ramp is too long"(open) {
    const { x, card, wait, finish } = open();
    x.start_tr_move(10_200, ...EXACT);
    wait(400);
    x.sd_stop(10);
    finish();
    assert.deepEqual([x.get_command(), card.abruptStops], [10_200, 1]);
  },

  "slips on when stopped dead from speed, which only the encoder shows"(open) {
    for (const stop of ["imd_stop", "emg_stop", "jog_stop"]) {
      const { x, wait, card } = open({ machine: { slip: 7 } });
      x.start_tr_move(100_000, ...EXACT);
      wait(500);
      x.sd_stop(0.25);
      x[stop]();
      assert.equal(x.motion_done(), 0);
      wait(100);
      assert.deepEqual([x.get_command(), x.get_position(), card.abruptStops], [7600, 7607, 1]);
    }
  },

  "loses nothing when stopped dead from a crawl"(open) {
    const { x, wait, card } = open();
    x.tv_move(1, 0, 400, 0);
    wait(1000);
    x.imd_stop();
    assert.deepEqual([card.truePosition(0), card.abruptStops], [400, 0]);
  },

  "lets only an emergency stop cut the last pulse's period short"(open) {
    for (const [stop, time] of [
      ["imd_stop", 75],
      ["emg_stop", 0],
    ] as const) {
      const { x, wait, finish } = open();
      x.tv_move(1, 0, 10, 0);
      wait(1025);
      x[stop]();
      assert.equal(finish().time, time);
    }
  },

  "stops an axis and its partners in an emergency stop, and no other axis"(open) {
    const { board, x, y, z, wait } = open();
    board.start_tr_move_xy(9000, 9000, ...EXACT);
    z.start_tr_move(9000, ...EXACT);
    wait(100);
    y.emg_stop();
    assert.deepEqual([x.motion_done(), y.motion_done(), z.motion_done()], [0, 0, 11]);
    assert.deepEqual([x.check_error(), y.check_error()], [CAUSE.partner, CAUSE.emergency]);
  },

  "ramps a line down on the time of its lowest axis alone"(open) {
    for (const [index, time] of [500, 250].entries()) {
      const { board, axis, x, y, wait, finish } = open();
      board.start_tr_move_xy(30_000, 40_000, 1000, 25_000, 0.25, 0.25);
      wait(500);
      axis(index).sd_stop(0.5);
      assert.equal(finish().time, time);
      assert.equal(4 * x.get_command(), 3 * y.get_command());
    }
  },

  "drops a move that is stopped while it waits"(open) {
    const { x, y, wait } = open();
    y.start_tr_move(3000, ...EXACT);
    x.tr_move_after_axis(0b10, 3000, ...EXACT);
    x.sd_stop(0.2);
    wait(2000);
    assert.deepEqual([x.motion_done(), x.get_command()], [0, 0]);
  },
};
