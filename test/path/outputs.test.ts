import assert from "node:assert/strict";
import { LibraryError } from "../../lib/driver/errors";
import { GcodeReader } from "../../lib/gcode";
import { tracked, withCommands } from "../machine/bench";
import {
  assertWithinLimits,
  begin,
  checkProgram,
  departures,
  FINE,
  line,
  near,
  runProgram,
  STARTS,
  topSpeed,
  traced,
} from "./bench";

const OUTPUTS = [
  { name: "valve", channel: 0 },
  { name: "spindle", channel: 1, offAt: "stop" },
  { name: "clamp", channel: 2, offAt: "never" },
  { name: "mist", channel: 3 },
];
const outputMap = { P0: "valve", P1: "clamp", M3: "spindle", m08: "Mist" };
const output = (name: string, value: boolean) => ({ kind: "output", output: name, value });
/** At 50 mm/s, the valve is open from 10 to 30 mm. */
const BEAD = "M3\nM64 P1\nG1 X10 F3000\nM62 P0\nG1 X30\nM63 P0\nG1 X40";

/** `edges` has each change of an output's terminal, as `[name, level, x]`. */
async function dispenser(card = {}) {
  const inputs = [{ name: "guard", keep: true }];
  const m = withCommands(
    await traced({ axes: FINE.slice(0, 2), card: { outputs: OUTPUTS, inputs, ...card } }),
  );
  const x = () => m.sim.truePosition(0) / 1000;
  const on = () => OUTPUTS.filter(({ channel }) => m.sim.gpioOutput(channel)).map(({ name }) => name);
  const edges = [];
  const write = m.library.set_axis_output;
  m.library.set_axis_output = (cardNo, channel, level) => {
    if (m.sim.gpioOutput(channel) !== Boolean(level))
      edges.push([OUTPUTS[channel].name, Boolean(level), x()]);
    return write(cardNo, channel, level);
  };
  const setGuard = (value: boolean) => m.run("io", { output: "guard", value });
  await setGuard(true);
  async function runTo(position: number, sender = {}, program: string | object[] = BEAD) {
    const path = tracked(begin(m, program, { outputMap }, "runPath", sender));
    await m.until(() => x() >= position);
    return { path };
  }
  const edgesOf = (wanted: string) => edges.filter(([name]) => name === wanted).map((edge) => edge.slice(1));
  return { ...m, x, on, edges, edgesOf, setGuard, runTo };
}

/** Never early by more than a pulse, and late by one scan at most. */
function assertEdges(edges, expected: [boolean, number][], speed = 50) {
  assert.deepEqual(
    edges.map(([level]) => level),
    expected.map(([level]) => level),
  );
  expected.forEach(([, position], at) => near(edges[at][1], position + speed / 2000, speed / 2000 + 0.0011));
}

describe("an output on a path", () => {
  it("switches within one scan of its place, without a stop", async () => {
    const m = await dispenser();
    const places = Array.from({ length: 40 }, (_, at) => 3 + 0.13 * at + 0.011 * at * at);
    const program = places.map(
      (place, at) => `G1 X${place.toFixed(3)} F3000\nM${[62, 63, 64, 65][at % 4]} P0`,
    );
    await runProgram(m, `${program.join("\n")}\nG1 X30`, { outputMap });
    assertEdges(
      m.edgesOf("valve"),
      places.map((place, at) => [at % 2 === 0, place]),
    );
    assert.equal(departures(m), 1);
    assert.ok(m.speeds.slice(150, 550).every(([speed]) => speed > 49.7));
    assertWithinLimits(m);
  });

  for (const blending of [true, false]) {
    it(`is a segment, at the start, between two moves and at the end, with blending ${blending}`, async () => {
      const m = await dispenser({ blending });
      const program = [
        output("valve", true),
        line(10, 0),
        output("VALVE", false),
        line(20, 1),
        output("valve", true),
      ];
      await runProgram(m, program);
      assertEdges(m.edgesOf("valve"), [
        [true, 0],
        [false, 10],
        [true, 20],
      ]);
      assert.deepEqual([departures(m), m.on()], [blending ? 1 : 2, ["valve"]]);
    });
  }

  it("waits for the next move after M62, but not after M64", async () => {
    const m = await dispenser();
    const path = begin(m, "M62 P0\nM64 P1\nG4 P0.1\nG1 X1 F600\nM63 P0\nM65 P1\nM62 P1", { outputMap });
    await m.pass(90);
    assert.deepEqual(m.on(), ["clamp"]);
    await m.until(() => m.x() > 0.01);
    assert.deepEqual(m.on(), ["valve", "clamp"]);
    await m.settled(path);
    assert.deepEqual(m.on(), []);
  });

  it("follows the spindle and coolant codes, which still reach the flow", async () => {
    const m = await dispenser();
    const seen = [];
    const path = begin(m, "M3 S900\nM8\nM4\nM3\nM9\nM7\nM5\nM3\nM8\nM30", {
      outputMap: { ...outputMap, M4: "valve" },
    });
    const push = path.notices.push.bind(path.notices);
    path.notices.push = (notice) => (
      notice.topic === "code" && seen.push(`M${notice.payload.m} ${m.on()}`),
      push(notice)
    );
    await m.settled(path);
    // What is on when the flow hears of each code.
    assert.deepEqual(seen, [
      "M3 ",
      "M8 spindle",
      "M4 mist",
      "M3 mist",
      "M9 spindle",
      "M7 spindle",
      "M5 ",
      "M3 ",
      "M8 spindle",
      "M30 ",
    ]);
  });

  it("sends a P word that is mapped to nothing to the flow", async () => {
    const m = await dispenser();
    const path = begin(m, "M64 P7", { outputMap });
    await m.settled(path);
    const { m: code, p } = path.notices.find(({ topic }) => topic === "code").payload;
    assert.deepEqual([code, p, m.edges], [64, 7, []]);
  });

  it("has its name checked before any motion, and a check switches nothing", async () => {
    const m = await dispenser();
    const program = [output("valve", true), line(10, 0), output("vlave", false)];
    await assert.rejects(runProgram(m, program), { code: "INVALID_INPUT", message: /3: .*vlave/ });
    await assert.rejects(runProgram(m, "G0 X1", { outputMap: { M8: "x" } }), {
      message: /^outputMap: .*"x"/,
    });
    assert.equal((await checkProgram(m, program)).fault.line, 3);
    assert.equal((await checkProgram(m, BEAD, { outputMap })).fault, null);
    assert.deepEqual([m.edges, m.callsOf(STARTS)], [[], []]);
  });

  const ENDINGS = {
    "a ramped stop": [(m) => m.start("stop", { axis: ["x"], mode: "ramp" }), "stopped"],
    "an immediate stop": [(m) => m.start("stop", { axis: ["x"], mode: "immediate" }), "stopped"],
    "a deploy": [(m) => m.deploy(), "deploy"],
    "a move that replaces it": [
      (m) => m.start("move", { axis: "x", position: 0, whenBusy: "replace" }),
      "replaced",
    ],
    "a hold outside a cycle": [(m) => m.give("hold"), "stopped"],
    "an end limit": [(m) => m.sim.trip(0, "positive-limit", true), "END_LIMIT"],
    "the emergency input": [(m) => m.sim.trip(0, "emergency", true), "EMERGENCY_STOP"],
  } as const;
  for (const [cause, [end, ending]] of Object.entries(ENDINGS)) {
    it(`goes off at ${cause}, unless it is a clamp`, async () => {
      const m = await dispenser();
      const { path } = await m.runTo(20);
      assert.deepEqual(m.on(), ["valve", "spindle", "clamp"]);
      end(m);
      await m.pass(1);
      assert.ok(!m.on().includes("valve"));
      await m.until(() => path.ending);
      assert.deepEqual([path.ending, m.on()], [ending, ["clamp"]]);
    });
  }

  it("goes off when the library refuses the path's first move", async () => {
    const m = await dispenser();
    m.failWith("start_tr_move", new LibraryError(-14822, "start_tr_move"));
    await assert.rejects(runProgram(m, [output("spindle", true), line(5, 0)]), { code: "LIBRARY_ERROR" });
    assert.deepEqual(m.edgesOf("spindle"), [
      [true, 0],
      [false, 0],
    ]);
  });

  it("is off for the length of a pause, and leaves no gap", async () => {
    const m = await dispenser();
    const { path } = await m.runTo(20);
    await m.run("pausePath", {});
    const pausedAt = m.x();
    assert.deepEqual(m.on(), ["spindle", "clamp"]);
    await m.assertStill();
    await m.run("resumePath", {});
    await m.settled(path);
    assertEdges(m.edgesOf("valve"), [
      [true, 10],
      [false, pausedAt],
      [true, pausedAt],
      [false, 30],
    ]);
  });

  it("is off while a dwell is paused, and gets the rest of its time afterwards", async () => {
    const m = await dispenser();
    const path = begin(m, "M64 P0\nG4 P0.1\nM65 P0", { outputMap });
    await m.until(() => m.on().length > 0);
    await m.pass(30);
    await m.run("pausePath", {});
    assert.deepEqual(m.on(), []);
    await m.pass(300);
    await m.run("resumePath", {});
    let openFor = 0;
    await m.settled(path, () => (openFor += m.on().length));
    near(openFor, 71, 2);
  });

  it("is off in a pause at a waiting code, and after a stop in that pause", async () => {
    const m = await dispenser();
    const path = begin(m, "M3\nM8\nM0\nG0 X1", { outputMap });
    await m.pass(50);
    assert.deepEqual(m.on(), ["spindle", "mist"]);
    await m.run("pausePath", {});
    assert.deepEqual(m.on(), ["spindle"]);
    await m.run("stop", { axis: ["all"], mode: "ramp" });
    assert.deepEqual([(await path).reason, m.on()], ["stopped", []]);
  });

  for (const [holdAt, edges] of [
    [8, [true, false]],
    [20, [true, false, true, false]],
    [28, [true, false]],
  ] as const) {
    it(`comes back as it is where the axes rest, after a hold at ${holdAt} mm`, async () => {
      const m = await dispenser();
      const { cycle } = await m.startCycle();
      const { path } = await m.runTo(holdAt, { cycle });
      await m.press("hold");
      assert.deepEqual(m.on(), ["spindle", "clamp"]);
      await m.press("resume");
      assert.equal((await m.settled(path)).outcome, "done");
      assert.deepEqual(
        m.edgesOf("valve").map(([level]) => level),
        edges,
      );
    });
  }

  it("goes off when its held path is stopped, and stays off at the resume", async () => {
    const m = await dispenser();
    const { cycle } = await m.startCycle();
    const { path } = await m.runTo(20, { cycle });
    await m.press("hold");
    await m.run("stop", { axis: ["all"], mode: "ramp" });
    await m.press("resume");
    assert.deepEqual([path.ending, m.on()], ["stopped", ["clamp"]]);
  });

  for (const [name, tripAt] of [
    ["valve", 5],
    ["spindle", 20],
  ] as const) {
    const interlocks = [{ guards: name, needs: "guard" }];

    it(`ramps the path down when an interlock forbids the ${name}`, async () => {
      const m = await dispenser({ interlocks });
      const { path } = await m.runTo(tripAt);
      await m.setGuard(false);
      await assert.rejects(m.settled(path), { code: "INTERLOCK" });
      assert.deepEqual([m.on(), m.status().fault], [["clamp"], null]);
      assert.ok(m.x() < Math.max(10, tripAt) + 5);
      assertWithinLimits(m);
    });

    it(`holds a cycle when an interlock forbids the ${name}, and goes on with it`, async () => {
      const m = await dispenser({ interlocks });
      const { cycle } = await m.startCycle();
      const { path } = await m.runTo(tripAt, { cycle });
      await m.setGuard(false);
      await m.pass(500);
      assert.deepEqual([m.state(), m.on().includes(name)], ["held", false]);
      await m.setGuard(true);
      await m.press("reset");
      await m.press("resume");
      await m.until(() => m.x() > 29);
      assert.deepEqual(m.on(), ["valve", "spindle", "clamp"]);
      assert.equal((await m.settled(path)).outcome, "done");
    });
  }

  it("ends its path when the fault of another axis switches it off", async () => {
    const m = await dispenser();
    const path = begin(m, BEAD, { outputMap, axis: ["x"] });
    await m.until(() => m.x() > 15);
    m.sim.trip(1, "alarm", true);
    assert.equal((await m.settled(path)).reason, "fault");
    assert.ok(m.x() < 21);
  });
});

describe("S words in motion", () => {
  const dots = Array.from({ length: 1000 }, (_, at) => `G1 X${(at + 1) / 10} S${at}`);
  const steps = [
    ...new GcodeReader(["M8 F3000", ...dots, "S1000"].join("\n"), { start: [0, 0], movingS: true }),
  ].flat();
  const sWords = ({ notices }) => notices.flatMap(({ payload }) => payload?.s ?? []);
  const ALL = Array.from({ length: 1001 }, (_, at) => at);

  it("go out in the scan after their move has begun", async () => {
    const m = await dispenser();
    const path = begin(m, steps);
    const places = [];
    await m.settled(path, () => {
      while (places.length < path.notices.length) places.push(m.x());
    });
    assert.deepEqual([sWords(path), departures(m)], [ALL, 1]);
    path.notices.forEach(
      ({ payload }, at) => payload?.s >= 0 && near(places[at], payload.s / 10 + 0.025, 0.0265),
    );
    near(topSpeed(m), 50, 0.3);
  });

  it("stop the path and its outputs while Node-RED takes none, and none is lost", async () => {
    const m = await dispenser();
    let blockedFrom = Infinity;
    const sender = {
      get backlog() {
        return Math.max(0, path.notices.length - blockedFrom);
      },
    };
    const path = begin(m, steps, { outputMap }, "runPath", sender);
    await m.until(() => m.x() > 10);
    blockedFrom = path.notices.length;
    await m.pass(700);
    await m.assertStill();
    assert.deepEqual([m.on(), m.x() < 40], [[], true]);
    blockedFrom = Infinity;
    await m.settled(path);
    assert.deepEqual([sWords(path), m.on()], [ALL, ["mist"]]);
    assertWithinLimits(m);
  });
});

describe("a feed above an axis's maxSpeed", () => {
  const axes = [
    { ...FINE[0], maxSpeed: 60 },
    { ...FINE[1], speed: 20, maxSpeed: 30 },
  ];
  const program = "G1 X1 F600\nG1 X20 F60000\nG1 X40 Y20\nG3 X40 Y40 J10";

  it("is refused by default", async () => {
    await assert.rejects(runProgram(await traced({ axes }), program), {
      code: "OUT_OF_RANGE",
      message: /^line 2/i,
    });
  });

  it("is lowered to what the axes allow, with one warning", async () => {
    const m = await traced({ axes });
    const report = await checkProgram(m, program, { overspeed: "limit" });
    const path = begin(m, program, { overspeed: "limit" });
    const { duration } = await m.settled(path);
    assertWithinLimits(m, 0.01);
    const fastest = [0, 1].map((at) => Math.max(...m.speeds.map((speeds) => speeds[at])));
    assert.deepEqual([fastest.map(Math.round), m.pulses(), report.fault], [[60, 30], [40_000, 40_000], null]);
    near(report.estimatedTime, duration, 0.02 * duration);
    const warnings = path.notices.flatMap(({ warning }) => warning ?? []);
    assert.deepEqual([warnings.length, report.warnings], [1, warnings]);
    assert.match(warnings[0].message, /^line 2: .*1000 .* 60\./i);
  });
});
