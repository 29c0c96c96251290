import assert from "node:assert/strict";
import { CAUSE, near } from "../bench";
import type { Stories, Story } from "../bench";

// The ramp between these speeds takes 0.125 s and 300 pulses, and the chip need not round it.
const SPEEDS = [480, 4320, 0.125] as const;

/** Seen in the homing direction: the switch from 3,000 to 3,200, the limit at 8,000, an index at each 500 + n × 1,000. */
function machine(sign: number, start = 0) {
  const homeSwitch = sign > 0 ? { from: 3000, to: 3200 } : { from: -3200, to: -3000 };
  return { start: sign * start, homeSwitch, negativeLimitAt: -8000, positiveLimitAt: 8000 };
}

// For each mode, with the second index pulse counting: its reference, and where it comes to rest.
const MODES = [
  [3000, 3300],
  [3000, 3000],
  [4500, 4500],
  [4500, 4800],
  [1500, 1500],
  [1500, 1200],
  [7999, 7999],
  [6500, 6500],
  [6500, 6200],
  [3000, 3000],
  [4500, 4500],
  [1500, 1500],
  [6500, 6500],
];

function modeStory(mode: number): Story {
  const [reference, rest] = MODES[mode];
  return (open) => {
    for (const sign of [1, -1]) {
      const { x, card, finish } = open({ machine: machine(sign) });
      x.set_command(777);
      x.set_home_config(mode, 0, 0, 1, 0);
      x.home_move(Number(sign > 0), ...SPEEDS);
      const { states } = finish();
      const counted = sign * (rest - reference) || 0;
      assert.deepEqual([card.truePosition(0), x.get_command()], [sign * rest, counted]);
      assert.deepEqual([x.get_position(), x.check_error()], [counted, 0]);
      assert.equal(states.includes(9), [1, 4, 6, 7].includes(mode), "creeps");
    }
  };
}

export const homing: Stories = {
  ...Object.fromEntries(MODES.map((_, mode) => [`mode ${mode} finds its reference`, modeStory(mode)])),

  "runs into the limit from a start on the switch or beyond it"(open) {
    for (const start of [3100, 5000]) {
      const { x, finish } = open({ machine: machine(1, start) });
      x.set_home_config(1, 0, 0, 0, 0);
      x.home_move(1, ...SPEEDS);
      finish();
      assert.deepEqual([x.get_command(), x.check_error()], [8000 - start, CAUSE.positiveLimit]);
    }
  },

  "searches out the same reference from before, on and beyond the switch, and from the limit"(open) {
    for (const [mode, [reference]] of MODES.entries()) {
      for (const start of [2000, 3100, 7000, 8000]) {
        const { x, card, wait } = open({ machine: machine(1, start) });
        x.set_home_config(mode, 0, 0, 1, 0);
        x.home_search(1, ...SPEEDS, 400);
        wait(60_000);
        const found = [x.motion_done(), card.truePosition(0) - x.get_command(), x.check_error()];
        assert.deepEqual(found, [0, reference, 0], `mode ${mode} from ${start}`);
      }
    }
  },

  "steps back by the search's offset until it is off the switch"(open) {
    const { x, card, finish } = open({ machine: machine(1, 3100) });
    x.home_search(1, ...SPEEDS, 60);
    let lowest = Infinity;
    finish(0, () => (lowest = Math.min(lowest, card.truePosition(0))));
    near(lowest, 3100 - 2 * 60);
  },

  "ramps into the limit that it seeks, where limits ramp"(open) {
    const { x, card, finish } = open({ machine: machine(1) });
    x.set_ell(0, 1);
    x.set_home_config(6, 0, 0, 0, 0);
    x.home_move(1, ...SPEEDS);
    let furthest = 0;
    finish(0, () => (furthest = Math.max(furthest, card.truePosition(0))));
    near(furthest, 8300);
    assert.deepEqual([card.truePosition(0), x.check_error()], [7999, 0]);
  },

  "heeds the limit that it sought once it is being stopped"(open) {
    const { x, wait, finish } = open({ machine: machine(1) });
    x.set_home_config(6, 0, 0, 0, 0);
    x.home_move(1, ...SPEEDS);
    wait(1800);
    x.sd_stop(1);
    finish();
    assert.deepEqual([x.get_command(), x.check_error()], [8000, CAUSE.positiveLimit]);
  },

  "hardly moves when it must creep at a start speed of 0"(open) {
    const { x, wait } = open({ machine: machine(1) });
    x.set_home_config(1, 0, 0, 0, 0);
    x.home_move(1, 0, 5000, 0.1);
    wait(60_000);
    assert.notEqual(x.motion_done(), 0);
  },

  "gives ERC at the end where that is set"(open) {
    for (const erc of [0, 1]) {
      const { x, finish, shows } = open({ machine: machine(1) });
      x.set_erc(0, 4);
      x.set_home_config(0, 0, 0, 0, erc);
      x.home_move(1, ...SPEEDS);
      finish();
      assert.equal(Number(shows("erc")), erc);
    }
  },

  "leaves the switch by a further pulse, and ramps down from a counted index, without clearing the counter"(
    open,
  ) {
    const { x, card, finish } = open({ machine: machine(1, 3100) });
    for (let times = 0; times < 2; times++) {
      x.escape_home(0, ...SPEEDS);
      finish();
      assert.equal(card.truePosition(0), 2998);
    }
    x.search_ez(0, 2, ...SPEEDS);
    finish();
    assert.deepEqual([card.truePosition(0), x.get_command()], [500 - 300, -2900]);
  },

  "creeps at half of the start speed, and leaves the switch at the start speed"(open) {
    const { x, finish } = open({ machine: machine(1) });
    const speedsIn = (state: number) => {
      const speeds = new Set<number>();
      finish(0, () => x.motion_done() === state && speeds.add(x.get_current_speed()));
      return [...speeds].filter(Boolean);
    };
    x.set_home_config(1, 0, 0, 0, 0);
    x.home_move(1, ...SPEEDS);
    assert.deepEqual(speedsIn(9), [240]);
    x.escape_home(1, ...SPEEDS);
    assert.deepEqual(speedsIn(10), [480]);
  },

  "zeroes all four counters at the reference"(open) {
    const { x, card, finish } = open({ machine: machine(1) });
    x.set_general_counter(0, 99);
    card.trip(0, "lost-steps", 40);
    x.home_move(1, ...SPEEDS);
    finish();
    const read = [x.get_command(), x.get_position(), x.get_error_counter(), x.get_general_counter()];
    assert.deepEqual(read, [300, 300, 0, 300]);
  },

  "returns to the zero of the feedback counter, and so not at all without an encoder"(open) {
    const { x, finish } = open({ machine: { ...machine(1), hasEncoder: false } });
    x.set_home_config(9, 0, 0, 0, 0);
    x.home_move(1, ...SPEEDS);
    finish();
    assert.equal(x.get_command(), 300);
  },

  "keeps the count of an index search for the next homing"(open) {
    const { x, card, finish } = open({ machine: machine(1) });
    x.set_home_config(3, 0, 0, 0, 0);
    x.search_ez(1, 1, ...SPEEDS);
    finish();
    x.home_move(1, ...SPEEDS);
    finish();
    assert.equal(card.truePosition(0) - x.get_command(), 4500);
  },

  "quirk: clears the counters at rest"(open) {
    const { x, card, finish } = open({ machine: machine(1), quirks: { homeZero: "rest" } });
    x.home_move(1, ...SPEEDS);
    finish();
    assert.deepEqual([x.get_command(), card.truePosition(0)], [0, 3300]);
  },
};
