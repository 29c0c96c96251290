import assert from "node:assert/strict";
import fc from "fast-check";
import { EXACT, near, openBench, RAMPS } from "./bench";
import type { Bench } from "./bench";

const SEEDED = { seed: 114, numRuns: 150 };
const whole = (min: number, max: number) => fc.integer({ min, max });
const pulses = whole(-5000, 5000);
const seconds = whole(0, 30).map((hundredths) => hundredths / 100);
const ramps = fc.tuple(whole(0, 2000), whole(2000, 50_000), seconds, seconds);

describe("simulator: any move", () => {
  it("keeps to its speed and its ramps, and ends on the last target, where the chip places the last ramp", () => {
    const property = fc.property(
      pulses,
      fc.array(fc.tuple(whole(1, 300), pulses), { maxLength: 4 }),
      (first, changes) => {
        const { x, card, wait, finish } = openBench({ machine: { startStopRate: 801 } });
        let [target, speed] = [first, 0];
        // In a millisecond it gains 76.8. The last pulse may come at the speed of one pulse up the ramp.
        const check = () => {
          const next = Math.abs(card.trueSpeed(0));
          assert.ok(next <= 20_000.001);
          if (Math.min(next, speed) === 0) assert.ok(Math.max(next, speed) < 1050);
          else near(next, speed, Math.min(next, speed) < 900 ? 250 : 76.801);
          speed = next;
        };
        x.start_ta_move(first, ...EXACT);
        for (const [delay, newTarget] of changes) {
          for (let time = 0; time < delay; time++, check()) wait(1);
          if (x.motion_done() === 0) break;
          x.p_change(newTarget);
          target = x.get_target_pos();
        }
        finish(0, check);
        assert.deepEqual([card.truePosition(0), card.abruptStops], [target, 0]);
      },
    );
    fc.assert(property, SEEDED);
  });

  it("has the same outcome whether the card is read each millisecond or hardly ever", () => {
    const order = fc.oneof(
      fc.tuple(fc.constant("start_tr_move"), fc.constant(0), pulses, ramps),
      fc.tuple(fc.constant("start_sr_move_xy"), pulses, pulses, ramps),
      fc.tuple(fc.constant("start_tr_arc_xy"), pulses, pulses, fc.constant([0, 0]), whole(0, 1), ramps),
      fc.tuple(fc.constant("sd_stop"), whole(0, 1), seconds),
      fc.tuple(fc.constant("p_change"), fc.constant(0), pulses),
      fc.tuple(fc.constant("v_change"), fc.constant(0), whole(1, 5000), seconds),
      fc.tuple(fc.constant("home_search"), whole(0, 1), whole(0, 1), fc.constant([1000, 9000, 0.05, 50])),
    );
    const orders = fc.array(fc.tuple(order, whole(0, 400)), { minLength: 1, maxLength: 6 });
    const machine = {
      negativeLimitAt: -3000,
      positiveLimitAt: 6000,
      latchSwitch: { from: 700, to: 701 },
      slowDownSwitch: { from: 1500, to: 1600 },
      backlash: 3,
    };
    const property = fc.property(orders, whole(0, 12), whole(0, 1), (list, mode, flag) => {
      const run = (pass: (bench: Bench, milliseconds: number) => void) => {
        const bench = openBench({ machine });
        const { board, card, x, y } = bench;
        x.set_sd(1, 0, 0, 0);
        x.set_home_config(mode, 0, 0, 0, 0);
        y.set_ell(0, flag);
        y.backlash_comp(3);
        board.set_auto_compare_function(0, 1, 100, 333, 10);
        board.start_auto_compare(0, 1);
        return list.map(([[name, ...inputs], pause]) => {
          let refusal;
          try {
            board[name](...inputs.flat());
          } catch (error) {
            assert.ok((refusal = error.code) < -14_800, error);
          }
          // Off the round times, on which an event could fall to either side.
          pass(bench, pause + 0.123);
          const axes = [x, y].map((axis, index) => [
            ...[axis.motion_done(), axis.get_command(), axis.get_io_status(), axis.check_error()],
            ...[axis.get_latch_data(2), card.truePosition(index)],
          ]);
          return [refusal, axes, card.takeTriggers().map(({ truePosition }) => truePosition)];
        });
      };
      const scanned = run(({ clock, x }, milliseconds) => {
        const end = clock.now() + milliseconds;
        for (; clock.now() < end; x.motion_done()) clock.advanceTo(Math.min(end, clock.now() + 1));
      });
      const unread = run(({ wait }, milliseconds) => wait(milliseconds));
      assert.deepEqual(scanned, unread);
    });
    fc.assert(property, SEEDED);
  });
});

describe("simulator: long runs", () => {
  it("fires 10,000 trigger positions that are fed on the way, each once and on its pulse", () => {
    const { z, card, finish } = openBench();
    const positions = Array.from({ length: 10_000 }, (_, place) => 5 + 7 * place + (place % 3));
    let fed = 1;
    z.enable_trigger_comparator(1, 1, positions[0]);
    z.start_tr_move(71_000, ...RAMPS);
    finish(2, () => {
      while (fed < 10_000 && z.get_trigger_available_buffer()) z.add_trigger_comparator(positions[fed++]);
    });
    const fired = card.takeTriggers().map(({ truePosition }) => truePosition);
    assert.deepEqual(fired, positions);
  });

  it("keeps 100,000 trigger pulses, and counts those that it lost", () => {
    const { board, card } = openBench();
    for (let pulse = 0; pulse < 100_005; pulse++) board.force_trigger_output(0);
    const { length, lost } = card.takeTriggers();
    assert.deepEqual([length, lost, card.takeTriggers().lost], [100_000, 5, 0]);
  });

  it("is still exact after a year", () => {
    const { x, card, wait } = openBench();
    wait(365 * 86_400_000);
    card.trip(0, "latch-at", 54_321);
    x.start_sr_move(100_000, 1000, 1_000_000, 0.05, 0.05);
    wait(151);
    assert.deepEqual([x.motion_done(), x.get_command(), x.get_latch_data(1)], [0, 100_000, 54_321]);
  });
});
