// The judge itself, on raw library calls: a good move passes, and each rule can be broken.
import assert from "node:assert/strict";
import { arcPoints } from "../path/bench";
import { callCommand } from "./card/prototypes";
import { assertNoFaster, assertOnPath, Judge } from "./judge";
import { buildCard, now } from "./machine";
import type { Card } from "./machine";

const X = { index: 0, name: "x", pulsesPerUnit: 1000, speed: 50, maxSpeed: 100, accel: 500 };
const Y = { ...X, index: 1, name: "y" };
const OPENING = [["open"], ["initial", 0], ["set_servo", 0, 0, 1], ["set_servo", 0, 1, 1]];

/** 50 mm/s in 0.11 s is just under 500 mm/s², after the library has rounded the ramp. */
const move = ({ distance = 10_000, start = 500, speed = 50_000, accel = 0.11, decel = 0.11 } = {}) => [
  ...["start_tr_move", 0, 0],
  ...[distance, start, speed, accel, decel],
];

describe("the judge", () => {
  let card: Card;
  afterEach(() => card.remove());

  /** A number is a wait in seconds, which only has to outlast the motion: the card keeps its own time. */
  function after(steps: (unknown[] | number)[], axes = [X, Y]) {
    card = buildCard(axes);
    const judge = new Judge(card, axes);
    const commandOf = (step) => (Array.isArray(step) ? callCommand(step[0], step.slice(1)) : `wait ${step}`);
    card.run(...[...OPENING, ...steps].map(commandOf));
    return judge;
  }

  it("passes a good move, and knows where it ended", () => {
    const judge = after([move(), 0.4]);
    const motion = judge.verdict();
    judge.assertAt({ x: 10, y: 0 });
    assertNoFaster(motion, 50);
    assert.throws(() => assertNoFaster(motion, 49), /it ran at/);
    assert.throws(() => judge.assertAt({ x: 10.001 }), /x is truly at 10,/);
    const status = { x: { position: 10, command: 10 }, y: { position: 0.001, command: 0 } };
    assert.throws(() => judge.assertAsReported(status), /y is truly at 0, but its reported position/);
  });

  for (const [fault, steps, sentence] of [
    ["a refusal", [["set_continuous_move", 0, 0, 1]], /refused set_continuous_move.*-14827/],
    ["a move that a full queue loses", [move(), move(), move(), move()], /not modelled.*queue full/],
    ["an axis that still moves", [move({ distance: 1e7 })], /x still moves/],
    ["a move with no ramp down", [move({ decel: 0 }), 0.4], /x stopped dead from 50/],
    ["a start with no ramp", [move({ start: 10_000 }), 0.4], /x accelerated at \d/],
    ["a ramp up that is a fifth too steep", [move({ accel: 0.083 }), 0.4], /x accelerated at \d/],
    ["a ramp down that is a fifth too steep", [move({ decel: 0.083 }), 0.4], /x accelerated at -/],
    [
      "too high a speed",
      [move({ distance: 30_000, speed: 102_000, accel: 0.23, decel: 0.23 }), 0.6],
      /x ran at 102/,
    ],
  ] as const) {
    it(`finds ${fault}`, () => {
      const judge = after([...steps]);
      assert.throws(() => judge.verdict(), sentence);
    });
  }

  it("holds a move to the ramps of its command", () => {
    const judge = after([move(), 0.4]);
    assert.throws(() => judge.verdict({ accel: 300, decel: 300 }), /x accelerated/);
  });

  it("excuses a dead stop only from the time when it was asked for", () => {
    const steps = [move({ distance: 1e7 }), 0.2, ["emg_stop", 0, 0]];
    const early = after(steps);
    assert.throws(() => early.verdict({ deadStopFrom: now() }), /x stopped dead from 50/);
    card.remove();
    after(steps).verdict({ deadStopFrom: card.calls(/emg_stop/)[0].t });
  });

  it("takes the backlash out of a reversal", () => {
    const judge = after([move(), 0.4, move({ distance: -4000 }), 0.3], [{ ...X, backlash: 0.1 }]);
    judge.assertAt({ x: 6.1 });
  });

  it("tells an arc from its mirror image, and from a longer one", () => {
    // The library's direction 0 is anticlockwise.
    const halfTurn = ["start_tr_arc2", 0, [0, 1], 2000, 0, 4000, 0, 0, 400, 12_000, 0.1, 0.1];
    const motion = after([halfTurn, 0.8]).verdict({ corners: true });
    assertOnPath(motion, arcPoints([0, 0], [2, 0], Math.PI));
    assert.throws(() => assertOnPath(motion, arcPoints([0, 0], [2, 0], -Math.PI)), /off the path/);
    assert.throws(() => assertOnPath(motion, arcPoints([0, 0], [2, 0], 1.5 * Math.PI)), /left out/);
  });
});
