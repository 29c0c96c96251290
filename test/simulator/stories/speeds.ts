// How the library rounds speeds and ramps. A ramp gains one speed step in a whole number of 4,915,200ths of a second.
import assert from "node:assert/strict";
import { BUILDS } from "../../support/builds";
import { near, STEADY, type Stories } from "../bench";

export const speeds: Stories = {
  "rounds a speed down to a step that follows the top speed, unless the range is fixed"(open) {
    const { x, card, wait } = open();
    const speedOf = (asked: number) => {
      x.tv_move(1, 0, asked, 0);
      const speed = card.trueSpeed(0);
      x.imd_stop();
      wait(1000);
      return speed;
    };
    assert.deepEqual(
      [14, 65_535, 65_537, 131_074, 700_019].map(speedOf),
      [14, 65_535, 65_536, 131_070, 700_000],
    );
    x.fix_speed_range(200_000);
    assert.deepEqual([14, 3, 400_000].map(speedOf), [10, 10, 327_675]);
    x.unfix_speed_range();
    assert.equal(speedOf(14), 14);
  },

  "runs one step faster where the start speed is the top speed"(open) {
    const { x } = open();
    x.fix_speed_range(200_000);
    x.start_tr_move(100, 50, 50, 0, 0);
    assert.equal(x.get_current_speed(), 55);
  },

  "rounds a ramp time down, by up to 13 ms, or 26 for an S-curve"(open) {
    // 61,440 steps take 12.5 ms for each tick.
    for (const [start, time] of [
      ["tv_move", 87.5],
      ["sv_move", 75],
    ] as const) {
      const { x, wait } = open();
      x[start](1, 1000, 62_440, 0.099);
      wait(time - 0.1);
      assert.equal(x.motion_done(), 11);
      wait(0.2);
      assert.equal(x.motion_done(), 12);
    }
  },

  "gives a slow line the steepest ramp that its step allows, and no steeper"(open) {
    const { board, card, wait } = open();
    // 490,000 pulses/s² are asked. Two ticks for each step of 0.1 make 245,760.
    board.start_tr_move_xy(1000, 0, 100, 5000, 0.01, 0.01);
    wait(10);
    near(card.trueSpeed(0), 100 + 2457.6, 0.01);
    assert.equal(card.misuses.size, 0);
  },

  "lets a velocity run, homing and an arc ramp up more steeply than the chip allows"(open) {
    for (const [start, ...inputs] of [
      ["tv_move", 0, 1, 100, 5000, 0.01],
      ["home_move", 0, 1, 100, 5000, 0],
      ["start_tr_arc_xy", 500, 0, 0, 0, 0, 100, 5000, 0.01, 0.01],
    ] as const) {
      const { board, card, x, wait } = open();
      board[start](...inputs);
      wait(5);
      near(x.get_current_speed(), 100 + 2457.6, 100);
      assert.deepEqual([...card.misuses], ["a steeper ramp than the chip allows"]);
    }
  },

  "leaves out a ramp with a time of 0, but not the last ramp in a fixed range"(open) {
    const { x, y, card, finish } = open();
    y.fix_speed_range(200_000);
    for (const axis of [x, y]) axis.start_tr_move(4600, 800, 20_000, 0.25, 0);
    // The steepest ramp is 12,288,000 pulses/s², so it takes 16 pulses and 1.6 ms.
    assert.deepEqual(finish(1).states, [11, 12, 13]);
    assert.deepEqual([x.get_position(), y.get_position(), card.abruptStops], [4603, 4600, 1]);
    x.start_tr_move(4600, 800, 20_000, 0, 0.25);
    assert.deepEqual(finish().states, [12, 13]);
  },

  "cuts a last ramp short at 24 bits"(open) {
    const { x, card, wait } = open();
    // 100 s from 600,000 pulses a second need 30 million pulses.
    x.start_tr_move(100_000_000, 1000, 600_000, 1, 100);
    wait(1000 * ((100_000_000 - 2 ** 24) / 600_000));
    assert.equal(x.motion_done(), 12);
    wait(1000);
    assert.equal(x.motion_done(), 13);
    wait(100_000);
    assert.deepEqual([x.get_command(), card.abruptStops], [100_000_000, 1]);
  },

  "stays busy after a stop for up to one period of the start speed, which is one step for 0"(open) {
    const { x, wait, finish } = open();
    x.fix_speed_range(200_000);
    // 3,840 steps of 5 in 0.25 s cover 2,401.25 pulses, so both ramps end half a pulse into a period of 200 ms.
    x.tv_move(1, 0, 19_205, 0.25);
    wait(250);
    x.sd_stop(0.25);
    const { time, states } = finish();
    near(time, 250 + 100);
    assert.deepEqual(states, [13, 10]);
  },

  "≠ ends a move with a pulse at the start speed, where ramps begin early"(open) {
    for (const [quirks, crawl] of [
      [BUILDS["2015"], 0],
      [BUILDS.other, 1000 / 50],
    ] as const) {
      const { x, finish } = open({ quirks });
      // Each ramp takes 0.5 s and 4,825 pulses.
      x.start_tr_move(2 * 4825 + 1925, 50, 19_250, 0.5, 0.5);
      near(finish().time, 1100 + crawl);
    }
  },

  "≠ loses a fixed range for velocity runs at the first stop, where the chip reloads"(open) {
    for (const [quirks, speed] of [
      [BUILDS["2015"], 20_000],
      [BUILDS.other, 65_535 * 0.2],
    ] as const) {
      const { x, card, finish, wait } = open({ quirks });
      x.start_tr_move(10, ...STEADY);
      x.fix_speed_range(200_000);
      finish();
      x.tv_move(1, 800, 20_000, 0.25);
      wait(1000);
      near(card.trueSpeed(0), speed, 0.01);
    }
  },
};
