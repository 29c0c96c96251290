import assert from "node:assert/strict";
import fc from "fast-check";
import { ioBench } from "../io/bench";
import { begin } from "../path/bench";
import { X, Y, Z } from "../support/machine";
import { bench, tracked } from "./bench";

const DOOR = { guards: "x", needs: "door", text: "The door is open" };
const ZONE = { guards: "x", when: "y >= 100", needs: "z <= 5" };
const HOMED = [X, Y, Z].map((axis) => ({ ...axis, requireHoming: true }));
const REFUSED = { code: "INTERLOCK" };
const withRules = (...interlocks: object[]) => ioBench({ interlocks, allowRawCalls: true });

/** Each moves x for seconds, with ramps far gentler than the axis's own 500 mm/s². */
const GENTLE = { accel: 500, decel: 20 };
const MOTIONS = {
  move: ["move", { axis: "x", position: 500, ...GENTLE }],
  velocity: ["velocity", { axis: "x", velocity: 50, ...GENTLE }],
  jog: ["jog", { axis: "x", velocity: 50, lease: 60_000, ...GENTLE }],
  line: ["interpolate", { axis: ["x", "y"], shape: "line", target: [500, 5], ...GENTLE }],
  arc: [
    "interpolate",
    { axis: ["x", "y"], shape: "arc", target: [0, 0], center: [0, 200], direction: "ccw", speed: 50 },
  ],
  homing: ["home", { axis: ["x"], speed: 5 }],
  "raw move": ["call", { function: "start_tr_move", args: [0, 50_000, 0, 5000, 0.1, 2] }],
  "raw run": ["call", { function: "tv_move", args: [0, 1, 0, 5000, 0.1] }],
  "jog switches": ["jog", { axis: "x", mode: "switches", velocity: 50 }],
  point: ["goToPoint", { axis: ["x"], position: [500] }],
} as const;

describe("an interlock on an input", () => {
  for (const [name, [operation, request]] of Object.entries(MOTIONS)) {
    it(`refuses the ${name} before any call, and leaves the axis as it was`, async () => {
      const m = await withRules(DOOR);
      await m.run("home", { axis: ["x"] });
      m.pin("door", false);
      await m.pass(2);
      m.calls.length = 0;
      await assert.rejects(m.run(operation, request), {
        ...REFUSED,
        message: /^The door is open: x may not move.*door/,
      });
      assert.deepEqual(m.callsOf(/move|line|jog_switch|home_search/), []);
      assert.deepEqual([m.status().state, m.status().homed, m.alarms()], ["standstill", true, []]);
    });

    for (const [cause, open] of Object.entries({
      opens: (m) => m.pin("door", false),
      "loses its slave": (m) => m.sim.trip(1, "slave-offline", true),
    })) {
      it(`stops the ${name} within two scans, with no fault, when the door ${cause}`, async () => {
        const m = await withRules(DOOR);
        const trips = [];
        void m.start("watchEvents", { events: ["interlock"] }, { notify: ({ code }) => trips.push(code) });
        m.sim.trip(0, "jog-positive", true);
        const command = tracked(m.start(operation, request));
        await m.pass(400);
        const [from, speed] = [m.at("x"), Math.abs(m.sim.trueSpeed(0)) / 100];
        assert.ok(speed > 1, `${speed}`);
        open(m);
        await m.pass(2);
        assert.equal(m.status().state, "stopping");
        await m.until(() => m.status().state === "standstill");
        // v² / 2a, and two scans. A blend first runs out the moves that the card holds.
        const lateBy = name === "arc" ? 0.14 : 0.002;
        assert.ok(
          Math.abs(m.at("x") - from) <= 1.05 * (speed ** 2 / 1000 + speed * lateBy) + 0.02,
          `${m.at("x") - from} mm`,
        );
        const reportsEarly = operation === "call" || operation === "velocity";
        assert.deepEqual(
          [command.ending, trips, m.sim.abruptStops],
          [reportsEarly ? "done" : "INTERLOCK", ["INTERLOCK"], 0],
        );
        m.sim.trip(1, "slave-offline", false);
        m.pin("door", true);
        await m.assertStill();
      });
    }

    if (name.includes("jog") || name === "raw move") continue;
    it(`holds a cycle in the ${name}, until the door is shut and the alarm is reset`, async () => {
      const m = await withRules(DOOR);
      const { step } = await m.startCycle();
      const command = step(operation, request);
      await m.pass(400);
      m.pin("door", false);
      await m.pass(500);
      await m.press("reset");
      await m.refused("resume", REFUSED);
      assert.deepEqual([m.state(), m.alarms(), m.status().state], ["held", ["INTERLOCK"], "standstill"]);
      m.pin("door", true);
      await m.assertStill();
      await m.refused("resume", { code: "MACHINE_STOPPED" });
      await m.press("reset");
      await m.press("resume");
      await m.until(() => m.sim.trueSpeed(0) !== 0);
      assert.notEqual(command.ending, "INTERLOCK");
    });
  }
});

describe("interlocks", () => {
  it("are checked at a command's turn, and let the commands of other axes run", async () => {
    const m = await withRules({ guards: "x", needs: "not gap" });
    const [y, x] = [
      m.start("move", { axis: "y", position: 20 }),
      m.start("move", { axis: "x", position: 20, after: ["y"] }),
    ];
    await m.pass(100);
    m.pin("gap", true);
    await assert.rejects(m.settled(x), REFUSED);
    assert.deepEqual([(await y).outcome, m.at("x"), m.at("y")], ["done", 0, 20]);
  });

  it("abort the commands that wait behind the one that they stop", async () => {
    const m = await withRules(DOOR);
    const moves = [100, 0].map((position) => tracked(m.start("move", { axis: "x", position })));
    await m.pass(100);
    m.pin("door", false);
    await m.pass(500);
    assert.deepEqual(
      moves.map(({ ending }) => ending),
      ["INTERLOCK", "fault"],
    );
  });

  it("make a gentle stop that is under way brake hard", async () => {
    const m = await withRules(DOOR);
    await m.run("velocity", { axis: "x", velocity: 50, decel: 5 });
    const stop = m.start("stop", { axis: ["x"], mode: "ramp" });
    await m.pass(100);
    const from = m.at("x");
    m.pin("door", false);
    await m.settled(stop);
    assert.ok(m.at("x") - from < 2.8, `${m.at("x") - from} mm`);
  });

  it("hold across the cards of a machine, within two scans, and when the input's card is gone", async () => {
    const first = await ioBench({ machine: "m", interlocks: [{ guards: "u", needs: "door" }] });
    const second = await bench({
      axes: [{ ...X, name: "u" }],
      card: { name: "second", cardNo: 1, machine: "m" },
      joins: first,
      enabled: true,
    });
    await second.run("velocity", { axis: "u", velocity: 50 });
    first.pin("door", false);
    await first.pass(2);
    assert.equal(second.status("u").state, "stopping");
    first.pin("door", true);
    await first.settled(first.card.close("deploy"));
    await assert.rejects(second.run("move", { axis: "u", position: 0 }), {
      ...REFUSED,
      message: /door is unknown/,
    });
  });

  it("block everything while one of them names something that the machine lacks", async () => {
    const m = await ioBench({ machine: "m", interlocks: [{ guards: "lift", needs: "door" }] });
    const wrongName = { ...REFUSED, message: /interlock 1: there is no axis or output "lift"/ };
    await assert.rejects(m.move("x", 5), wrongName);
    await assert.rejects(m.set("valve", true), wrongName);
    await m.refused("start", wrongName);
  });

  it("guard the start only, or the whole cycle", async () => {
    const m = await withRules({ guards: "start", needs: "not gap" }, { guards: "cycle", needs: "door" });
    for (const [name, value] of [
      ["gap", true],
      ["door", false],
    ] as const) {
      m.pin(name, value);
      await m.refused("start", REFUSED);
      await m.move("x", m.at("x") + 1);
      m.pin(name, !value);
    }
    await m.startCycle();
    m.pin("gap", true);
    await m.pass(10);
    assert.equal(m.state(), "execute");
    m.pin("door", false);
    await m.pass(2);
    assert.deepEqual([m.state(), m.alarms()], ["held", ["INTERLOCK"]]);
  });

  it("let a door be opened and shut in a pause, and the axes be jogged, with no reset", async () => {
    const m = await withRules({ guards: "cycle", needs: "door" });
    await m.startCycle();
    await m.press("hold");
    m.pin("door", false);
    await m.jog("x", 10, 100);
    assert.deepEqual([m.at("x") > 0.5, m.alarms()], [true, ["INTERLOCK"]]);
    await m.press("return");
    await m.refused("resume", REFUSED);
    m.pin("door", true);
    await m.press("resume");
  });

  it("keep an output from going on, and switch it off unless it is a clamp or they only guard the switching", async () => {
    const m = await withRules(
      { guards: "valve, clamp", needs: "door" },
      { guards: "pusher", when: "not pusher", needs: "door" },
    );
    for (const name of ["valve", "clamp", "pusher"]) await m.set(name, true);
    m.pin("door", false);
    await m.pass(2);
    assert.deepEqual(m.on(), ["clamp", "pusher"]);
    for (const name of ["clamp", "pusher"]) await m.set(name, false);
    for (const name of ["valve", "clamp", "pusher"]) await assert.rejects(m.set(name, true), REFUSED);
    m.pin("door", true);
    await m.pass(10);
    assert.deepEqual(m.on(), []);
  });

  it("in the mode manual leave a cycle free, and guard jogs and the return", async () => {
    const m = await withRules({ guards: "x", needs: "z <= 1", mode: "manual" });
    const { step } = await m.startCycle();
    for (const axis of ["z", "x"]) await m.settled(step("move", { axis, position: 10 }));
    await m.press("hold");
    await assert.rejects(m.jog("x", 10, 50), REFUSED);
    await m.jog("z", -50, 300);
    await m.jog("x", 10, 300);
    await m.press("return");
    assert.deepEqual([m.at("x"), m.at("z")], [10, 10]);
    await m.jog("z", -50, 300);
    await m.jog("x", 10, 300);
    await m.jog("z", 50, 300);
    await m.refused("return", REFUSED);
  });

  it("take an unhomed axis as unknown, and let a homing ignore its own axis", async () => {
    const interlocks = [
      { guards: "x", needs: "z <= 1" },
      { guards: "z", needs: "z <= 50" },
      { guards: "y", needs: "gap", mode: "homing" },
    ];
    const m = await ioBench({ interlocks }, { axes: HOMED });
    await assert.rejects(m.run("home", { axis: ["x", "z"] }), {
      ...REFUSED,
      message: /position of z is unknown/,
    });
    await assert.rejects(m.run("home", { axis: ["z", "x"], order: "together" }), REFUSED);
    await assert.rejects(m.run("home", { axis: ["z", "x", "y"] }), { ...REFUSED, message: /^y / });
    assert.deepEqual(
      ["x", "y", "z"].map((axis) => [m.status(axis).homed, m.status(axis).state]),
      [
        [true, "standstill"],
        [false, "standstill"],
        [true, "standstill"],
      ],
    );
    await m.move("y", 5, { mode: "relative" });
  });

  it("leave a later axis of a homing homed when they refuse it", async () => {
    const m = await withRules({ guards: "y", needs: "door" });
    await m.run("home", { axis: ["y"] });
    m.pin("door", false);
    await assert.rejects(m.run("home", { axis: ["x", "y"] }), REFUSED);
    assert.deepEqual([m.status("x").homed, m.status("y").homed], [true, true]);
  });

  it("stay where they are on the machine after a new zero", async () => {
    const m = await ioBench({ interlocks: [{ guards: "x", needs: "z <= 1" }] }, { axes: HOMED });
    await m.run("home", { axis: ["z", "x"] });
    await m.move("z", 20);
    await m.run("axis", { axis: ["z"], action: "set-position", value: 0 });
    await assert.rejects(m.move("x", 5), REFUSED);
    await m.move("z", -19);
    await m.move("x", 5);
  });
});

describe("an interlock on a zone", () => {
  async function toolDown(...rules: object[]) {
    const m = await withRules(...rules);
    await m.move("z", 20);
    return m;
  }

  it("refuses a move that ends in the zone or crosses it, and takes one that ends just before", async () => {
    const m = await toolDown({ ...ZONE, when: "y >= 100, y <= 120" });
    for (const position of [100, 110, 300]) await assert.rejects(m.move("y", position), REFUSED);
    await assert.rejects(
      m.run("call", { function: "start_ta_move", args: [1, 11_000, 0, 5000, 0.1, 0.1] }),
      REFUSED,
    );
    assert.equal(m.at("y"), 0);
    await m.move("y", 99.99);
    await m.move("x", 10);
  });

  const ENDLESS = {
    jog: ["jog", { axis: "y", velocity: 200, lease: 60_000 }],
    run: ["velocity", { axis: "y", velocity: 200, decel: 10 }],
    "jog by switches": ["jog", { axis: "y", mode: "switches", velocity: 200 }],
    "raw run": ["call", { function: "tv_move", args: [1, 1, 0, 20_000, 0.4] }],
    circle: [
      "interpolate",
      { axis: ["x", "y"], shape: "arc", target: [0, 0], center: [0, 80], direction: "ccw", speed: 100 },
    ],
  } as const;
  for (const [name, [operation, request]] of Object.entries(ENDLESS)) {
    it(`stops the ${name} before the zone`, async () => {
      const m = await toolDown(ZONE);
      m.sim.trip(1, "jog-positive", true);
      void m.start(operation, request);
      await m.until(() => m.at("y") > 1 && m.status("y").state === "standstill");
      assert.ok(m.at("y") < 100 && m.at("y") > 75, `${m.at("y")}`);
      assert.equal(m.sim.abruptStops, 0);
    });
  }

  it("allows only the motion that lessens a violation", async () => {
    const m = await withRules(ZONE, { guards: "z", when: "y >= 100", needs: "z <= 5" });
    await m.move("y", 110);
    await assert.rejects(m.move("z", 6), REFUSED);
    // Someone has pulled z down by hand.
    await m.run("axis", { axis: ["z"], action: "set-position", value: 20 });
    for (const [axis, position] of [
      ["x", 1],
      ["y", 111],
      ["z", 21],
    ] as const)
      await assert.rejects(m.move(axis, position), REFUSED, axis);
    await assert.rejects(m.jog("y", 10, 50), REFUSED);
    await m.move("z", 15);
    await m.jog("y", -10, 50);
    await m.move("y", 0);
    await m.move("x", 1);
  });

  it("judges a line by where its axes are together, and lets a point lift first", async () => {
    const m = await ioBench({ interlocks: [ZONE] }, { axes: [X, Y, { ...Z, safePosition: 0 }] });
    await m.move("z", 20);
    const line = (...target: number[]) => m.run("interpolate", { axis: ["y", "z"], shape: "line", target });
    // At y = 100, z would be at 20 / 3 on the first line, and at 20 / 6 on the second.
    await assert.rejects(line(150, 0), REFUSED);
    await line(120, 0);
    await line(0, 20);
    await m.run("goToPoint", { axis: ["x", "y", "z"], position: [5, 150, 5], lift: "z" });
    assert.deepEqual(m.where(), [500, 15_000, 500]);
  });

  it("knows that a rotary axis meets its zone in each turn", async () => {
    const table = { ...Y, unit: "deg", ringLength: 360, speed: 200 };
    const m = await ioBench(
      { interlocks: [{ guards: "x", when: "y >= 300", needs: "z <= 5" }] },
      { axes: [X, table, Z] },
    );
    await m.move("y", 350);
    await m.move("y", 10);
    await m.move("z", 20);
    for (const position of [-11, 290, 720])
      await assert.rejects(m.move("y", position, { mode: "relative" }), REFUSED, `${position}`);
    await m.move("y", -10, { mode: "relative" });
    await m.move("y", 289, { mode: "relative" });
    await m.run("velocity", { axis: "y", velocity: -100 });
    await m.until(() => m.status("y").state === "standstill");
    assert.ok(m.status("y").position < 10, `${m.status("y").position}`);
  });

  it("never lets a random path or move into the zone with the tool down, and refuses none that stays out", async () => {
    const point = fc.tuple(
      fc.integer({ min: 0, max: 20 }),
      fc.integer({ min: 90, max: 110 }),
      fc.integer({ min: 0, max: 10 }),
    );
    const rule = { guards: "x, z", when: "y >= 100", needs: "z <= 5" };
    const endings = new Set();
    await fc.assert(
      fc.asyncProperty(fc.array(point, { minLength: 1, maxLength: 5 }), async (points) => {
        const m = await withRules(rule);
        await m.run("axis", { axis: ["y"], action: "set-position", value: 90 });
        let from = [0, 90, 0];
        const depths = points.flatMap((to) => {
          const start = from;
          from = to;
          const at = (share: number, coord: number) => start[coord] + share * (to[coord] - start[coord]);
          return Array.from({ length: 1001 }, (_, step) =>
            Math.min(at(step / 1000, 1) - 100, at(step / 1000, 2) - 5),
          );
        });
        const deepest = Math.max(...depths);
        const path = tracked(
          begin(
            m,
            points.map((target) => ({ shape: "line", target })),
            { deviation: 0.5 },
          ),
        );
        await m.until(
          () => path.ending,
          () => assert.ok(Math.min(m.at("y") - 10, m.at("z") - 5) <= 0.011, `${m.where()}`),
        );
        if (Math.abs(deepest) > 0.03) assert.equal(path.ending, deepest > 0 ? "INTERLOCK" : "done");
        endings.add(path.ending);
      }),
      { seed: 13, numRuns: 25 },
    );
    assert.deepEqual([...endings].sort(), ["INTERLOCK", "done"]);
  });
});
