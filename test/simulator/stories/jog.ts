import assert from "node:assert/strict";
import { ERROR, EXACT } from "../bench";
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
    x.jog_switch_continue(0, ...EXACT);
    assert.deepEqual(hold("jog-positive", 500), [1, 10_200, 1]);
    assert.deepEqual(hold("jog-negative", 250.2), [2, 5000, 1]);
    x.jog_stop();
    assert.deepEqual(hold("jog-positive", 500), [1, 5000, 0]);
  },

  "steps once for each press"(open) {
    const { x, card, wait } = open();
    x.jog_switch_step(0, 250, ...EXACT);
    for (const position of [-250, -500]) {
      card.trip(0, "jog-negative", true);
      wait(5000);
      card.trip(0, "jog-negative", false);
      assert.equal(x.get_command(), position);
    }
  },

  "runs the other way when the switches' logic is wrong"(open) {
    const { x, card, wait } = open();
    x.jog_switch_continue(1, ...EXACT);
    card.trip(0, "jog-positive", true);
    wait(250.2);
    assert.equal(x.get_command(), -2600);
  },

  "follows the handwheel's clicks, but none from before the mode began"(open) {
    for (const [reversed, sign] of [1, -1].entries()) {
      const { x, card, wait } = open();
      card.trip(0, "handwheel", 50);
      x.jog_pulser_step(reversed, 10, ...EXACT);
      for (const clicks of [30, 5, -8]) {
        card.trip(0, "handwheel", clicks);
        wait(10);
      }
      wait(1000);
      assert.deepEqual([x.get_command(), x.motion_done()], [sign * 270, 8]);
    }
  },

  "takes only the handwheel's three steps"(open) {
    assert.throws(() => open().x.jog_pulser_step(0, 5, ...EXACT), ERROR.parameter(4));
  },

  "stops at a limit with no error, and can be jogged off it"(open) {
    const { x, card, wait } = open({ machine: { positiveLimitAt: 2000, slip: 0 } });
    x.jog_switch_step(0, 3000, ...EXACT);
    for (const [signal, position] of [
      ["jog-positive", 2000],
      ["jog-negative", -1000],
    ] as const) {
      card.trip(0, signal, true);
      wait(1000);
      card.trip(0, signal, false);
      assert.deepEqual([x.get_command(), x.check_error(), x.motion_done()], [position, 0, 1]);
    }
  },
};
