// Speed over time, and the answers of motion_done.
import assert from "node:assert/strict";
import { CARD, ERROR, EXACT, near, STEADY } from "../bench";
import type { Stories } from "../bench";

export const profiles: Stories = {
  "follows a trapezoid with a start speed and unequal ramps"(open) {
    const { x, clock, card } = open();
    // Up: 2,600 pulses. Down: 38,400 pulses/s² over 5,200. Between: 20,000 pulses in 1 s.
    x.start_tr_move(27_800, 800, 20_000, 0.25, 0.5);
    for (const [time, position, speed, state] of [
      [125, 700, 10_400, 11],
      [750, 12_600, 20_000, 12],
      [1500, 26_400, 10_400, 13],
      [1750.01, 27_800, 0, 0],
    ]) {
      clock.advanceTo(time);
      assert.deepEqual([x.get_command(), x.get_current_speed(), x.motion_done()], [position, speed, state]);
      near(card.trueSpeed(0), speed, 1e-6);
    }
  },

  "follows an S-curve, which takes as long as the trapezoid"(open) {
    const { x, clock } = open();
    // A jerk of 4 × 19,200 / 0.25² pulses/s³ adds j t² / 2 to the speed, and j t³ / 6 to the way.
    x.start_sr_move(10_200, ...EXACT);
    for (const [time, position, speed] of [
      [62.5, 100, 3200],
      [125, 500, 10_400],
      [250, 2600, 20_000],
      [687.5, 10_100, 3200],
      [750.01, 10_200, 0],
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
      // 700 pulses up to 10,400 a second take 125 ms. The last ramp may begin a pulse late.
      x[start](1400, ...EXACT);
      near(finish(0, () => (peak = Math.max(peak, x.get_current_speed()))).time, 250, 2);
      assert.deepEqual([peak, x.get_command()], [10_400, 1400]);
    }
  },

  "ends a move of no length at once, and one of a pulse within a period of its start speed"(open) {
    const { x, wait } = open();
    x.start_tr_move(0, ...EXACT);
    assert.equal(x.motion_done(), 0);
    x.start_tr_move(1, ...EXACT);
    wait(1000 / 800);
    assert.deepEqual([x.motion_done(), x.get_command()], [0, 1]);
  },

  "runs at a velocity until it is stopped"(open) {
    const { x, y, wait } = open();
    x.tv_move(1, 800, 20_000, 0.25);
    y.sv_move(1, 800, 20_000, 0.25);
    wait(125);
    assert.deepEqual([x.get_command(), y.get_command()], [700, 500]);
    wait(125 + 3_600_000);
    assert.deepEqual([x.get_command(), y.get_command()], [72_002_600, 72_002_600]);
    assert.equal(x.motion_done(), 12);
  },

  "refuses only a top speed of 0"(open) {
    const { simulator, x, finish } = open();
    assert.throws(() => simulator.backend("start_tr_move")(CARD, 0, 10, 0, 0, 0.1, 0.1), ERROR.parameter(5));
    x.start_tr_move(100, 2000, 1000, 0.1, 0.1);
    near(finish().time, 100);
  },

  "shows each wait before the first pulse, and the wait for the drive after the last"(open) {
    const { x, card, finish, wait } = open();
    x.set_erc(0, 4);
    x.set_inp(1, 0);
    card.trip(0, "wait-for-start", true);
    card.trip(0, "wait-for-sync", true);
    x.start_tr_move(-7200, ...EXACT);
    wait(50);
    assert.equal(x.motion_done(), 2);
    card.trip(0, "wait-for-start", false);
    assert.equal(x.motion_done(), 3);
    x.set_erc_on(1);
    card.trip(0, "wait-for-sync", false);
    assert.deepEqual(finish(), { time: Math.ceil(13 + 0.2 + 600 + 5), states: [5, 6, 11, 12, 13, 14] });
  },

  "starts as ERC ends, also when ERC was given again meanwhile"(open) {
    const { x, wait } = open();
    x.set_erc(0, 4);
    x.set_erc_on(1);
    x.start_tr_move(1000, ...STEADY);
    wait(10);
    x.set_erc_on(1);
    wait(13 + 50);
    assert.deepEqual([x.get_command(), x.motion_done()], [500, 12]);
  },

  "shows that an axis waits for its partner"(open) {
    const { board, x, y, card } = open();
    card.trip(1, "wait-for-start", true);
    board.start_tr_move_xy(100, 100, ...EXACT);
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
    assert.throws(() => x.tr_move_after_axis(0b10000, 10, ...STEADY), ERROR.parameter(2));
  },

  "quirk: shows busy late"(open) {
    const { x, wait, finish } = open({ quirks: { busyDelay: 3 } });
    x.start_tr_move(1000, ...STEADY);
    wait(2);
    assert.equal(x.motion_done(), 0);
    wait(1);
    assert.equal(finish().time, 100);
  },
};
