// Manual chapters 14 to 19: each function that starts a move, and the geometry of lines, arcs and helices.
import assert from "node:assert/strict";
import { BUILDS } from "../../support/builds";
import { CAUSE, ERROR, EXACT, near, STEADY, type Bench, type Stories, type Story } from "../bench";

interface Shape {
  /** The arguments that name the axes, if any do. */
  lead?: unknown[];
  axes: number[];
  /** The end, from the start. */
  end: number[];
  /** A point on the way. */
  middle: number[];
  /** An arc's centre. It turns anticlockwise. */
  centre?: number[];
}

/** A ramp is a whole number of ticks for each step, and so up to this share too steep here. */
const ROUNDED_RAMP = 0.13;

const single = { end: [-8000], middle: [-4000] };
const line2 = { end: [6000, -8000], middle: [3000, -4000] };
const line3 = { end: [2000, -4000, 8000], middle: [1000, -2000, 4000] };
const line4 = { end: [2000, 4000, -4000, 8000], middle: [1000, 2000, -2000, 4000] };
const arc = { centre: [3000, 0], end: [6000, 0], middle: [3000, -3000] };
const helix = { centre: [3000, 0], end: [6000, 0, 8000], middle: [3000, -3000] };

const SHAPES: Record<string, Shape> = {
  "start_*_move": { ...single, lead: [5], axes: [5] },
  "*_move_after_axis": { ...single, lead: [5, 0b10000], axes: [5] },
  "start_*_line2": { ...line2, lead: [[1, 3]], axes: [1, 3] },
  "start_*_move_xy": { ...line2, axes: [0, 1] },
  "start_*_move_zu": { ...line2, axes: [2, 3] },
  "start_*_move_ab": { ...line2, axes: [4, 5] },
  "start_*_move_cd": { ...line2, axes: [6, 7] },
  "start_*_line3": { ...line3, lead: [[4, 6, 7]], axes: [4, 6, 7] },
  "start_*_line4": { ...line4, axes: [0, 1, 2, 3] },
  "start_*_line4_abcd": { ...line4, axes: [4, 5, 6, 7] },
  "start_*_arc2": { ...arc, lead: [[0, 2]], axes: [0, 2] },
  "start_*_arc_xy": { ...arc, axes: [0, 1] },
  "start_*_arc_zu": { ...arc, axes: [2, 3] },
  "start_*_arc_ab": { ...arc, axes: [4, 5] },
  "start_*_arc_cd": { ...arc, axes: [6, 7] },
  "start_*_arc_xyz": { ...helix, axes: [0, 1, 2] },
  "start_*_arc_abc": { ...helix, axes: [4, 5, 6] },
};

function shapeStory(pattern: string, { lead = [], axes, end, middle, centre }: Shape): Story {
  return (open) => {
    for (const variant of ["tr", "ta", "sr", "sa"]) {
      const { board, axis, card, wait, finish } = open({ model: "PCE-M118GL" });
      for (const { index } of card.axes) axis(index).set_command(100 * (index + 1));
      const point = (offsets: number[]) =>
        offsets.map((offset, place) => offset + (variant[1] === "a" ? 100 * (axes[place] + 1) : 0));
      const geometry = centre ? [...point(centre), ...point(end), 0] : point(end);
      // A move after another axis starts when that has run and stopped.
      if (pattern.includes("after")) axis(4).tv_move(1, 0, 100, 0);
      board[pattern.replace("*", variant)](...lead, ...geometry, 0, 20_000, 0.25, 0.25);
      if (pattern.includes("after")) axis(4).imd_stop();

      // After a quarter of the ramp, a trapezoid has a quarter of its speed, and an S-curve an eighth.
      wait(62.5);
      const speed = Math.hypot(...axes.slice(0, centre && 2).map((index) => card.trueSpeed(index)));
      const expected = variant[0] === "t" ? 5000 : 2500;
      near(speed, expected, expected * ROUNDED_RAMP);
      let nearest = Infinity;
      finish(axes[0], () => {
        const offsets = axes
          .slice(0, centre && 2)
          .map((index, place) => card.truePosition(index) - middle[place]);
        nearest = Math.min(nearest, Math.hypot(...offsets));
      });
      near(nearest, 0, 11);
      wait(1000);
      for (const { index } of card.axes) {
        assert.deepEqual(
          [axis(index).motion_done(), card.truePosition(index)],
          [0, end[axes.indexOf(index)] ?? 0],
        );
      }
    }
  };
}

/** Gives the highest speed of each of the first axes, and that along the path of the first two. */
function topSpeeds({ card, finish }: Bench) {
  let top = [0, 0, 0, 0];
  finish(0, () => {
    const [x, y, z] = [0, 1, 2].map((index) => Math.abs(card.trueSpeed(index)));
    top = [x, y, z, Math.hypot(x, y)].map((speed, place) => Math.max(speed, top[place]));
  });
  return { x: top[0], z: top[2], path: top[3] };
}

export const shapes: Stories = {
  ...Object.fromEntries(
    Object.entries(SHAPES).map(([pattern, shape]) => [`runs ${pattern}`, shapeStory(pattern, shape)]),
  ),

  "makes one whole turn when an arc ends on its start, within a pulse of the circle"(open) {
    const { board, x, y, finish } = open();
    board.start_tr_arc_xy(300, 400, 0, 0, 0, ...STEADY);
    const { time } = finish(0, () => near(Math.hypot(x.get_command() - 300, y.get_command() - 400), 500));
    // The faster axis has 4 √2 radii to go.
    near(time, 200 * Math.SQRT2);
    assert.deepEqual([x.get_command(), y.get_command()], [0, 0]);
  },

  "≠ turns anticlockwise for direction 0, or clockwise"(open) {
    for (const [quirks, side] of [
      [BUILDS["2015"], -1],
      [BUILDS.other, 1],
    ] as const) {
      const { board, y, wait } = open({ quirks });
      board.start_tr_arc_xy(1000, 0, 2000, 0, 0, ...STEADY);
      wait(100);
      assert.equal(Math.sign(y.get_command()), side);
    }
  },

  "≠ takes an arc's speed for that of the faster axis, or along the path"(open) {
    for (const [quirks, speed] of [
      [BUILDS["2015"], 10_000 * Math.SQRT2],
      [BUILDS.other, 10_000],
    ] as const) {
      const bench = open({ quirks });
      bench.board.start_tr_arc_xy(10_000, 0, 0, 0, 0, ...STEADY);
      near(topSpeeds(bench).path, speed, 10);
    }
  },

  "takes a line's speed along its path"(open) {
    const bench = open();
    bench.board.start_tr_move_xy(3000, 4000, ...STEADY);
    near(topSpeeds(bench).path, 10_000);
  },

  "starts nothing for a line of no length"(open) {
    const { board, x } = open();
    board.start_tr_move_xy(0, 0, ...EXACT);
    assert.deepEqual([x.get_continuous_buffer_status(), x.check_error()], [0, 0]);
  },

  "crawls through a long arc that ends in its first quadrant"(open) {
    const { board, x, y, finish } = open();
    board.start_tr_arc_xy(-800, -600, -200, 200, 1, ...EXACT);
    // The last ramp ends after the short way's 200 steps. The other 5,257 go at the start speed.
    near(finish().time, 5257 / 0.8, 100);
    assert.deepEqual([x.get_command(), y.get_command()], [-200, 200]);
  },

  "never leaves the start speed in an arc with a fixed range"(open) {
    const { board, x, finish } = open();
    x.fix_speed_range(200_000);
    board.start_tr_arc_xy(3000, 0, 6000, 0, 1, ...EXACT);
    assert.deepEqual(finish(), { time: Math.ceil(Math.ceil(6000 * Math.SQRT2) / 0.8), states: [10] });
  },

  "starts an S-curve arc at one step, whatever its start speed"(open) {
    const { board, y, card } = open();
    board.start_sr_arc_xy(3000, 0, 6000, 0, 1, ...EXACT);
    assert.deepEqual([y.motion_done(), Math.round(10 * card.trueSpeed(1))], [11, 5]);
  },

  "moves the third axis of a helix at whatever speed keeps up with the arc"(open) {
    const bench = open();
    // The arc takes 283 ms at this speed.
    bench.board.start_tr_arc_xyz(1000, 0, 2000, 0, 10_000, 0, ...STEADY);
    near(topSpeeds(bench).z, 10_000 / 0.28284, 10);
    assert.throws(() => bench.board.start_tr_arc_xyz(10_000, 0, 0, 0, 1, 0, ...STEADY), ERROR.parameter(5));
  },

  "lets the third axis of a helix run on when the arc is stopped"(open) {
    const { board, x, z, wait } = open();
    board.start_tr_arc_xyz(1000, 0, 2000, 0, 10_000, 0, ...STEADY);
    wait(50);
    x.emg_stop();
    wait(1000);
    assert.equal(z.get_command(), 10_000);
  },

  "ends on an end that is a little off the circle, and stops for an arc of no radius"(open) {
    const { board, x, y, finish } = open();
    board.start_tr_arc_xy(0, 0, 0, 0, 0, ...EXACT);
    assert.deepEqual([x.motion_done(), x.check_error()], [0, CAUSE.badData]);
    board.start_tr_arc_xy(1000, 0, 1000, 1003, 1, ...EXACT);
    finish();
    assert.deepEqual([x.get_command(), y.get_command()], [1000, 1003]);
  },

  "finds an arc's centre from its radius"(open) {
    const { board } = open();
    assert.deepEqual(board.get_center(100, 100, 900, 100, 500, 0), { cx: 500, cy: -200 });
    assert.deepEqual(board.get_center(100, 100, 900, 100, 500, 1), { cx: 500, cy: 400 });
    assert.throws(() => board.get_center(100, 100, 900, 100, 399, 0), ERROR.centre);
  },

  "refuses axes that do not ascend, one that is missing, and axes from both halves of an M118"(open) {
    const { board } = open({ model: "PCI-M118GL" });
    assert.throws(() => board.start_tr_line2([1, 0], 5, 5, ...EXACT), ERROR.parameter(2));
    assert.throws(() => board.start_tr_line2([3, 4], 5, 5, ...EXACT), ERROR.parameter(2));
    assert.throws(() => open().board.start_tr_move_ab(5, 5, ...EXACT), ERROR.parameter(2));
  },

  "stops the whole line when one axis meets a limit"(open) {
    const { board, x, y, wait } = open({ axes: { 1: { positiveLimitAt: 2000 } } });
    board.start_tr_move_xy(3000, 4000, ...EXACT);
    wait(5000);
    assert.deepEqual([x.get_command(), y.get_command()], [1500, 2000]);
    assert.deepEqual([x.check_error(), y.check_error()], [CAUSE.partner, CAUSE.positiveLimit]);
  },

  "meets a limit on an arc's bulge, however seldom it is read"(open) {
    const { board, y, wait } = open({ axes: { 1: { positiveLimitAt: 990 } } });
    board.start_tr_arc_xy(1000, 0, 2000, 0, 1, ...EXACT);
    wait(5000);
    assert.deepEqual([y.get_command(), y.check_error()], [990, CAUSE.positiveLimit]);
  },
};
