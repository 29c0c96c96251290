// Settings that do not suit the machine show, as they would on a real one.
import assert from "node:assert/strict";
import { CARD, CAUSE, ERROR, STEADY } from "../bench";
import type { Bench, Stories } from "../bench";

/** Sends 1,000 pulses, and gives the true position and the feedback counter. */
function outcome({ x, finish, card }: Bench) {
  x.start_tr_move(1000, ...STEADY);
  finish();
  return [card.truePosition(0), x.get_position()];
}

export const wiring: Stories = {
  "shows an idle input as active when its logic is wrong, and the reverse"(open) {
    const setters = {
      positiveLimit: ({ x }: Bench) => x.set_ell(1, 0),
      alarm: ({ x }: Bench) => x.set_alm(1, 0),
      home: ({ x }: Bench) => x.set_home_config(1, 1, 0, 0, 0),
      index: ({ x }: Bench) => x.set_home_config(1, 0, 1, 0, 0),
      slowDown: ({ x }: Bench) => x.set_sd(0, 1, 0, 0),
      latch: ({ x }: Bench) => x.set_ltc_logic(1),
    };
    for (const signal of Object.keys(setters) as (keyof typeof setters)[]) {
      const bench = open();
      setters[signal](bench);
      assert.ok(bench.shows(signal), signal);
      bench.card.trip(0, signal.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`) as never, true);
      assert.ok(!bench.shows(signal), signal);
    }
  },

  "cannot move until the limits' logic suits the switches"(open) {
    const bench = open({ machine: { wiring: { limitLogic: "active-high" } } });
    assert.deepEqual([outcome(bench), bench.x.check_error()], [[0, 0], CAUSE.positiveLimit]);
    bench.x.set_ell(1, 0);
    assert.deepEqual(outcome(bench), [1000, 1000]);
  },

  "never ends a move when the in-position logic is wrong"(open) {
    const { x, wait } = open({ machine: { inPositionDelay: 0 } });
    x.set_inp(1, 1);
    x.start_tr_move(10, ...STEADY);
    wait(10_000);
    assert.equal(x.motion_done(), 14);
  },

  "counts pulses that move nothing, with the servo off or ERC the wrong way up"(open) {
    for (const spoil of [({ x }: Bench) => x.set_servo(0), ({ x }: Bench) => x.set_erc(1, 0)]) {
      const bench = open();
      spoil(bench);
      assert.deepEqual([outcome(bench), bench.x.get_command()], [[0, 0], 1000]);
    }
  },

  "runs backwards, or not at all, in a wrong pulse mode"(open) {
    for (const [mode, travel] of [1000, 1000, -1000, -1000, 0, 0, 0, 0].entries()) {
      const bench = open();
      bench.x.set_pls_outmode(mode);
      assert.deepEqual(outcome(bench), [travel, travel], `mode ${mode}`);
    }
  },

  "miscounts in a wrong encoder mode"(open) {
    for (const [mode, reversed, counts] of [
      [0, 0, 250],
      [1, 0, 500],
      [2, 1, -1000],
      [3, 0, 0],
    ]) {
      const bench = open();
      bench.x.set_pls_iptmode(mode, reversed);
      assert.deepEqual(outcome(bench), [1000, counts]);
    }
  },

  "counts nothing from an encoder that is not there"(open) {
    assert.deepEqual(outcome(open({ machine: { hasEncoder: false } })), [1000, 0]);
  },

  "falls short by its backlash after a reversal"(open) {
    const bench = open({ machine: { backlash: 12 } });
    outcome(bench);
    bench.x.start_ta_move(0, ...STEADY);
    bench.finish();
    assert.deepEqual([bench.x.get_command(), bench.card.truePosition(0)], [0, 12]);
  },

  "compensates backlash at one speed step, and counts the extra pulses as commanded"(open) {
    const { simulator, x, card, finish } = open({ machine: { backlash: 3 } });
    assert.throws(() => simulator.backend("backlash_comp")(CARD, 0, 4096), ERROR.parameter(3));
    x.backlash_comp(3);
    x.jog_stop();
    x.start_tr_move(-1000, ...STEADY);
    // Three pulses at 0.2 a second.
    assert.deepEqual(finish(), { time: 15_101, states: [6, 7, 12] });
    assert.deepEqual([x.get_command(), card.truePosition(0)], [-1003, -1000]);
    assert.deepEqual([...card.misuses], ["backlash pulses at a speed of 0"]);
  },

  "compensates no backlash in an arc"(open) {
    const { board, x, card, finish } = open({ machine: { backlash: 12 } });
    x.backlash_comp(12);
    board.start_tr_arc_xy(-500, 0, -1000, 0, 0, ...STEADY);
    finish();
    assert.deepEqual([x.get_command(), card.truePosition(0)], [-1000, -988]);
  },

  "steps a slow drive the wrong way at each reversal, once any arc has run"(open) {
    const { board, x, card, finish } = open({ machine: { directionSetUp: 0.005 } });
    const errorOfReversal = () => {
      for (const pulses of [100, -100]) {
        x.reset_error_counter();
        x.start_tr_move(pulses, ...STEADY);
        finish();
      }
      return x.get_error_counter();
    };
    assert.deepEqual([errorOfReversal(), card.truePosition(0)], [0, 0]);
    board.start_tr_arc_xy(100, 0, 100, 100, 1, ...STEADY);
    finish();
    assert.equal(errorOfReversal(), -2);
  },
};
