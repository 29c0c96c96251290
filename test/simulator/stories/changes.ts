// New speeds and targets on the fly.
import assert from "node:assert/strict";
import { ERROR, EXACT, near } from "../bench";
import type { Bench, Stories } from "../bench";

/** With a fixed range, the library places the last ramp. After 500 ms the move is at 7,600 and at full speed. */
function cruising(bench: Bench, length: number, start = "start_tr_move") {
  bench.x.fix_speed_range(200_000);
  bench.x[start](length, ...EXACT);
  bench.wait(500);
  return bench;
}

/** Runs to the end, and gives the speed of the last millisecond. */
function endSpeed({ x, finish }: Bench) {
  let speed = 0;
  finish(0, () => (speed = x.get_current_speed() || speed));
  return speed;
}

export const changes: Stories = {
  "changes a run's speed over the given time"(open) {
    const { x, wait } = open();
    x.fix_speed_range(200_000);
    x.tv_move(1, 800, 20_000, 0);
    wait(100);
    x.v_change(10_400, 0.5);
    // A run that began with no ramp takes the new speed as a jump.
    assert.equal(x.get_current_speed(), 10_400);
    x.imd_stop();
    x.tv_move(1, 800, 20_000, 0.25);
    wait(250);
    x.v_change(39_200, 0.5);
    wait(250);
    assert.deepEqual([x.get_current_speed(), x.motion_done()], [29_600, 11]);
  },

  "ends a move dead that began with no ramps and was sped up"(open) {
    const bench = open();
    bench.x.start_tr_move(3000, 100, 400, 0, 0);
    bench.x.v_change(6000, 0);
    assert.deepEqual([endSpeed(bench), bench.card.abruptStops], [6000, 1]);
  },

  "gives a slowed move's last ramp the slope of the change"(open) {
    const { x, finish } = cruising(open(), 7600 + 7600 + 5200 + 2800);
    // The change takes 7,600 pulses, and the last ramp 2,800, each in 0.5 s. Between, 5,200 take 0.5 s.
    x.v_change(10_400, 0.5);
    near(finish().time, 1500);
  },

  "keeps the time of the last ramp when it speeds up, and so brakes harder"(open) {
    const { x, wait, card } = cruising(open(), 7600 + 7400 + 5000);
    x.v_change(39_200, 0.25);
    wait(250 + 125);
    near(card.trueSpeed(0), 20_000, 1);
  },

  "loses the last ramp when a slow move is sped up"(open) {
    const bench = open();
    bench.x.fix_speed_range(200_000);
    // The last ramp keeps its 5 ms, which leaves less than one tick for each step.
    bench.x.start_tr_move(200_000, 0, 5000, 0.005, 0.005);
    bench.wait(100);
    bench.x.v_change(200_000, 0.4);
    assert.deepEqual([endSpeed(bench), bench.card.abruptStops], [200_000, 1]);
  },

  "crawls to the end after a new speed, where the chip places the last ramp"(open) {
    const { x, wait, finish } = open();
    x.start_tr_move(30_000, ...EXACT);
    wait(500);
    // The last ramp's 1,400 pulses are counted twice, and the second lot goes at the start speed.
    x.v_change(10_400, 0.25);
    let crawled = 0;
    finish(0, () => (crawled += Number(x.motion_done() === 10)));
    near(crawled, 1000 * (1400 / 800), 2);
  },

  "ignores the time when it slows an S-curve move, and leaves half of the last ramp"(open) {
    const bench = cruising(open(), 30_000, "start_sr_move");
    bench.x.v_change(10_400, 1);
    bench.wait(250);
    assert.deepEqual([bench.x.get_current_speed(), bench.x.motion_done()], [10_400, 12]);
    bench.finish();
    assert.equal(bench.card.abruptStops, 1);
  },

  "wraps a new speed above 65,535 steps, and a ramp above 65,536 ticks"(open) {
    const { x, y, wait } = open();
    for (const axis of [x, y]) {
      axis.fix_speed_range(200_000);
      axis.sv_move(1, 800, 20_000, 0.25);
    }
    wait(250);
    x.v_change(5 * (65_536 + 6000), 1);
    // 40 steps in 1.25 s are 76,800 ticks each, of which 11,264 are left.
    y.v_change(19_800, 1.25);
    wait(1250 * (11_264 / 76_800) + 1);
    assert.equal(y.get_current_speed(), 19_800);
    wait(1000);
    assert.equal(x.get_current_speed(), 30_000);
  },

  "refuses a new speed that does not fit, or that is the start speed"(open) {
    const { x, finish } = cruising(open(), 11_000);
    assert.throws(() => x.v_change(39_200, 0.25), ERROR.slowDownPoint);
    assert.throws(() => x.v_change(804, 0.25), ERROR.parameter(3));
    finish();
    assert.throws(() => x.v_change(10_400, 0.25), ERROR.slowDownPoint);
  },

  "runs on to a further target, also from the last ramp"(open) {
    // At 625 ms it has 700 pulses left, at 10,400 a second. Speeding up again takes 1,900 in 125 ms.
    for (const [at, rest] of [
      [400, 850],
      [625, 125 + (20_200 - 9500 - 1900 - 2600) / 20 + 250],
    ]) {
      const { x, wait, finish } = open();
      x.set_command(500);
      x.start_tr_move(10_200, ...EXACT);
      wait(at);
      x.p_change(20_700);
      near(finish().time, rest);
      assert.deepEqual([x.get_command(), x.get_target_pos()], [20_700, 20_700]);
    }
  },

  "counts a new target from the library's old one, which a run leaves stale"(open) {
    for (const [mended, end] of [14_000, 9000].entries()) {
      const { x, wait, finish } = open();
      x.tv_move(1, 0, 10_000, 0);
      wait(500);
      x.imd_stop();
      if (mended) x.set_target_pos(5000);
      x.start_ta_move(8000, ...EXACT);
      wait(10);
      x.p_change(9000);
      finish();
      assert.equal(x.get_command(), end);
    }
  },

  "ignores a target from two braking distances below the feedback counter to one above"(open) {
    for (const sign of [1, -1]) {
      for (const [offset, obeys] of [
        [-5210, true],
        [-5190, false],
        [2590, false],
        [2610, true],
      ] as const) {
        const { x, finish } = cruising(open(), sign * 30_000);
        const target = x.get_position() + offset;
        x.p_change(target);
        finish();
        assert.equal(x.get_command(), obeys ? target : sign * 30_000);
      }
    }
  },

  "keeps a short move's last ramp when the move is extended, and ends dead"(open) {
    const bench = open();
    bench.x.fix_speed_range(200_000);
    bench.x.start_tr_move(400, ...EXACT);
    bench.wait(10);
    bench.x.p_change(30_000);
    // The ramp has 200 pulses where it needs 2,600.
    near(endSpeed(bench), Math.sqrt(20_000 ** 2 - 2 * 76_800 * 200), 77);
    assert.equal(bench.card.abruptStops, 1);
  },

  "ramps down and comes back to a target that it cannot stop for"(open) {
    for (const target of [8000, -1000]) {
      const { x, wait, finish, card } = open();
      x.start_tr_move(50_000, ...EXACT);
      wait(500);
      x.p_change(target);
      let furthest = 0;
      finish(0, () => (furthest = Math.max(furthest, x.get_command())));
      assert.deepEqual([furthest, card.truePosition(0), card.abruptStops], [10_200, target, 0]);
    }
  },

  "goes on stopping, whatever is changed"(open) {
    const { x, finish } = cruising(open(), 50_000);
    x.sd_stop(0.25);
    x.p_change(90_000);
    finish();
    assert.equal(x.get_command(), 10_200);
  },
};
