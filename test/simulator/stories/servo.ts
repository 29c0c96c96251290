// A motor that trails its pulses, and an encoder that fails.
import assert from "node:assert/strict";
import { CAUSE, near, STEADY } from "../bench";
import type { Bench, Stories } from "../bench";

/** At 10 pulses a millisecond, the motor trails by 200 pulses. */
const LAGGING = { servoLag: 20, slip: 0 };

export const servo: Stories = {
  "trails by the way that it goes in its lag, however often it is read"(open) {
    for (const scan of [0.1, 1, 1000]) {
      const { x, card, clock, wait } = open();
      card.trip(0, "servo-lag", 20);
      x.tv_move(1, 0, 10_000, 0);
      while (clock.now() < 1000) {
        wait(scan);
        x.motion_done();
      }
      near(x.get_error_counter(), 200);
      assert.equal(x.get_position(), card.truePosition(0));
    }
  },

  "settles by a factor of e in each lag, and is then in position"(open) {
    const { x, wait, finish, shows } = open({ machine: LAGGING });
    x.set_inp(1, 0);
    x.start_tr_move(10_000, ...STEADY);
    wait(1020);
    near(x.get_error_counter(), 200 / Math.E);
    assert.deepEqual([x.motion_done(), shows("inPosition")], [14, false]);
    // The last half pulse goes after ln(400) lags, and the signal comes 5 ms later.
    near(20 + finish().time, 20 * Math.log(400) + 5, 2);
    assert.deepEqual([x.get_position(), shows("inPosition")], [10_000, true]);
  },

  "drops the pulses that it owes on ERC, on an alarm and with the servo off"(open) {
    for (const drop of [
      ({ x }: Bench) => x.set_erc_on(1),
      ({ card }: Bench) => card.trip(0, "alarm", true),
      ({ x }: Bench) => [x.set_servo(0), x.set_servo(1)],
    ]) {
      const bench = open({ machine: LAGGING });
      bench.x.start_tr_move(10_000, ...STEADY);
      bench.wait(1000);
      drop(bench);
      bench.wait(1000);
      near(bench.card.truePosition(0), 9800);
      assert.equal(bench.x.get_command(), 10_000);
    }
  },

  "catches up at once when the lag is taken away"(open) {
    const { x, card, wait } = open({ machine: LAGGING });
    x.tv_move(1, 0, 10_000, 0);
    wait(500);
    card.trip(0, "servo-lag", 0);
    assert.deepEqual([x.get_position(), x.get_error_counter()], [5000, 0]);
  },

  "meets a limit late, and runs past it by what it owes"(open) {
    const { x, card, wait } = open({ machine: { ...LAGGING, positiveLimitAt: 5000 } });
    x.start_tr_move(10_000, ...STEADY);
    wait(2000);
    near(x.get_command(), 5200, 2);
    assert.deepEqual([card.truePosition(0), x.check_error()], [x.get_command(), CAUSE.positiveLimit]);
  },

  "latches the slide's position in the feedback counter, and the pulses' in the command counter"(open) {
    const { x, card, wait } = open({ machine: LAGGING });
    card.trip(0, "latch-at", 5000);
    x.start_tr_move(10_000, ...STEADY);
    wait(2000);
    near(x.get_latch_data(0), 5200, 2);
    assert.equal(x.get_latch_data(1), 5000);
  },

  "zeroes the counters where the slide meets the home switch, which leaves them apart by the lag"(open) {
    const { x, card, wait } = open({ machine: { ...LAGGING, homeSwitch: { from: 5000, to: 9000 } } });
    x.home_move(1, 400, 10_000, 0.1);
    wait(2000);
    assert.equal(card.truePosition(0) - x.get_position(), 5000);
    near(x.get_position() - x.get_command(), 200, 2);
  },

  "moves on with a failed encoder, whose counts are lost for good"(open) {
    const { x, card, wait } = open();
    x.start_tr_move(3000, ...STEADY);
    wait(100);
    card.trip(0, "encoder-failure", true);
    wait(50);
    card.trip(0, "encoder-failure", false);
    wait(1000);
    assert.deepEqual([card.truePosition(0), x.get_position(), x.get_error_counter()], [3000, 2500, 500]);
  },
};
