// Speed over time, and the answers of motion_done.
import assert from "node:assert/strict";
import { ERROR, near, RAMPS, STEADY } from "../bench";
import type { Stories } from "../bench";

export const profiles: Stories = {
  "follows a trapezoid with a start speed and unequal ramps"(open) {
    const { x, clock, card } = open();
    // Up: 50,000 pulses/s² over 1,200 pulses. Down: 25,000 over 2,400. Between: 11,000 pulses in 1 s.
    x.start_tr_move(-14_600, 1000, 11_000, 0.2, 0.4);
    for (const [time, position, speed, state] of [
      [100, 350, 6000, 11],
      [700, 6700, 11_000, 12],
      [1400, 13_900, 6000, 13],
      [1599, 14_598, 1025, 13],
      [1600, 14_600, 0, 0],
    ]) {
      clock.advanceTo(time);
      assert.deepEqual([x.get_command(), x.get_current_speed(), x.motion_done()], [-position, speed, state]);
      near(card.trueSpeed(0), -speed, 1e-6);
    }
  },

  "follows an S-curve, which takes as long as the trapezoid"(open) {
    const { x, clock } = open();
    // A jerk of 4 v / t² = 1,000,000 pulses/s³: the speed is j t² / 2, and the way j t³ / 6.
    x.start_sr_move(5000, ...RAMPS);
    for (const [time, position, speed] of [
      [60, 36, 1800],
      [100, 166, 5000],
      [140, 436, 8200],
      [200, 1000, 10_000],
      [640, 4964, 1800],
      [700, 5000, 0],
    ]) {
      clock.advanceTo(time);
      assert.deepEqual([x.get_command(), x.get_current_speed()], [position, speed]);
    }
    assert.equal(x.motion_done(), 0);
  },

  "makes a short move a triangle"(open) {
    for (const start of ["start_tr_move", "start_sr_move"]) {
      const { x, finish } = open();
      let peak = 0;
      // v = √(a s) = √(50,000 × 500).
      x[start](500, ...RAMPS);
      const run = finish(0, () => (peak = Math.max(peak, x.get_current_speed())));
      assert.deepEqual([run, peak, x.get_command()], [{ time: 200, states: [11, 13] }, 5000, 500]);
    }
  },

  "ends a move of no length at once, and one of a pulse on that pulse"(open) {
    const { x, finish } = open();
    x.start_tr_move(0, ...RAMPS);
    assert.equal(x.motion_done(), 0);
    x.start_tr_move(1, ...RAMPS);
    near(finish().time, 2000 * Math.sqrt(1 / 50_000));
    assert.equal(x.get_command(), 1);
  },

  "runs at a velocity until it is stopped"(open) {
    const { x, y, wait } = open();
    x.tv_move(1, 0, 10_000, 0.2);
    y.sv_move(0, 0, 10_000, 0.2);
    wait(60);
    assert.deepEqual([x.get_command(), y.get_command()], [90, -36]);
    wait(3_600_140);
    assert.deepEqual([x.get_command(), y.get_command()], [36_001_000, -36_001_000]);
    assert.equal(x.motion_done(), 12);
  },

  "refuses a start on a busy axis, and a start speed above the top speed"(open) {
    const { x, finish } = open();
    assert.throws(() => x.start_tr_move(10, 200, 100, 0, 0), ERROR.parameter(4));
    x.start_tr_move(3000, ...RAMPS);
    assert.throws(() => x.start_tr_move(10, ...RAMPS), ERROR.notStopped);
    assert.throws(() => x.tv_move(1, 0, 100, 0), ERROR.notStopped);
    assert.throws(() => x.home_move(1, 10, 100, 0), ERROR.notStopped);
    finish();
    assert.deepEqual([x.get_command(), x.get_target_pos()], [3000, 3000]);
  },

  "shows each wait before the first pulse, and the wait for the drive after the last"(open) {
    const { x, card, finish, wait } = open({ quirks: { directionDelay: 2 } });
    x.set_erc(0, 4);
    x.set_inp(1, 0);
    x.backlash_comp(4);
    card.trip(0, "wait-for-start", true);
    card.trip(0, "wait-for-sync", true);
    x.start_tr_move(-3000, ...RAMPS);
    wait(50);
    assert.equal(x.motion_done(), 2);
    card.trip(0, "wait-for-start", false);
    assert.equal(x.motion_done(), 3);
    x.set_erc_on(1);
    card.trip(0, "wait-for-sync", false);
    assert.deepEqual(finish(), { time: 13 + 2 + 4 + 500 + 5, states: [5, 6, 7, 11, 12, 13, 14] });
  },

  "starts as ERC ends, also when ERC was given again meanwhile"(open) {
    const { x, wait } = open();
    x.set_erc(0, 4);
    x.set_erc_on(1);
    x.start_tr_move(1000, ...STEADY);
    wait(10);
    x.set_erc_on(1);
    wait(13 + 50);
    assert.deepEqual([x.get_command(), x.motion_done()], [500, 10]);
  },

  "shows that an axis waits for its partner"(open) {
    const { board, x, y, card } = open();
    card.trip(1, "wait-for-start", true);
    board.start_tr_move_xy(100, 100, ...RAMPS);
    assert.deepEqual([x.motion_done(), y.motion_done()], [15, 2]);
  },

  "starts a move when the last of its leading axes stops"(open) {
    const { x, y, z, wait } = open();
    x.start_tr_move(1000, ...STEADY);
    y.start_tr_move(2000, ...STEADY);
    z.tr_move_after_axis(0b11, 1000, ...STEADY);
    wait(199);
    assert.deepEqual([z.motion_done(), z.get_command()], [4, 0]);
    wait(51);
    assert.equal(z.get_command(), 500);
    assert.throws(() => x.tr_move_after_axis(0b1, 10, ...STEADY), ERROR.parameter(3));
    assert.throws(() => x.tr_move_after_axis(0b10000, 10, ...STEADY), ERROR.parameter(3));
  },

  "quirk: takes the leading axis as a number"(open) {
    const { x, z } = open({ quirks: { leadingAxes: "number" } });
    z.start_tr_move(1000, ...STEADY);
    x.tr_move_after_axis(2, 1000, ...STEADY);
    assert.equal(x.motion_done(), 4);
  },

  "quirk: shows busy late"(open) {
    const { x, wait, finish } = open({ quirks: { busyDelay: 3 } });
    x.start_tr_move(3000, ...RAMPS);
    wait(2);
    assert.equal(x.motion_done(), 0);
    wait(1);
    assert.equal(finish().time, 500);
  },
};
