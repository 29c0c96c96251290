import assert from "node:assert/strict";
import { near } from "../motion/run-watch";
import { arcPoints, assertFollowed, assertWithinLimits, begin, line, traced } from "../path/bench";
import { describeOnBothBuilds, X, Y, Z } from "../support/machine";
import { bench, tracked, withCommands } from "./bench";

const ALL = { axis: ["all"] };
const GRIP = { action: "write", channel: 1, value: true };
const TABLE = { ...X, name: "r", ringLength: 36 };
const NO_ENDING = undefined;

async function holdAndResume(m, ...commands) {
  await m.press("hold");
  await m.assertStill();
  assert.deepEqual(
    [m.state(), ...commands.map(({ ending }) => ending)],
    ["held", ...commands.map(() => NO_ENDING)],
  );
  await m.press("resume");
}

describeOnBothBuilds("a held cycle that is resumed", () => {
  it("keeps the targets and the order of its moves, and stops their clocks", async () => {
    const m = await bench();
    const { step } = await m.startCycle();
    const moves = [40, -15].map((position) => step("move", { axis: "x", mode: "relative", position }));
    await m.pass(300);
    await holdAndResume(m, ...moves);
    const first = await m.settled(moves[0]);
    // 0.9 s undisturbed. One more ramp down and up cost 0.1 s.
    near(first.duration, 1000, 15);
    await m.settled(moves[1]);
    assert.deepEqual([first.positions.x, m.where()[0], m.sim.abruptStops], [40, 2500, 0]);
  });

  it("makes all the turns of a rotary axis", async () => {
    const m = await bench({ axes: [TABLE] });
    const { step } = await m.startCycle();
    const move = step("move", { axis: "r", mode: "relative", position: -150, speed: 200 });
    for (const milliseconds of [350, 300]) await m.pass(milliseconds).then(() => holdAndResume(m, move));
    await m.settled(move);
    assert.equal(m.where()[0], -15_000);
  });

  it("runs on at its velocity, unless the run was stopped in the hold", async () => {
    const m = await bench();
    const { step } = await m.startCycle();
    await m.settled(Promise.all(["x", "y"].map((axis) => step("velocity", { axis, velocity: -20 }))));
    await m.press("hold");
    await m.settled(step("velocity", { axis: "y", velocity: 0 }));
    await m.assertStill();
    await m.press("resume");
    await m.pass(200);
    assert.deepEqual([m.sim.trueSpeed(0), m.sim.trueSpeed(1)], [-2000, 0]);
  });

  it("starts its homing again, and finds the same zero", async () => {
    const undisturbed = await bench();
    await undisturbed.run("home", ALL);
    const m = await bench();
    const { step } = await m.startCycle();
    const homing = step("home", ALL);
    await m.pass(60);
    await holdAndResume(m, homing);
    await m.settled(homing);
    assert.deepEqual([m.where(), m.status().homed], [undisturbed.where(), true]);
  });

  const circle = arcPoints([0, 0, 0], [10, 0], 2 * Math.PI, [4]);
  const square = [
    [0, 0, 0],
    [20, 0, 0],
    [20, 20, 0],
    [0, 20, 3],
    [0, 0, 3],
  ];
  for (const [what, start, points, card] of [
    [
      "line",
      (m, cycle) =>
        m.start(
          "interpolate",
          { shape: "line", axis: ["all"], mode: "relative", target: [40, 30, 5] },
          { cycle },
        ),
      [
        [0, 0, 0],
        [40, 30, 5],
      ],
    ],
    [
      "helix",
      (m, cycle) =>
        m.start(
          "interpolate",
          { shape: "helix", axis: ["all"], target: [0, 0, 4], center: [10, 0], direction: "ccw" },
          { cycle },
        ),
      circle,
    ],
    [
      "blended path",
      (m, cycle) =>
        begin(
          m,
          square.slice(1).map((point) => line(...point)),
          {},
          "runPath",
          { cycle },
        ),
      square,
    ],
    [
      "path that stops at its corners",
      (m, cycle) =>
        begin(
          m,
          square.slice(1).map((point) => line(...point)),
          {},
          "runPath",
          { cycle },
        ),
      square,
      { blending: false },
    ],
  ] as const) {
    it(`stays on its ${what}, within the axes' limits`, async () => {
      const m = withCommands(await traced({ card }));
      const { cycle } = await m.startCycle();
      const motion = tracked(start(m, cycle));
      for (const milliseconds of [0, 1, 30, 170, 260])
        await m.pass(milliseconds).then(() => holdAndResume(m, motion));
      await m.settled(motion);
      await m.pass(2);
      assert.deepEqual(
        m.where(),
        points.at(-1).map((value) => Math.round(value * 1000) + 0),
      );
      assertFollowed(m, points, 0.01);
      assertWithinLimits(m, 0.01);
    });

    it(`goes on along its ${what} after a drive's alarm`, async () => {
      const m = withCommands(await traced({ card }));
      const { cycle } = await m.startCycle();
      const motion = tracked(start(m, cycle));
      await m.pass(620);
      m.sim.trip(1, "alarm", true);
      await m.pass(100);
      m.sim.trip(1, "alarm", false);
      await m.press("reset");
      assert.deepEqual([m.state(), motion.ending], ["held", NO_ENDING]);
      await m.press("resume");
      await m.settled(motion);
      await m.pass(2);
      assert.deepEqual(
        m.where(),
        points.at(-1).map((value) => Math.round(value * 1000) + 0),
      );
      assertFollowed(m, points, 0.01);
    });
  }

  it("goes slowly back to its path if an abrupt stop has left an axis beside it", async () => {
    const m = withCommands(await traced({ layout: { 1: { startStopRate: 100, slip: 900 } } }));
    const { step } = await m.startCycle();
    const motion = step("interpolate", { shape: "line", axis: ["x", "y"], target: [30, 30] });
    await m.pass(300);
    m.sim.trip(0, "alarm", true);
    await m.pass(100);
    m.sim.trip(0, "alarm", false);
    await m.press("reset");
    const offPath = () => Math.abs(m.where()[0] - m.where()[1]);
    near(offPath(), 900, 2);
    await m.press("resume");
    await m.settled(motion, () => assert.ok(offPath() <= 2 || Math.abs(m.sim.trueSpeed(0)) <= 5000));
    assert.deepEqual(m.where(), [30_000, 30_000, 0]);
  });

  it("sends each code once, and counts a dwell only while it runs", async () => {
    const m = await bench();
    const { cycle } = await m.startCycle();
    const program = begin(m, "M8\nG4 P1\nM0\nG0 X1", {}, "runPath", { cycle });
    const codes = () =>
      program.notices.filter(({ topic }) => topic === "code").map(({ payload }) => payload.m);
    await m.pass(600);
    await holdAndResume(m);
    await m.pass(380);
    assert.equal(codes().length, 1);
    await m.pass(40);
    await holdAndResume(m);
    await m.assertStill();
    await m.press("hold");
    await m.run("resumePath", {});
    await m.assertStill();
    await m.press("resume");
    await m.settled(program);
    assert.deepEqual([codes().flat(), m.where()[0]], [[8, 0], 100]);
  });

  it("makes a raw absolute move again, and is aborted by a hold in a relative one", async () => {
    const m = await bench({ card: { allowRawCalls: true } });
    const { step } = await m.startCycle();
    const args = [0, 3000, 200, 5000, 0.1, 0.1];
    await m.settled(step("call", { function: "start_ta_move", args }));
    await m.pass(200);
    await holdAndResume(m);
    await m.pass(1000);
    assert.equal(m.where()[0], 3000);
    await m.settled(step("call", { function: "start_tr_move", args }));
    await m.pass(200);
    await m.press("hold");
    assert.equal(m.state(), "aborted");
    assert.match(m.cause(), /_m114_start_tr_move/);
  });
});

describe("in a hold", () => {
  async function held(options = {}) {
    const m = await bench({ axes: [X, Y, Z], ...options });
    const { step, cycle } = await m.startCycle();
    const move = step("move", { axis: "x", position: 60 });
    await m.pass(300);
    await m.press("hold");
    return { ...m, step, cycle, move };
  }

  it("the cycle's commands neither start nor end, but reads are answered", async () => {
    const m = await bench();
    const { step, cycle } = await m.startCycle();
    await m.settled(step("setGpio", { ...GRIP, channel: 2 }));
    const train = step("setGpio", {
      action: "pulse",
      channel: 0,
      onTimeUs: 5000,
      offTimeUs: 5000,
      count: 900,
    });
    await m.press("hold");
    const commands = [
      step("setGpio", GRIP),
      step("setGpio", { ...GRIP, channel: 2, value: false }),
      step("move", { axis: "x", position: 1 }),
    ];
    const finish = m.give("finish", {}, { cycle });
    await m.assertStill();
    assert.equal(await m.settled(step("readGpio", { action: "read-output", channel: 2 })), true);
    const endings = () => [train, ...commands, finish].map(({ ending }) => ending);
    const outputs = () => [0, 1, 2].map((channel) => m.sim.gpioOutput(channel));
    assert.deepEqual([outputs(), endings().filter(Boolean)], [[false, false, true], []]);
    await m.press("resume");
    await m.settled(finish);
    assert.deepEqual(
      [outputs(), endings()],
      [
        [false, true, false],
        ["stopped", "done", "done", "done", "done"],
      ],
    );
  });

  it("a stop ends them all as stopped, even one that had been carried out", async () => {
    const m = await bench({ axes: [X, Y] });
    const { step } = await m.startCycle();
    await m.settled(step("axis", { axis: ["y"], action: "disable" }));
    const commands = [
      step("move", { axis: "x", position: 60 }),
      step("axis", { axis: ["y"], action: "enable" }),
    ];
    await m.press("hold");
    commands.push(step("setGpio", GRIP));
    await m.pass(500);
    await m.press("stop");
    assert.deepEqual(
      commands.map(({ ending }) => ending),
      ["stopped", "stopped", "stopped"],
    );
  });

  it("only jogs move, and the resume waits for return, which takes the axes back in reverse order", async () => {
    const m = await held();
    const left = m.where();
    await assert.rejects(m.run("move", { axis: "y", position: 1 }), { code: "BUSY" });
    for (const [axis, velocity] of [
      ["z", 20],
      ["x", -20],
      ["z", 20],
      ["y", 20],
    ])
      await m.jog(axis, velocity, 150);
    await m.refused("resume", { code: "POSITION_MISSED", message: /the hold left it at/ });
    const order = [];
    await m.settled(m.give("return"), () => {
      const moving = ["x", "y", "z"].filter((_, index) => m.sim.trueSpeed(index) !== 0);
      assert.ok(moving.length <= 1 && [0, 1, 2].every((index) => Math.abs(m.sim.trueSpeed(index)) <= 500));
      if (moving[0] && moving[0] !== order.at(-1)) order.push(moving[0]);
    });
    assert.deepEqual(
      [order, m.where(), m.state(), m.move.ending],
      [["y", "x", "z"], left, "held", NO_ENDING],
    );
    await m.press("resume");
    await m.settled(m.move);
    assert.deepEqual(m.where(), [6000, 0, 0]);
  });

  it("a whole turn of a rotary axis is a displacement", async () => {
    const m = await held({ axes: [X, { ...TABLE, index: 1 }] });
    const jog = { axis: "r", mode: "switch-steps", step: 36, velocity: 100 };
    m.start("jog", jog);
    await m.pass(5);
    m.sim.trip(1, "jog-positive", true);
    await m.pass(1000);
    m.sim.trip(1, "jog-positive", false);
    await m.run("jog", { ...jog, velocity: 0 });
    assert.equal(m.where()[1], 3600);
    await m.refused("resume", { code: "POSITION_MISSED" });
    await m.press("return");
    assert.equal(m.where()[1], 0);
  });

  it("an axis that was pushed by hand, or disabled, keeps the cycle held until it is back", async () => {
    const m = await held();
    const left = m.where();
    await m.run("axis", { axis: ["x"], action: "disable" });
    await m.refused("resume", { code: "NOT_ENABLED" });
    await m.run("axis", { axis: ["x"], action: "enable" });
    m.sim.trip(1, "lost-steps", 300);
    await m.refused("resume", { code: "POSITION_MISSED", message: /^y:/ });
    await m.press("return");
    assert.deepEqual(m.where(), left);
    await m.press("resume");
    assert.equal((await m.settled(m.move)).outcome, "done");
  });

  it("the resume is refused while a jog runs, and a second hold or a stop ends a jog or a return", async () => {
    const m = await held();
    const jog = m.start("jog", { axis: "y", velocity: 30, lease: 60_000 });
    await m.pass(200);
    await m.refused("resume", { code: "BUSY" });
    await m.refused("return", { code: "BUSY" });
    await m.press("hold");
    assert.equal((await jog).reason, "stopped");
    await m.jog("z", 30, 200);
    for (const action of ["hold", "stop"]) {
      const back = m.give("return");
      await m.pass(100);
      await m.press(action);
      await m.assertStill();
      assert.equal(back.ending, "stopped");
    }
  });

  it("a resume waits for the axes to rest, and a later hold cancels it", async () => {
    const m = await bench();
    const { step } = await m.startCycle();
    const move = step("move", { axis: "x", position: 60 });
    await m.pass(300);
    m.give("hold");
    const resume = m.give("resume");
    await m.press("hold");
    await m.assertStill();
    assert.deepEqual([resume.ending, m.state()], ["stopped", "held"]);
    await m.press("resume");
    await m.pass(200);
    m.give("hold");
    await m.press("resume");
    assert.deepEqual([(await m.settled(move)).outcome, m.sim.abruptStops], ["done", 0]);
  });

  it("captures and triggers stay armed with their clocks stopped, and their axes cannot be jogged", async () => {
    const m = await bench({ axes: [X, Y, Z] });
    const { step } = await m.startCycle();
    const capture = step("captureLatch", { axis: "y", counter: "feedback", timeout: 1000, stop: "none" });
    const triggers = step("armCompare", {
      axis: "x",
      action: "interval",
      channel: 0,
      start: 5,
      spacing: 5,
      count: 10,
    });
    step("move", { axis: "x", position: 60 });
    await m.pass(400);
    await m.press("hold");
    for (const axis of ["x", "y"])
      await assert.rejects(m.jog(axis, 5, 10), { code: "BUSY", message: /armed/ });
    await m.pass(2000);
    await m.press("resume");
    await m.pass(590);
    assert.equal(capture.ending, NO_ENDING);
    await m.pass(20);
    assert.deepEqual([capture.ending, m.state()], ["TIMEOUT", "execute"]);
    const { count, missed } = await m.settled(triggers);
    assert.deepEqual([count, missed], [10, 0]);
  });

  it("outside a cycle, only manual motion stops", async () => {
    const m = await bench();
    const moves = [60, 0].map((position) => m.start("move", { axis: "x", position }));
    await m.pass(300);
    await m.press("hold");
    await m.assertStill();
    assert.deepEqual(
      [m.state(), ...(await Promise.all(moves)).map(({ reason }) => reason)],
      ["idle", "stopped", "stopped"],
    );
  });
});

describe("a step of a cycle that fails", () => {
  it("holds the machine, keeps its queue, and is tried again", async () => {
    const m = await bench();
    const { step } = await m.startCycle();
    const commands = [
      [60, "x"],
      [10, "x"],
      [90, "y"],
    ].map(([position, axis]) => step("move", { axis, position }));
    await m.pass(300);
    m.sim.trip(0, "positive-limit", true);
    await m.pass(200);
    await m.assertStill();
    await m.press("reset");
    // The switch is still on, so the move is refused at its turn.
    await m.press("resume");
    await m.pass(50);
    assert.deepEqual(
      [m.state(), m.alarms(), commands.filter(({ ending }) => ending)],
      ["held", ["END_LIMIT"], []],
    );
    m.sim.trip(0, "positive-limit", false);
    await m.press("reset");
    await m.press("resume");
    const outcomes = await m.settled(Promise.all(commands));
    assert.deepEqual(
      outcomes.map(({ positions }) => positions),
      [{ x: 60 }, { x: 10 }, { y: 90 }],
    );
  });

  for (const [how, request] of Object.entries({
    "at once": { position: 11 },
    "at its turn": { position: 11, mode: "relative" },
  })) {
    it(`keeps later commands waiting when it is refused ${how}, at each resume`, async () => {
      const m = await bench({ axes: [X, { ...Y, max: 10 }] });
      const { step } = await m.startCycle();
      const commands = [
        step("move", { axis: "y", ...request }),
        step("move", { axis: "x", position: 5, after: ["y"] }),
      ];
      for (let tries = 0; tries < 2; tries++) {
        await m.assertStill();
        assert.deepEqual([m.state(), m.alarms(), m.where()], ["held", ["SOFT_LIMIT"], [0, 0]]);
        await m.press("reset");
        await m.press("resume");
      }
      await m.press("stop");
      assert.deepEqual(
        commands.map(({ ending }) => ending),
        ["stopped", "stopped"],
      );
    });
  }

  it("takes its turn at the resume if its axis was busy", async () => {
    const m = await bench();
    const { step } = await m.startCycle();
    step("move", { axis: "x", position: 20 });
    const second = step("move", { axis: "x", position: 5, whenBusy: "refuse" });
    await m.pass(200);
    assert.deepEqual(m.alarms(), ["BUSY"]);
    await m.press("reset");
    await m.press("resume");
    assert.deepEqual((await m.settled(second)).positions, { x: 5 });
  });

  it("stays aborted if a fault comes while it is being stopped", async () => {
    const m = await bench();
    const { step } = await m.startCycle();
    const move = step("move", { axis: "x", position: 60 });
    await m.pass(300);
    step("stop", { axis: ["x"], mode: "ramp" });
    await m.pass(10);
    m.sim.trip(0, "alarm", true);
    await m.pass(100);
    m.sim.trip(0, "alarm", false);
    await m.press("reset");
    await m.press("resume");
    await m.assertStill();
    assert.equal(move.ending, "stopped");
  });
});

describe("a pause in a program's last dwell", () => {
  it("keeps the program from ending until the resume", async () => {
    const m = await bench();
    const program = tracked(begin(m, "G0 X1\nG4 P0.5"));
    await m.pass(300);
    await m.run("pausePath", {});
    await m.pass(1000);
    assert.equal(program.ending, NO_ENDING);
    await m.run("resumePath", {});
    assert.equal((await m.settled(program)).outcome, "done");
  });
});
