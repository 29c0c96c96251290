// Manual 1.3.1 and 1.3.2: the machine's switches, and the drive's signals.
import assert from "node:assert/strict";
import { CAUSE, EXACT, IO, near, STEADY } from "../bench";
import type { Stories } from "../bench";

const LIMITS = { negativeLimitAt: -4000, positiveLimitAt: 4000, slip: 0 };

export const signals: Stories = {
  "shows each input on its own bit"(open) {
    const { x, card } = open();
    const atRest = IO.ready | IO.inPosition | IO.servoOn;
    for (const [signal, bits] of [
      ["positive-limit", IO.positiveLimit],
      ["negative-limit", IO.negativeLimit],
      ["home", IO.home],
      ["slow-down", IO.slowDown],
      ["index", IO.index],
      ["latch", IO.latch],
      ["emergency", IO.emergency],
      ["alarm", IO.alarm | IO.ready],
      ["not-ready", IO.ready],
      ["not-in-position", IO.inPosition],
    ] as const) {
      card.trip(0, signal, true);
      assert.equal(x.get_io_status(), atRest ^ bits, signal);
      card.trip(0, signal, false);
      assert.equal(x.get_io_status(), atRest, signal);
    }
  },

  "stops on an end limit's own pulse, blocks the way in, and allows the way out"(open) {
    for (const [sign, limit] of [
      [1, "positiveLimit"],
      [-1, "negativeLimit"],
    ] as const) {
      const { x, wait, card, shows } = open({ machine: LIMITS });
      const move = (pulses: number) => {
        x.start_tr_move(sign * pulses, ...EXACT);
        wait(5000);
        return [x.motion_done(), sign * card.truePosition(0), shows(limit), x.check_error()];
      };
      x.set_command(777);
      assert.deepEqual(move(9000), [0, 4000, true, CAUSE[limit]]);
      assert.equal(x.check_error(), 0);
      assert.deepEqual(move(10), [0, 4000, true, CAUSE[limit]]);
      assert.deepEqual(move(-1), [0, 3999, false, 0]);
    }
  },

  "ramps down at a limit or an alarm where that is set"(open) {
    const { x, y, card, wait, finish } = open({ machine: LIMITS });
    x.set_ell(0, 1);
    y.set_alm(0, 1);
    x.start_tr_move(20_000, ...EXACT);
    y.start_tr_move(20_000, ...EXACT);
    wait(300);
    card.trip(1, "alarm", true);
    finish();
    assert.deepEqual(
      [x.get_command(), y.get_command(), card.truePosition(1)],
      [4000 + 2600, 3600 + 2600, 3600],
    );
  },

  "tells the cause of a ramped stop only at rest"(open) {
    const { x, wait } = open({ machine: LIMITS });
    x.set_ell(0, 1);
    x.start_tr_move(20_000, ...EXACT);
    wait(400);
    assert.deepEqual([x.motion_done(), x.check_error()], [13, 0]);
    wait(400);
    assert.equal(x.check_error(), CAUSE.positiveLimit);
  },

  "sets the direction bit for negative travel"(open) {
    const { x, finish, shows } = open();
    for (const pulses of [-10, 10]) {
      x.start_tr_move(pulses, ...STEADY);
      finish();
      assert.equal(shows("direction"), pulses < 0);
    }
  },

  "reports a limit that the last pulse of a move meets"(open) {
    const { x, finish } = open({ machine: LIMITS });
    x.start_tr_move(4000, ...EXACT);
    finish();
    assert.equal(x.check_error(), CAUSE.positiveLimit);
  },

  "brakes a velocity run at a limit on the steepest ramp, and a move with no ramps not at all"(open) {
    const { x, y, wait } = open({ machine: LIMITS });
    for (const axis of [x, y]) axis.set_ell(0, 1);
    x.fix_speed_range(200_000);
    x.tv_move(1, 800, 20_000, 0.25);
    y.start_tr_move(9000, 800, 20_000, 0, 0);
    wait(1000);
    // 20,000² / (2 × 12,288,000) pulses.
    assert.deepEqual([x.get_command(), y.get_command()], [4016, 4000]);
  },

  "holds an alarm until the reset output rises"(open) {
    const { x, card, wait, shows } = open();
    x.start_tr_move(9000, ...STEADY);
    wait(100);
    card.trip(0, "alarm", true);
    assert.deepEqual([x.motion_done(), x.check_error()], [0, CAUSE.alarm]);
    x.start_tr_move(9000, ...STEADY);
    wait(100);
    assert.deepEqual([x.get_command(), x.check_error()], [1000, CAUSE.alarm]);
    x.set_ralm(1);
    wait(100);
    assert.deepEqual([shows("alarm"), shows("alarmReset"), x.get_command()], [false, true, 1000]);
  },

  "stops every axis on the emergency input, and none resumes"(open) {
    const { x, y, z, card, wait } = open();
    x.tv_move(1, 1000, 1000, 0);
    y.start_tr_move(9000, ...STEADY);
    wait(100);
    card.trip(0, "emergency", true);
    z.start_tr_move(9000, ...STEADY);
    wait(100);
    card.trip(0, "emergency", false);
    wait(100);
    const read = [x, y, z].flatMap((axis) => [axis.get_command(), axis.check_error()]);
    assert.deepEqual(read, [100, CAUSE.emergency, 1000, CAUSE.emergency, 0, CAUSE.emergency]);
  },

  "drops to the start speed on the slow-down switch, and speeds up after it unless it is latched"(open) {
    for (const [latch, speed] of [20_000, 800].entries()) {
      const { x, wait } = open({ machine: { slowDownSwitch: { from: 3600, to: 6400 } } });
      x.set_sd(1, 0, latch, 0);
      x.start_tr_move(90_000, ...EXACT);
      wait(300 + 250 + 125);
      near(x.get_command(), 3600 + 2600 + 100);
      assert.deepEqual([x.get_current_speed(), x.motion_done()], [800, 10]);
      wait(1000);
      assert.equal(x.get_current_speed(), speed);
    }
  },

  "stops in slow-down mode 1 only if the switch is still on at the start speed"(open) {
    for (const [enable, to, end, cause] of [
      [1, 9000, 3000 + 2600, CAUSE.slowDown],
      [1, 3100, 20_000, 0],
      [0, 9000, 20_000, 0],
    ]) {
      const { x, finish } = open({ machine: { slowDownSwitch: { from: 3000, to } } });
      x.set_sd(enable, 0, 0, 1);
      x.start_tr_move(20_000, ...EXACT);
      finish();
      assert.deepEqual([x.get_command(), x.check_error()], [end, cause]);
    }
  },

  "is done only once the drive is in position, where that is set"(open) {
    const { x, card, finish, shows, wait } = open({ machine: { inPositionDelay: 30 } });
    x.start_tr_move(100, ...STEADY);
    assert.deepEqual([finish().time, shows("inPosition")], [10, false]);
    x.set_inp(1, 0);
    x.start_tr_move(100, ...STEADY);
    assert.deepEqual([finish().time, shows("inPosition")], [40, true]);
    card.trip(0, "not-in-position", true);
    x.start_tr_move(100, ...STEADY);
    wait(60_000);
    assert.equal(x.motion_done(), 14);
    x.imd_stop();
    assert.equal(x.motion_done(), 0);
  },

  "gives ERC as a pulse or a level"(open) {
    const { x, wait, shows } = open();
    x.set_erc(0, 5);
    x.set_erc_on(1);
    wait(51);
    assert.ok(shows("erc"));
    wait(1);
    assert.ok(!shows("erc"));
    x.set_erc(0, 7);
    x.set_erc_on(1);
    wait(60_000);
    assert.ok(shows("erc"));
    x.set_erc_on(0);
    assert.ok(!shows("erc"));
  },

  "gives ERC by itself after a limit, an alarm or an emergency stop, where that is set"(open) {
    for (const auto of [0, 1]) {
      const { axis, card, shows } = open();
      for (const index of [0, 1, 2, 3]) {
        axis(index).set_erc(0, 4);
        axis(index).set_auto_erc(auto);
        axis(index).tv_move(1, 100, 100, 0);
      }
      card.trip(0, "positive-limit", true);
      card.trip(1, "alarm", true);
      axis(2).emg_stop();
      axis(3).imd_stop();
      const given = [0, 1, 2, 3].map((index) => Number(shows("erc", index)));
      assert.deepEqual(given, [auto, auto, auto, 0]);
    }
  },

  "stops for a spike on the limit input unless the filter is on"(open) {
    for (const [filter, cause] of [CAUSE.positiveLimit, 0].entries()) {
      const { x, card, shows } = open();
      x.set_mechanical_input_filter(filter);
      x.tv_move(1, 100, 100, 0);
      card.trip(0, "noise", true);
      assert.deepEqual([x.check_error(), x.motion_done() > 0], [cause, filter > 0]);
      assert.ok(!shows("positiveLimit"));
    }
  },

  "latches all four counters on the probe's own pulse, at any speed"(open) {
    const { x, card, wait } = open({ machine: { latchSwitch: { from: 12_345, to: 12_346 } } });
    x.set_command(1000);
    x.set_general_counter(1, 50_000);
    card.trip(0, "lost-steps", 20);
    x.tv_move(1, 0, 6_000_000, 0.05);
    wait(100);
    const latched = [0, 1, 2, 3].map((number) => x.get_latch_data(number));
    assert.deepEqual(latched, [13_365, 12_345, 20, 62_345]);
  },

  "places a probe by the counter, on either side"(open) {
    const { x, card, finish, shows } = open({ machine: { start: 70_000 } });
    for (const position of [321, -654]) {
      card.trip(0, "latch-at", position);
      x.start_ta_move(3 * position, ...EXACT);
      finish();
      assert.deepEqual([x.get_latch_data(1), shows("latch")], [position, true]);
    }
    card.trip(0, "latch-at", null);
    assert.ok(!shows("latch"));
  },
};
