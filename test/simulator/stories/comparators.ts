// The general comparator, the trigger comparator and auto compare.
import assert from "node:assert/strict";
import { CAUSE, ERROR, near, RAMPS, STEADY, type Bench, type Stories } from "../bench";

const fired = ({ card }: Bench) => card.takeTriggers().map(({ truePosition }) => truePosition);

function travel({ axis, wait }: Bench, index: number, target: number) {
  axis(index).start_ta_move(target, ...RAMPS);
  wait(60_000);
}

export const comparators: Stories = {
  "stops on the general comparator as its action says"(open) {
    // The ramp is 50,000 speed steps of 19 ticks: 193 ms, and 966 pulses.
    for (const [action, end] of [9000, 4000, 4966].entries()) {
      const bench = open();
      bench.x.set_general_comparator(0, 1, action, 4000);
      travel(bench, 0, 9000);
      assert.deepEqual([bench.x.get_command(), bench.x.check_error()], [end, action && CAUSE.comparator]);
    }
  },

  "compares by each method"(open) {
    // Where a move from 0 to 900, and then one to -900, is stopped by a comparator at -100.
    for (const [method, ends] of [
      [900, -900],
      [900, -100],
      [900, -900],
      [900, -100],
      [900, -101],
      [0, 0],
    ].entries()) {
      const bench = open();
      bench.x.set_general_comparator(0, method, 1, -100);
      const reached = [900, -900].map((target) => (travel(bench, 0, target), bench.x.get_command()));
      assert.deepEqual(reached, ends, `method ${method}`);
    }
  },

  "watches the feedback, the error or the general counter"(open) {
    const { x, y, z, card, wait } = open();
    x.set_position(300);
    x.set_general_comparator(1, 1, 1, 1000);
    card.trip(1, "stall", true);
    y.set_general_comparator(2, 5, 1, 50);
    // 0.2505 s of the clock.
    z.set_general_counter(3, 0);
    z.set_general_comparator(3, 1, 1, 2_462_516);
    for (const axis of [x, y, z]) axis.start_tr_move(9000, ...STEADY);
    wait(5000);
    assert.deepEqual([x.get_command(), y.get_command(), z.get_command()], [700, 51, 2505]);
  },

  "reads back each comparator's value, and whether it is met"(open) {
    const { z } = open();
    z.set_soft_limit(500, -600);
    z.enable_soft_limit(1);
    z.set_general_comparator(0, 4, 0, 70);
    z.enable_trigger_comparator(0, 1, 80);
    const values = [1, 2, 4, 5].map((type) => z.check_compare_data(type));
    assert.deepEqual(values, [500, -600, 70, 80]);
    const met = [501, -601, 80, 90].map((position) => (z.set_command(position), z.check_compare_status()));
    assert.deepEqual(met, [0b1, 0b1010, 0b10000, 0]);
  },

  "quirk: numbers the actions otherwise"(open) {
    const bench = open({ quirks: { compareActions: { event: 0, immediate: 2, ramp: 1 } } });
    bench.x.set_position(1000);
    bench.x.set_general_comparator(1, 2, 2, 4000);
    travel(bench, 0, 9000);
    assert.equal(bench.x.get_command(), 3000);
  },

  "holds three trigger positions, and fires each once"(open) {
    const bench = open();
    const { z } = bench;
    z.enable_trigger_comparator(1, 2, 100);
    assert.equal(z.get_trigger_available_buffer(), 2);
    z.add_trigger_comparator(101);
    z.add_trigger_comparator(2500);
    assert.throws(() => z.add_trigger_comparator(3000), ERROR.bufferFull);
    travel(bench, 2, 5000);
    travel(bench, 2, 0);
    assert.deepEqual([fired(bench), z.get_trigger_available_buffer()], [[100, 101, 2500], 3]);
  },

  "waits for ever for a trigger position that was loaded too late"(open) {
    const bench = open();
    bench.z.enable_trigger_comparator(0, 2, -1);
    bench.z.add_trigger_comparator(500);
    travel(bench, 2, 1000);
    assert.deepEqual(fired(bench), []);
  },

  "holds a trigger position until the counter leaves it, and fires the last one again"(open) {
    const bench = open();
    const { z } = bench;
    z.enable_trigger_comparator(0, 2, 100);
    travel(bench, 2, 100);
    assert.deepEqual([fired(bench), z.get_trigger_available_buffer()], [[100], 2]);
    travel(bench, 2, 99);
    assert.deepEqual([fired(bench), z.get_trigger_available_buffer()], [[], 3]);
    travel(bench, 2, 200);
    assert.deepEqual(fired(bench), [100]);
  },

  "drops a first trigger position from the queue while the old one is met"(open) {
    const bench = open();
    bench.z.enable_trigger_comparator(0, 2, 100);
    travel(bench, 2, 100);
    bench.z.enable_trigger_comparator(0, 2, 200);
    bench.z.add_trigger_comparator(300);
    travel(bench, 2, 400);
    assert.deepEqual(fired(bench), [100, 300]);
  },

  "empties the trigger queue at an enable and a cancel, and stops firing at a disable"(open) {
    const bench = open();
    const { z, card } = bench;
    z.set_trigger_type(1);
    z.enable_trigger_comparator(0, 1, 50);
    z.add_trigger_comparator(60);
    z.enable_trigger_comparator(0, 1, 100);
    z.add_trigger_comparator(200);
    z.cancel_trigger_buffer();
    assert.equal(z.get_trigger_available_buffer(), 3);
    travel(bench, 2, 1000);
    const pulses = card.takeTriggers().map(({ position, channel, type }) => [position, channel, type]);
    assert.deepEqual(pulses, [[100, 2, "level"]]);
    z.add_trigger_comparator(1500);
    z.disable_trigger_comparator();
    travel(bench, 2, 2000);
    assert.deepEqual(fired(bench), []);
  },

  "has the comparators of its model"(open) {
    const [pci, m114, m118] = (["PCI-M114GH", "PCE-M114GM", "PCE-M118GL"] as const).map((model) =>
      open({ model }),
    );
    assert.throws(() => pci.board.set_auto_compare_source(0, 0), ERROR.notSupported);
    assert.equal(pci.board.get_auto_compare_table_capacity(0), 250);
    assert.throws(() => m114.board.set_auto_compare_source(0, 2), ERROR.parameter(3));
    assert.throws(() => m114.board.force_trigger_output(2), ERROR.invalidAxis);
    m118.board.set_auto_compare_source(3, 3);
    assert.throws(() => m118.z.get_trigger_available_buffer(), ERROR.invalidAxis);
    assert.equal(m118.axis(7).get_trigger_available_buffer(), 3);
  },

  "fires at an interval, on a counter that is numbered by the channel or by the axis"(open) {
    for (const [compareEncoderOf, counter] of [
      ["channel", 0],
      ["axis", 1],
    ] as const) {
      const bench = open({ quirks: { compareEncoderOf } });
      const { board, card } = bench;
      board.set_auto_compare_source(0, 1);
      board.set_auto_compare_encoder(counter, 10_000);
      board.set_auto_compare_trigger(0, 1, 100);
      board.set_auto_compare_function(0, 0, 9900, 250, 3);
      assert.equal(board.get_auto_compare_status(0), 0);
      board.start_auto_compare(0, 1);
      bench.y.start_tr_move(-2000, ...STEADY);
      bench.finish(1);
      const pulses = card.takeTriggers();
      assert.deepEqual(
        pulses.map(({ truePosition }) => truePosition),
        [-100, -350, -600],
      );
      assert.deepEqual([pulses[0].widthUs, pulses[0].idlesHigh, pulses[0].axis], [90, true, 1]);
      // The direction line takes 0.2 ms to turn.
      near(pulses[0].time, 10.2, 0.001);
      assert.deepEqual([board.get_auto_compare_count(0), board.get_auto_compare_status(0)], [3, 1]);
      assert.equal(board.get_auto_compare_encoder(counter), 8000);
    }
  },

  "counts every edge for auto compare, and never reversed"(open) {
    const bench = open({ machine: { wiring: { encoderMode: "x1", encoderReversed: true } } });
    bench.x.set_pls_iptmode(0, 1);
    travel(bench, 0, 100);
    assert.deepEqual([bench.x.get_position(), bench.board.get_auto_compare_encoder(0)], [100, -400]);
  },

  "quirk: counts the pulses that are left"(open) {
    const bench = open({ quirks: { countsDown: true } });
    const { board } = bench;
    board.set_auto_compare_function(0, 1, 100, 100, 5);
    board.start_auto_compare(0, 1);
    board.start_axis_output(0, 500, 500, 10);
    bench.wait(3);
    assert.equal(board.get_axis_output_count(0), 7);
    travel(bench, 0, 100);
    assert.equal(board.get_auto_compare_count(0), 4);
  },

  "fires from a table that fits, in its direction only"(open) {
    const bench = open({ quirks: { tableCapacity: 3 } });
    const { board } = bench;
    assert.equal(board.get_auto_compare_table_capacity(1), 3);
    assert.throws(() => board.set_auto_compare_table(1, 1, 4, [1, 2, 3, 4]), ERROR.parameter(4));
    board.set_auto_compare_table(1, 1, 3, [-70, 8, 900]);
    board.start_auto_compare(1, 1);
    travel(bench, 1, -100);
    assert.deepEqual(fired(bench), []);
    travel(bench, 1, 500);
    board.start_auto_compare(1, 0);
    travel(bench, 1, 1000);
    assert.deepEqual(fired(bench), [-70, 8]);
  },

  "drops its run for a forced pulse"(open) {
    const bench = open();
    bench.board.set_auto_compare_function(0, 1, 100, 100, 5);
    bench.board.start_auto_compare(0, 1);
    bench.board.force_trigger_output(0);
    travel(bench, 0, 1000);
    assert.deepEqual(fired(bench), [0]);
  },

  "fires each position at 100 kHz, and misses some above that"(open) {
    for (const [speed, count] of [
      [1_000_000, 1000],
      [1_100_000, 500],
    ]) {
      const bench = open();
      bench.board.set_auto_compare_function(0, 1, 10, 10, 1000);
      bench.board.start_auto_compare(0, 1);
      bench.x.start_tr_move(20_000, speed, speed, 0, 0);
      bench.finish();
      assert.deepEqual([fired(bench).length, bench.board.get_auto_compare_count(0)], [count, count]);
    }
  },
};
