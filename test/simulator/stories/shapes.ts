// Manual chapters 14 to 19: each function that starts a move, and the geometry of lines, arcs and helices.
import assert from "node:assert/strict";
import { CAUSE, ERROR, near, RAMPS, STEADY } from "../bench";
import type { Stories, Story } from "../bench";

interface Shape {
  /** The arguments that name the axes, if any do. */
  lead?: unknown[];
  axes: number[];
  /** The end, from the start. */
  end: number[];
  length: number;
  /** Where half of the length is done. */
  middle: number[];
  /** An arc's centre. It turns anticlockwise. */
  centre?: number[];
}

const single = { end: [-5000], length: 5000, middle: [-2500] };
const line2 = { end: [3000, -4000], length: 5000, middle: [1500, -2000] };
const line3 = { end: [2000, -3000, 6000], length: 7000, middle: [1000, -1500, 3000] };
const line4 = { end: [1000, 2000, -2000, 4000], length: 5000, middle: [500, 1000, -1000, 2000] };
const arc = { centre: [1000, 0], end: [2000, 0], length: 1000 * Math.PI, middle: [1000, -1000] };
const helix = {
  centre: [1000, 0],
  end: [2000, 0, 3000],
  length: Math.hypot(1000 * Math.PI, 3000),
  middle: [1000, -1000, 1500],
};

const SHAPES: Record<string, Shape> = {
  "start_*_move": { ...single, lead: [5], axes: [5] },
  "*_move_after_axis": { ...single, lead: [5, 0b1], axes: [5] },
  "start_*_line2": { ...line2, lead: [[3, 1]], axes: [3, 1] },
  "start_*_move_xy": { ...line2, axes: [0, 1] },
  "start_*_move_zu": { ...line2, axes: [2, 3] },
  "start_*_move_ab": { ...line2, axes: [4, 5] },
  "start_*_move_cd": { ...line2, axes: [6, 7] },
  "start_*_line3": { ...line3, lead: [[7, 4, 6]], axes: [7, 4, 6] },
  "start_*_line4": { ...line4, axes: [0, 1, 2, 3] },
  "start_*_line4_abcd": { ...line4, axes: [4, 5, 6, 7] },
  "start_*_arc2": { ...arc, lead: [[2, 0]], axes: [2, 0] },
  "start_*_arc_xy": { ...arc, axes: [0, 1] },
  "start_*_arc_zu": { ...arc, axes: [2, 3] },
  "start_*_arc_ab": { ...arc, axes: [4, 5] },
  "start_*_arc_cd": { ...arc, axes: [6, 7] },
  "start_*_arc_xyz": { ...helix, axes: [0, 1, 2] },
  "start_*_arc_abc": { ...helix, axes: [4, 5, 6] },
};

function shapeStory(pattern: string, { lead = [], axes, end, length, middle, centre }: Shape): Story {
  return (open) => {
    for (const variant of ["tr", "ta", "sr", "sa"]) {
      const { board, axis, card, clock } = open({ model: "PCE-M118GL" });
      for (const { index } of card.axes) axis(index).set_command(100 * (index + 1));
      const point = (offsets: number[]) =>
        offsets.map((offset, place) => offset + (variant[1] === "a" ? 100 * (axes[place] + 1) : 0));
      const geometry = centre ? [...point(centre), ...point(end), 1] : point(end);
      board[pattern.replace("*", variant)](...lead, ...geometry, ...RAMPS);

      clock.advanceTo(60);
      const speed = Math.hypot(...axes.map((index) => card.trueSpeed(index)));
      near(speed, variant[0] === "t" ? 3000 : 1800, 0.01);
      const duration = length / 10 + 200;
      clock.advanceTo(duration / 2);
      axes.forEach((index, place) => near(card.truePosition(index), middle[place]));
      clock.advanceTo(duration - 1);
      for (const index of axes) assert.equal(axis(index).motion_done(), 13);
      clock.advanceTo(duration + 0.001);
      for (const { index } of card.axes) {
        const expected = [0, end[axes.indexOf(index)] ?? 0];
        assert.deepEqual([axis(index).motion_done(), card.truePosition(index)], expected);
      }
    }
  };
}

export const shapes: Stories = {
  ...Object.fromEntries(
    Object.entries(SHAPES).map(([pattern, shape]) => [`runs ${pattern}`, shapeStory(pattern, shape)]),
  ),

  "makes one whole turn when an arc ends on its start, within a pulse of the circle"(open) {
    const { board, x, y, finish } = open();
    board.start_tr_arc_xy(300, 400, 0, 0, 0, ...STEADY);
    const { time } = finish(0, () => near(Math.hypot(x.get_command() - 300, y.get_command() - 400), 500));
    near(time, 100 * Math.PI);
    assert.deepEqual([x.get_command(), y.get_command()], [0, 0]);
  },

  "turns clockwise for direction 0, unless a quirk reverses it"(open) {
    for (const arcReversed of [false, true]) {
      const { board, y, wait } = open({ quirks: { arcReversed } });
      board.start_tr_arc_xy(1000, 0, 2000, 0, 0, ...STEADY);
      wait(50 * Math.PI);
      assert.equal(y.get_command(), arcReversed ? -1000 : 1000);
    }
  },

  "ends on an end that is a little off the circle, and refuses one that is far off"(open) {
    const { board, x, y, finish } = open();
    assert.throws(() => board.start_tr_arc_xy(1000, 0, 3000, 0, 0, ...RAMPS), ERROR.threePoints);
    assert.throws(() => board.start_tr_arc_xy(0, 0, 0, 0, 0, ...RAMPS), ERROR.threePoints);
    board.start_tr_arc_xy(1000, 0, 1000, 1003, 0, ...RAMPS);
    finish();
    assert.deepEqual([x.get_command(), y.get_command()], [1000, 1003]);
  },

  "finds an arc's centre from its radius"(open) {
    const { board } = open();
    assert.deepEqual(board.get_center(100, 100, 900, 100, 500, 0), { cx: 500, cy: -200 });
    assert.deepEqual(board.get_center(100, 100, 900, 100, 500, 1), { cx: 500, cy: 400 });
    assert.throws(() => board.get_center(100, 100, 900, 100, 399, 0), ERROR.centre);
  },

  "refuses an axis twice, one that is missing, and axes from both halves of an M118"(open) {
    const { board } = open({ model: "PCI-M118GL" });
    assert.throws(() => board.start_tr_line2([1, 1], 5, 5, ...RAMPS), ERROR.invalidAxis);
    assert.throws(() => board.start_tr_line2([3, 4], 5, 5, ...RAMPS), ERROR.invalidAxis);
    assert.throws(() => open().board.start_tr_move_ab(5, 5, ...RAMPS), ERROR.invalidAxis);
  },

  "stops the whole line when one axis meets a limit"(open) {
    const { board, x, y, wait } = open({ axes: { 1: { positiveLimitAt: 2000 } } });
    board.start_tr_move_xy(3000, 4000, ...RAMPS);
    wait(5000);
    assert.deepEqual([x.get_command(), y.get_command()], [1500, 2000]);
    assert.deepEqual([x.check_error(), y.check_error()], [CAUSE.partner, CAUSE.positiveLimit]);
  },

  "meets a limit on an arc's bulge, however seldom it is read"(open) {
    const { board, y, wait } = open({ axes: { 1: { positiveLimitAt: 990 } } });
    board.start_tr_arc_xy(1000, 0, 2000, 0, 0, ...RAMPS);
    wait(5000);
    assert.deepEqual([y.get_command(), y.check_error()], [990, CAUSE.positiveLimit]);
  },

  "ramps down along the line when either axis is stopped"(open) {
    const { board, x, y, wait, finish } = open();
    board.start_tr_move_xy(30_000, 40_000, ...RAMPS);
    wait(500);
    y.sd_stop(0.2);
    finish();
    assert.deepEqual([x.get_command(), y.get_command()], [3000, 4000]);
  },
};
