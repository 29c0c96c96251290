import assert from "node:assert/strict";
import { CAUSE, ERROR, RAMPS } from "../bench";
import type { Stories } from "../bench";

export const jog: Stories = {
  "runs while a switch is held, until the mode is ended"(open) {
    const { x, card, wait } = open();
    const hold = (signal: "jog-positive" | "jog-negative", milliseconds: number) => {
      card.trip(0, signal, true);
      const word = x.get_jogio_status();
      wait(milliseconds);
      card.trip(0, signal, false);
      wait(1000);
      return [word, x.get_command(), x.motion_done()];
    };
    x.jog_switch_continue(0, ...RAMPS);
    assert.deepEqual(hold("jog-positive", 500), [1, 5000, 1]);
    assert.deepEqual(hold("jog-negative", 300), [2, 2000, 1]);
    x.jog_stop();
    assert.deepEqual(hold("jog-positive", 500), [1, 2000, 0]);
  },

  "steps once for each press"(open) {
    const { x, card, wait } = open();
    x.jog_switch_step(0, 250, ...RAMPS);
    for (const position of [-250, -500]) {
      card.trip(0, "jog-negative", true);
      wait(5000);
      card.trip(0, "jog-negative", false);
      assert.equal(x.get_command(), position);
    }
  },

  "runs the other way when the switches' logic is wrong"(open) {
    const { x, card, wait } = open();
    x.jog_switch_continue(1, ...RAMPS);
    card.trip(0, "jog-positive", true);
    wait(200);
    assert.equal(x.get_command(), -1000);
  },

  "follows the handwheel's clicks, but none from before the mode began"(open) {
    for (const [reversed, sign] of [1, -1].entries()) {
      const { x, card, wait } = open();
      card.trip(0, "handwheel", 50);
      x.jog_pulser_step(reversed, 10, ...RAMPS);
      for (const clicks of [30, 5, -8]) {
        card.trip(0, "handwheel", clicks);
        wait(10);
      }
      wait(1000);
      assert.deepEqual([x.get_command(), x.motion_done()], [sign * 270, 8]);
    }
  },

  "takes only the handwheel's three steps"(open) {
    assert.throws(() => open().x.jog_pulser_step(0, 5, ...RAMPS), ERROR.parameter(4));
  },

  "ends the mode at a limit"(open) {
    const { x, card, finish } = open({ machine: { positiveLimitAt: 2000 } });
    x.jog_switch_continue(0, ...RAMPS);
    card.trip(0, "jog-positive", true);
    finish();
    assert.deepEqual([x.get_command(), x.check_error()], [2000, CAUSE.positiveLimit]);
  },
};
