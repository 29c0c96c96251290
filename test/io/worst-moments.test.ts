// Holds, stops, lost slaves and new settings in the way of named outputs and interlocks.
import assert from "node:assert/strict";
import { bench, tracked } from "../machine/bench";
import { X, Y, Z } from "../support/machine";
import { INPUTS, ioBench, OUTPUTS } from "./bench";

const withRules = (...interlocks: object[]) => ioBench({ interlocks });
const ZONE = { guards: "x, z", when: "y >= 100", needs: "z <= 5" };
const TABLE = { ...Y, unit: "deg", ringLength: 360, speed: 200 };
const STROKE = { output: "pusher", value: true, until: "pusherOut", timeout: 1500, alarm: "E1" };
const REFUSED = { code: "INTERLOCK" };

describe("an interlock's alarm", () => {
  const BLOCKED = {
    "a line into a zone": [ZONE, "interpolate", { axis: ["y", "z"], shape: "line", target: [150, 20] }],
    "a move against its own term": [{ guards: "z", needs: "z <= 50" }, "move", { axis: "z", position: 60 }],
    "a move that needs a cylinder": [{ guards: "x", needs: "pusherOut" }, "move", { axis: "x", position: 5 }],
  } as const;
  for (const [what, [rule, operation, request]] of Object.entries(BLOCKED)) {
    it(`for ${what} stands in the hold, and goes with the cycle`, async () => {
      const m = await withRules(rule);
      void (await m.startCycle()).step(operation, request);
      await m.until(() => m.state() === "held");
      await m.press("reset");
      assert.deepEqual(m.alarms(), ["INTERLOCK"]);
      for (const action of ["stop", "reset", "start"]) await m.press(action);
    });
  }

  it("for the cycle's door outlasts a stop and a reset, but not the settings that name the door", async () => {
    const m = await withRules({ guards: "cycle", needs: "door" });
    await m.startCycle();
    m.pin("door", false);
    await m.pass(2);
    for (const action of ["stop", "reset"]) await m.press(action);
    assert.deepEqual(m.alarms(), ["INTERLOCK"]);
    await m.reconfigure({ inputs: INPUTS.slice(1) });
    for (const action of ["reset", "start"]) await m.press(action);
  });

  it("is not raised by what a hold itself has switched off", async () => {
    const m = await withRules(
      { guards: "cycle", needs: "valve" },
      { guards: "cycle", when: "x >= 10", needs: "pusherOut" },
    );
    await m.set("valve", true);
    const { cycle, step } = await m.startCycle();
    await m.settled(m.io(STROKE, { cycle }));
    await m.settled(step("move", { axis: "x", position: 20 }));
    await m.press("hold");
    await m.pass(300);
    await m.press("resume");
    await m.pass(5);
    assert.deepEqual([m.state(), m.on()], ["execute", ["pusher", "valve"]]);
  });

  it("is a refusal of the start, if the cycle needs a flag that the start clears", async () => {
    const m = await withRules({ guards: "cycle", needs: "handed" });
    await m.set("handed", true);
    await m.refused("start", REFUSED);
    assert.equal(m.state(), "idle");
  });
});

describe("a resume", () => {
  const loseSlave = async (m) => {
    m.sim.trip(1, "slave-offline", true);
    await m.pass(300);
    m.sim.trip(1, "slave-offline", false);
  };
  const CASES = {
    "a lost slave": [STROKE, loseSlave],
    "a hold, for a cylinder with no sensor": [
      { output: "pusher", value: true, settle: 250 },
      (m) => m.press("hold"),
    ],
  } as const;
  for (const [what, [stroke, disturb]] of Object.entries(CASES)) {
    it(`after ${what} moves nothing before the cylinder is out`, async () => {
      const m = await ioBench();
      const { cycle, step } = await m.startCycle();
      await m.settled(m.io(stroke, { cycle }));
      void step("move", { axis: "x", position: 300 });
      await m.pass(100);
      await disturb(m);
      await m.pass(300);
      await m.press("reset");
      const resume = m.give("resume");
      await m.assertStill(195);
      assert.equal((await m.settled(resume)).outcome, "done");
    });
  }

  it("gives a stroke that is timed by `settle` its whole time again", async () => {
    const m = await ioBench();
    const stroke = m.io(
      { output: "pusher", value: true, settle: 300 },
      await m.startCycle().then(({ cycle }) => ({ cycle })),
    );
    await m.pass(280);
    await m.press("hold");
    await m.press("resume");
    await m.pass(299);
    assert.equal(stroke.ending, undefined);
  });

  it("restores an output that an interlock switched off, whoever set it last", async () => {
    const m = await withRules({ guards: "valve", needs: "door" });
    await m.set("valve", true);
    await m.startCycle();
    for (let round = 0; round < 2; round++) {
      m.pin("door", false);
      await m.pass(2);
      assert.deepEqual([m.state(), m.on()], ["held", []]);
      for (const isShut of [true, false, true]) {
        m.pin("door", isShut);
        await m.pass(2);
        if (isShut && round === 1) await m.set("valve", true);
      }
      for (const action of ["reset", "resume"]) await m.press(action);
      assert.deepEqual(m.on(), ["valve"]);
    }
  });
});

describe("named outputs at a bad moment", () => {
  it("go off at a second emergency stop that no reset came before", async () => {
    const m = await ioBench();
    for (const on of [true, false]) {
      m.sim.trip(0, "emergency", on);
      await m.pass(5);
    }
    await m.set("valve", true);
    m.sim.trip(0, "emergency", true);
    await m.pass(2);
    assert.deepEqual(m.on(), []);
  });

  it("do not open a clamp when its slave returns, after the command has failed", async () => {
    const m = await ioBench();
    await m.set("clamp", true);
    m.sim.trip(2, "slave-offline", true);
    await m.pass(2);
    await assert.rejects(m.set("clamp", false), { code: "LIBRARY_ERROR" });
    m.sim.trip(2, "slave-offline", false);
    await m.pass(5);
    assert.deepEqual(m.on(), ["clamp"]);
  });

  it("go off within two scans on a card that has no inputs", async () => {
    const first = await ioBench({ machine: "m", interlocks: [{ guards: "laser", needs: "door" }] });
    const card = { name: "second", cardNo: 1, machine: "m", outputs: [{ name: "laser", channel: 1 }] };
    const second = await bench({ axes: [{ ...X, name: "u" }], card, joins: first });
    await first.set("laser", true);
    await first.pass(3);
    first.pin("door", false);
    await first.pass(2);
    assert.equal(second.sim.gpioOutput(1), false);
  });

  it("let no reaction open a clamp while the machine is stopped", async () => {
    const m = await ioBench();
    const warnings = [];
    m.card.onWarning = ({ key }) => warnings.push(key);
    void m.start("watchEvents", {
      events: ["state"],
      reaction: "output",
      reactionChannel: 3,
      reactionValue: false,
    });
    await m.set("grip", true);
    await m.press("stop");
    assert.deepEqual([m.on(), warnings], [["grip"], ["io.reactionRefused"]]);
  });

  it("take a reaction's flag in a hold", async () => {
    const m = await ioBench();
    void m.start("watchEvents", {
      events: ["input-on"],
      channel: ["gap"],
      reaction: "output",
      reactionChannel: "handed",
      reactionValue: true,
    });
    await m.startCycle();
    await m.press("hold");
    m.pin("gap", true);
    await m.pass(2);
    assert.equal((await m.read()).handed, true);
  });

  it("see no reset of their ring for new settings that name a missing slave", async () => {
    const m = await ioBench();
    await m.set("clamp", true);
    await m.reconfigure({ inputs: [...INPUTS, { name: "new", slave: 9, bit: 0 }] });
    assert.deepEqual(
      [m.callsOf(/reset_ring|stop_ring/), m.on(), (await m.read()).new],
      [[], ["clamp"], null],
    );
  });

  it("are off when a clamp becomes ordinary in a stop, a lamp becomes a clamp, or the name is removed", async () => {
    const m = await ioBench({ outputs: [...OUTPUTS, { name: "lamp", channel: 0, shows: "idle, stopped" }] });
    await m.set("valve", true);
    await m.reconfigure({
      outputs: [
        ...OUTPUTS.filter(({ name }) => name !== "valve"),
        { name: "lamp", channel: 0, offAt: "never" },
      ],
    });
    assert.deepEqual([m.sim.gpioOutput(2), m.sim.gpioOutput(0)], [false, false]);
    await m.set("grip", true);
    await m.press("stop");
    await m.reconfigure({ outputs: OUTPUTS.map((output) => ({ ...output, offAt: "hold" })) });
    assert.deepEqual(m.on(), []);
  });
});

describe("a zone", () => {
  it("is not left backwards through a rotary axis's zero", async () => {
    const m = await ioBench({ interlocks: [{ guards: "y", needs: "y <= 90" }] }, { axes: [X, TABLE, Z] });
    await m.move("y", 10);
    await assert.rejects(m.move("y", 270), REFUSED);
    await m.move("y", 0);
  });

  it("stays on a rotary axis that gets a new zero", async () => {
    const m = await ioBench(
      { interlocks: [{ guards: "x", when: "y >= 100, y <= 200", needs: "gap" }] },
      { axes: [X, TABLE, Z] },
    );
    await m.run("home", { axis: ["y"] });
    await m.run("axis", { axis: ["y"], action: "set-position", value: 180 });
    await assert.rejects(m.move("y", 101, { mode: "relative" }), REFUSED);
    await m.move("y", 99, { mode: "relative" });
  });

  it("is not entered by two moves at once", async () => {
    for (const at of [40, 55, 75, 90]) {
      const m = await withRules(ZONE);
      const y = tracked(m.start("move", { axis: "y", position: 200, speed: 200 }));
      await m.until(() => m.at("y") > at);
      const z = tracked(m.start("move", { axis: "z", position: 30, speed: 200 }));
      await m.until(() => y.ending && z.ending);
      assert.ok(m.at("y") < 100 || m.at("z") <= 5, `${at}: ${m.where()}`);
    }
  });

  it("lets another axis run up to its bound at full speed, with backlash", async () => {
    const m = await ioBench(
      { interlocks: [{ guards: "x", needs: "z <= 20" }] },
      { axes: [X, Y, { ...Z, backlash: 0.5 }] },
    );
    const x = m.start("move", { axis: "x", position: 100 });
    for (const position of [20, 19, 20]) await m.move("z", position);
    assert.equal((await m.settled(x)).outcome, "done");
  });

  it("is not entered by a homing's move to its park position, or by the handwheel", async () => {
    const m = await ioBench({ interlocks: [ZONE] }, { axes: [X, { ...Y, parkPosition: 150 }, Z] });
    await m.move("z", 20);
    await assert.rejects(m.run("home", { axis: ["y"] }), REFUSED);
    await m.move("y", 95);
    const jog = tracked(m.start("jog", { axis: "y", mode: "handwheel", velocity: 50, pulsesPerClick: 100 }));
    while (!jog.ending) {
      m.sim.trip(1, "handwheel", 1);
      await m.pass(200);
    }
    assert.deepEqual([jog.ending, m.status("y").position < 100], ["INTERLOCK", true]);
  });

  it("sees no backlash taken up for a line that it refuses", async () => {
    const m = await ioBench(
      { interlocks: [{ guards: "x", needs: "x >= 5" }] },
      { axes: [{ ...X, backlash: 0.5 }, Y, Z] },
    );
    await m.move("x", 10);
    m.calls.length = 0;
    await assert.rejects(m.run("interpolate", { axis: ["x", "y"], shape: "line", target: [0, 5] }), REFUSED);
    assert.deepEqual(m.callsOf(/move|line/), []);
  });
});
