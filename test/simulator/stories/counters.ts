// Manual 1.3.3, and the soft limits.
import assert from "node:assert/strict";
import { BUILDS } from "../../support/builds";
import { CAUSE, EXACT, STEADY, type Stories } from "../bench";

export const counters: Stories = {
  "sets each counter without moving the machine"(open) {
    const { x, card, finish } = open();
    x.set_command(1000);
    x.set_position(-2000);
    x.set_general_counter(0, 30);
    x.start_tr_move(5, ...STEADY);
    finish();
    const read = [x.get_command(), x.get_position(), x.get_general_counter(), x.get_error_counter()];
    assert.deepEqual([read, card.truePosition(0)], [[1005, -1995, 35, 0], 5]);
  },

  "wraps the position counters at 28 bits"(open) {
    const { x, finish } = open();
    x.set_command(2 ** 27 - 5);
    x.set_position(2 ** 27 - 10);
    x.set_general_counter(1, 2 ** 27 - 1);
    x.start_tr_move(10, ...STEADY);
    finish();
    const read = [x.get_command(), x.get_position(), x.get_general_counter()];
    assert.deepEqual(read, [5 - 2 ** 27, -(2 ** 27), 9 - 2 ** 27]);
  },

  "counts a stall in the error counter, which has 16 bits"(open) {
    const { x, card, wait } = open();
    card.trip(0, "stall", true);
    x.start_tr_move(40_000, ...STEADY);
    wait(3000);
    assert.deepEqual([x.get_error_counter(), x.get_position(), card.trueSpeed(0)], [30_000, 0, 0]);
    wait(1000);
    assert.equal(x.get_error_counter(), 40_000 - 2 ** 16);
    x.reset_error_counter();
    assert.equal(x.get_error_counter(), 0);
  },

  "shows lost steps only where the encoder feeds back"(open) {
    const { x, y, card, finish } = open();
    y.set_feedback_src(1);
    for (const [index, axis] of [x, y].entries()) {
      axis.start_tr_move(1000, ...STEADY);
      card.trip(index, "lost-steps", 40);
      finish(index);
      assert.deepEqual([axis.get_command(), card.truePosition(index)], [1000, 960]);
    }
    assert.deepEqual([x.get_position(), x.get_error_counter()], [960, 40]);
    assert.deepEqual([y.get_position(), y.get_error_counter()], [1000, 0]);
  },

  "counts the encoder, the handwheel or the clock in the general counter"(open) {
    const { x, y, z, card, wait } = open();
    [x, y, z].forEach((axis, index) => axis.set_general_counter(index + 1, 0));
    for (const index of [0, 1, 2]) {
      card.trip(index, "lost-steps", 4);
      card.trip(index, "handwheel", 9);
    }
    wait(1000);
    const read = [x, y, z].map((axis) => axis.get_general_counter());
    assert.deepEqual(read, [-4, 9, 19_660_800 / 2]);
  },

  "≠ takes a ring's last count, or its length, for each counter on its own"(open) {
    for (const [quirks, spare] of [
      [BUILDS["2015"], 1],
      [BUILDS.other, 0],
    ] as const) {
      const { x, finish, card } = open({ quirks });
      const move = (pulses: number) => {
        x.start_tr_move(pulses, ...STEADY);
        finish();
        return [x.get_command(), x.get_position()];
      };
      x.enable_command_ring_counter(360 - spare);
      x.enable_position_ring_counter(500 - spare);
      assert.deepEqual(move(1080), [0, 80]);
      assert.deepEqual(move(-81), [279, 499]);
      x.disable_command_ring_counter();
      x.disable_position_ring_counter();
      assert.deepEqual([move(100), card.misuses.size], [[379, 599], 0]);
    }
  },

  "does not bring a counter into its ring"(open) {
    const { x, card } = open();
    x.set_command(1000);
    x.enable_command_ring_counter(359);
    assert.deepEqual([x.get_command(), [...card.misuses]], [1000, ["a counter outside its ring"]]);
  },

  "shares a ring's comparator with a soft limit"(open) {
    const { x, finish } = open();
    x.enable_command_ring_counter(359);
    x.set_soft_limit(999, -999);
    x.start_tr_move(1500, ...STEADY);
    finish();
    assert.equal(x.get_command(), 500);
  },

  "measures an absolute move from the chosen reference"(open) {
    for (const [reference, travel] of [900, 800, 700].entries()) {
      const { x, finish, card } = open();
      x.set_position(100);
      x.set_command(200);
      x.set_target_pos(300);
      x.set_abs_reference(reference);
      x.start_ta_move(1000, ...STEADY);
      finish();
      assert.deepEqual([card.truePosition(0), x.get_target_pos()], [travel, 1000]);
    }
  },

  "stops one pulse past a soft limit, on a ramp for action 2 and dead for any other"(open) {
    for (const [action, end] of [4001, 4001, 4001 + 2600].entries()) {
      for (const sign of [1, -1]) {
        const { x, finish } = open();
        x.set_soft_limit(4000, -4000);
        x.enable_soft_limit(action);
        x.start_tr_move(sign * 20_000, ...EXACT);
        finish();
        const cause = sign > 0 ? CAUSE.positiveSoftLimit : CAUSE.negativeSoftLimit;
        assert.deepEqual([x.get_command(), x.check_error()], [sign * end, cause]);
      }
    }
  },

  "watches the command counter for a soft limit, wherever the machine is"(open) {
    const { x, card, finish } = open();
    x.set_soft_limit(4000, -4000);
    x.enable_soft_limit(1);
    card.trip(0, "stall", true);
    x.start_tr_move(9000, ...STEADY);
    finish();
    assert.deepEqual([x.get_command(), x.get_position()], [4001, 0]);
  },

  "runs an interpolation on past a soft limit that is to ramp it down"(open) {
    const { board, x, card, finish } = open();
    x.set_soft_limit(4000, -4000);
    x.enable_soft_limit(2);
    board.start_tr_move_xy(20_000, 0, ...EXACT);
    finish();
    assert.equal(x.get_command(), 20_000);
    assert.deepEqual([...card.misuses], ["a ramped stop of an interpolation by an alarm or a comparator"]);
  },

  "reaches a target exactly on a soft limit, fails one beyond, and may leave"(open) {
    const { x, finish } = open();
    const moveTo = (target: number) => {
      x.start_ta_move(target, ...EXACT);
      finish();
      return [x.get_command(), x.check_error()];
    };
    x.set_soft_limit(4000, -100);
    x.enable_soft_limit(1);
    assert.deepEqual(moveTo(4000), [4000, 0]);
    assert.deepEqual(moveTo(4100), [4001, CAUSE.positiveSoftLimit]);
    assert.deepEqual(moveTo(-100), [-100, 0]);
    x.disable_soft_limit();
    assert.deepEqual(moveTo(-200), [-200, 0]);
  },

  "lets a circle touch its soft limits, and stops one that is a pulse too large"(open) {
    for (const [limit, cause] of [
      [1000, 0],
      [999, CAUSE.positiveSoftLimit],
    ]) {
      const { board, y, finish } = open();
      y.set_soft_limit(limit, -1000);
      y.enable_soft_limit(1);
      board.start_tr_arc_xy(1000, 0, 0, 0, 0, ...EXACT);
      finish();
      assert.deepEqual([y.check_error(), y.get_command()], [cause, cause ? limit + 1 : 0]);
    }
  },
};
