import assert from "node:assert/strict";
import { inWords } from "../../lib/contract/phrase";
import { MotionCard } from "../../lib/motion/features";
import { INPUTS, ioBench, OUTPUTS } from "./bench";

const ALL = ["clamp", "pusher", "stopper", "valve", "grip"];
const KEPT = ["clamp", "grip"];
const STROKE = { output: "pusher", value: true, until: "pusherOut", timeout: 1500 };

async function allOn({ inCycle = false, card = {} } = {}) {
  const m = await ioBench(card);
  const { cycle } = inCycle ? await m.startCycle() : {};
  for (const name of ALL) await m.set(name, true, { cycle });
  assert.deepEqual(m.on(), ALL);
  return { ...m, cycle };
}

const near = (actual: number, expected: number) =>
  assert.ok(Math.abs(actual - expected) <= 2, `${actual} is not ${expected}`);

describe("named inputs", () => {
  it("are read by name, in any letter case, and inverted where that is set", async () => {
    const m = await ioBench({
      inputs: [...INPUTS, { name: "門", slave: 1, bit: 0, inverted: true }, { name: "__proto__" }],
    });
    m.sim.trip(1, "slave-input", 0b10_0000_0001);
    m.sim.trip(1, "input", true);
    await m.settled(m.io({ until: "DOOR, Gap, button, not 門, not __proto__", timeout: 5 }));
    const values = await m.read();
    assert.deepEqual([values.door, values.gap, values.門, values.pusherOut], [true, true, false, false]);
    assert.equal(Object.getOwnPropertyDescriptor(values, "__proto__").value, false);
  });

  it("ignore a pulse that is shorter than their debounce", async () => {
    const m = await ioBench({ inputs: [{ name: "button", channel: 1, debounce: 20 }] });
    const wait = m.io({ until: "button" });
    m.sim.trip(1, "input", true);
    await m.pass(15);
    m.sim.trip(1, "input", false);
    await m.pass(85);
    m.sim.trip(1, "input", true);
    near((await m.settled(wait)).duration, 120);
  });

  it("are unknown while a slave is lost, with `not` too, and known again when it answers", async () => {
    const m = await ioBench();
    const warnings: string[] = [];
    m.card.onWarning = (text) => warnings.push(inWords(text));
    m.sim.trip(1, "slave-offline", true);
    await m.pass(2);
    const { door, gap, button } = await m.read();
    assert.deepEqual([door, gap, button], [null, null, false]);
    for (const until of ["door", "not gap"])
      await assert.rejects(m.settled(m.io({ until, timeout: 50 })), {
        code: "TIMEOUT",
        message: /is unknown/,
      });
    assert.equal(warnings.length, 1, warnings.join("\n"));
    m.sim.trip(1, "slave-offline", false);
    await m.settled(m.io({ until: "door, not gap", timeout: 2 }));
  });

  it("are unknown on a 96-point slave that does not answer, whose reads fail", async () => {
    const m = await ioBench({ inputs: [{ name: "far", slave: 4, bit: 47, initial: true }] });
    assert.equal((await m.read()).far, true);
    m.sim.trip(4, "slave-offline", true);
    await m.pass(2);
    assert.equal((await m.read()).far, null);
    assert.equal(m.status().state, "standstill");
  });

  it("come alive when a slave that was missing at the start gets power, but no scan drops an output", async () => {
    const m = await ioBench();
    m.sim.trip(1, "slave-offline", true);
    await m.run("scanRings", { ring: 0 });
    await m.pass(2);
    await m.set("clamp", true);
    m.sim.trip(1, "slave-offline", false);
    await m.pass(7000);
    assert.deepEqual([(await m.read()).door, m.callsOf(/reset_ring/).length], [null, 1]);
    await m.set("clamp", false);
    await m.settled(m.io({ until: "door", timeout: 3100 }));
  });

  it("are sent by a watch at the start and at each change", async () => {
    const m = await ioBench();
    const seen = [];
    void m.start("watchIo", {}, { notify: ({ values }) => seen.push([values.pusher, values.pusherOut]) });
    await m.settled(m.io(STROKE));
    await m.pass(5);
    assert.deepEqual(seen, [
      [false, false],
      [true, false],
      [true, true],
    ]);
  });

  it("give events by name, and a stop reaction also when they become unknown", async () => {
    const m = await ioBench();
    const events = [];
    const notify = ({ event, channel }) => events.push(`${event} ${channel}`);
    void m.start("watchEvents", { events: ["all"], axis: [], channel: ["GAP", "handed"] }, { notify });
    void m.start("watchEvents", { events: ["input-off"], channel: ["door"], reaction: "stop" });
    m.pin("gap", true);
    await m.set("handed", true);
    await m.run("velocity", { axis: "x", velocity: 10 });
    m.sim.trip(1, "slave-offline", true);
    await m.until(() => m.status().state === "standstill");
    assert.deepEqual(events, ["input-on gap", "input-on handed", "input-unknown gap"]);
    await assert.rejects(m.run("watchEvents", { events: ["input-on"], channel: ["dor"] }), {
      code: "INVALID_INPUT",
      message: /"dor"/,
    });
  });
});

describe("a wait", () => {
  it("is done when its cylinder has made its stroke", async () => {
    const m = await ioBench();
    near((await m.settled(m.io(STROKE))).duration, 200);
    assert.deepEqual(m.on(), ["pusher"]);
  });

  it("compares an axis, whose position is unknown until it is homed", async () => {
    const m = await ioBench(
      {},
      { axes: [{ index: 0, name: "z", unit: "mm", pulsesPerUnit: 100, speed: 50, accel: 500 }] },
    );
    await assert.rejects(m.settled(m.io({ until: "z <= 1000", timeout: 0 })), {
      code: "TIMEOUT",
      message: /Home it/,
    });
    await m.run("home", { axis: ["z"] });
    void m.start("move", { axis: "z", position: 50 });
    await m.settled(m.io({ until: "z >= 20.5" }));
    assert.ok(m.status("z").position >= 20.5 && m.status("z").position <= 20.6);
  });

  it("settles only when its condition has held for the whole time", async () => {
    const m = await ioBench();
    const wait = m.io({ until: "door", settle: 100, timeout: 50 });
    await m.pass(60);
    m.pin("door", false);
    await m.pass(20);
    m.pin("door", true);
    near((await m.settled(wait)).duration, 180);
  });

  it("times out to its sender, and a cycle goes on", async () => {
    const m = await ioBench();
    const { cycle } = await m.startCycle();
    const began = m.clock.now();
    await assert.rejects(m.settled(m.io({ until: "door, gap", timeout: 300 }, { cycle })), {
      code: "TIMEOUT",
      message: /300 ms: gap\./,
    });
    near(m.clock.now() - began, 300);
    assert.equal(m.state(), "execute");
  });

  it("with an alarm holds a cycle and tries again, but outside a cycle only fails", async () => {
    const m = await ioBench();
    m.pin("pusherOut", false);
    const request = { ...STROKE, alarm: "E412 <b>Pusher</b> {0}" };
    await assert.rejects(m.settled(m.io(request)), { code: "TIMEOUT", message: /^E412/ });
    assert.deepEqual([m.state(), m.alarms()], ["idle", []]);
    const { cycle } = await m.startCycle();
    const stroke = m.io(request, { cycle });
    for (let tries = 0; tries < 2; tries++) {
      const began = m.clock.now();
      await m.until(() => m.state() === "held");
      near(m.clock.now() - began, 1500);
      assert.deepEqual(
        [m.cause(), m.alarms(), m.on(), stroke.ending],
        [request.alarm, ["TIMEOUT"], [], undefined],
      );
      await m.pass(500);
      await m.press("reset");
      await m.press("resume");
    }
    m.pin("pusherOut", null);
    assert.equal((await m.settled(stroke)).outcome, "done");
  });

  it("has a clock that stands in a hold, and does not end there", async () => {
    const m = await ioBench();
    const { cycle } = await m.startCycle();
    const [delay, door] = [m.io({ settle: 300 }, { cycle }), m.io({ until: "gap", timeout: 300 }, { cycle })];
    await m.pass(100);
    await m.press("hold");
    m.pin("gap", true);
    await m.pass(1000);
    assert.deepEqual([delay.ending, door.ending], [undefined, undefined]);
    await m.press("resume");
    const resumed = m.clock.now();
    await m.settled(delay);
    near(m.clock.now() - resumed, 200);
    assert.equal(door.ending, "done");
  });

  it("gives a cylinder its whole time again after a hold has let it go", async () => {
    const m = await ioBench();
    const { cycle } = await m.startCycle();
    const stroke = m.io({ ...STROKE, timeout: 250 }, { cycle });
    await m.pass(190);
    await m.press("hold");
    await m.pass(50);
    await m.press("resume");
    assert.equal((await m.settled(stroke)).outcome, "done");
  });

  const ENDINGS = {
    "the machine's stop": [(m) => m.press("stop"), "stopped", "stopped"],
    finish: [(m) => m.press("finish"), undefined, "stopped"],
    "a stop of all axes": [(m) => m.run("stop", { axis: ["all"], mode: "ramp" }), "stopped", undefined],
    "a stop of one axis": [(m) => m.run("stop", { axis: ["x"], mode: "ramp" }), undefined, undefined],
    "a hold": [(m) => m.press("hold"), "stopped", undefined],
    "a deploy of its node": [(m) => m.deploy(), "deploy", "deploy"],
  };
  for (const [what, [disturb, manual, inCycle]] of Object.entries(ENDINGS)) {
    it(`ends at ${what} as ${manual} by hand, and as ${inCycle} in a cycle`, async () => {
      for (const expected of [{ ending: manual }, { ending: inCycle, hasCycle: true }]) {
        const m = await ioBench();
        const { cycle } = expected.hasCycle ? await m.startCycle() : {};
        const delay = m.io({ settle: 60_000 }, { cycle });
        await m.pass(10);
        await disturb(m);
        await m.pass(5);
        assert.equal(delay.ending, expected.ending);
      }
    });
  }

  it("refuses a wrong name before it switches anything, and holds a cycle for it", async () => {
    const m = await ioBench();
    const refusals = [
      [{ ...STROKE, until: "pushed" }, /no input, output or flag "pushed"/],
      [{ ...STROKE, until: "x" }, /x is an axis/],
      [{ ...STROKE, until: "door <= 1" }, /no axis "door"/],
      [{ output: "door", value: true }, /no output or flag/],
      [{ output: "red", value: true }, /shows the machine's state/],
      [{}, /nothing to wait for/],
    ];
    for (const [request, message] of refusals)
      await assert.rejects(m.settled(m.io(request)), { code: "INVALID_INPUT", message });
    assert.deepEqual(m.on(), []);
    const { cycle } = await m.startCycle();
    void m.io({ output: "nothing", value: true }, { cycle });
    assert.deepEqual([m.state(), m.alarms()], ["held", ["INVALID_INPUT"]]);
  });
});

describe("named outputs", () => {
  it("follow their offAt in a hold, at the resume and at a stop", async () => {
    const m = await allOn({ inCycle: true });
    await m.press("hold");
    assert.deepEqual(m.on(), ["clamp", "stopper", "grip"]);
    await m.press("resume");
    assert.deepEqual(m.on(), ALL);
    await m.press("stop");
    await m.press("reset");
    await m.startCycle();
    await m.press("hold");
    await m.press("resume");
    assert.deepEqual(m.on(), KEPT);
  });

  const STOPS = {
    "the machine's stop": (m) => m.press("stop"),
    "the emergency input": (m) => m.sim.trip(0, "emergency", true),
    "the watchdog": (m) => m.card.machine.tripWatchdog({ key: "machine.stopWasGiven", values: {} }),
    "an exit": (m) => m.settled(m.card.close("deploy")),
    "a lost card": (m) => m.failWith("motion_done", new Error("gone")),
  };
  const IN_CYCLE = { finish: (m) => m.press("finish"), "a deploy": (m) => m.card.machine.abortForDeploy() };
  const BY_HAND = {
    "a fault": (m) => m.sim.trip(0, "alarm", true),
    "a deploy of their node": (m) => m.deploy(),
  };
  for (const [inCycle, stops] of [
    [true, IN_CYCLE],
    [false, BY_HAND],
  ] as const) {
    for (const [what, stop] of Object.entries({ ...STOPS, ...stops })) {
      it(`are off at ${what} ${inCycle ? "in" : "outside"} a cycle, but for a clamp, whatever the safe values say`, async () => {
        const m = await allOn({ inCycle, card: { safeOutput2: "on", safeOutput3: "off" } });
        await m.run(
          "writeSlave",
          { slave: 2, port: 0, bit: 7, value: true, safeValue: false },
          { cycle: m.cycle },
        );
        await stop(m);
        await m.pass(2);
        assert.deepEqual(m.on(), KEPT);
      });
    }
  }

  it("stay on at a hold outside a cycle, at m114-stop, and at a deploy of another node", async () => {
    const m = await allOn();
    await m.press("hold");
    await m.run("stop", { axis: ["all"], mode: "ramp" });
    m.deploy("other");
    await m.pass(2);
    assert.deepEqual(m.on(), ALL);
  });

  it("may only go off while the machine is stopped, and a clamp may not change at all", async () => {
    const m = await allOn();
    await m.press("stop");
    for (const [name, value] of [
      ["pusher", true],
      ["clamp", false],
    ] as const)
      await assert.rejects(m.set(name, value), { code: "MACHINE_STOPPED" });
    await assert.rejects(m.run("setGpio", { action: "write", channel: 3, value: false }), {
      code: "MACHINE_STOPPED",
    });
    await assert.rejects(m.run("writeSlave", { slave: 2, value: 0 }), { code: "MACHINE_STOPPED" });
    assert.equal((await m.set("pusher", false)).outcome, "done");
    assert.equal((await m.set("remote", true)).outcome, "done");
    assert.deepEqual(m.on(), KEPT);
  });

  it("do not go on while the emergency input is on", async () => {
    const m = await ioBench({}, { enabled: false });
    m.sim.trip(0, "emergency", true);
    await m.pass(2);
    await assert.rejects(m.set("valve", true), { code: "EMERGENCY_STOP" });
    assert.deepEqual(m.on(), []);
  });

  it("belong to the cycle that has set them, and are put back after a change by hand in a hold", async () => {
    const m = await ioBench();
    const { cycle } = await m.startCycle();
    await m.set("pusher", true, { cycle });
    await m.set("stopper", false, { cycle });
    await assert.rejects(m.set("pusher", false), { code: "BUSY" });
    await assert.rejects(m.run("writeSlave", { slave: 2, bit: 10, value: true }), { code: "BUSY" });
    await m.set("valve", true);
    await m.press("hold");
    for (const [name, value] of Object.entries({ stopper: true, valve: false, grip: true }))
      await m.set(name, value);
    await m.press("resume");
    assert.deepEqual(m.on(), ["pusher", "grip"]);
  });

  it("take the id of an ended cycle only to go off, and not in the next cycle", async () => {
    const m = await allOn({ inCycle: true });
    const { cycle } = m;
    await m.press("finish");
    await m.set("valve", true);
    assert.equal((await m.set("valve", false, { cycle })).outcome, "done");
    for (const [name, value] of [
      ["pusher", true],
      ["clamp", false],
      ["handed", true],
    ] as const)
      assert.equal((await m.set(name, value, { cycle })).reason, "stopped", name);
    await m.set("pusher", true, { cycle: (await m.startCycle()).cycle });
    assert.equal((await m.set("pusher", false, { cycle })).reason, "stopped");
    assert.deepEqual(m.on(), ["clamp", "pusher", "grip"]);
  });

  it("are out again before a resume moves anything, even if Resume is pressed twice", async () => {
    const m = await ioBench({ interlocks: [{ guards: "x", needs: "pusherOut" }] });
    const { cycle, step } = await m.startCycle();
    await m.settled(m.io(STROKE, { cycle }));
    const move = step("move", { axis: "x", position: 50 });
    await m.pass(300);
    await m.press("hold");
    await m.pass(500);
    const resumes = [m.give("resume"), m.give("resume")];
    await m.assertStill(190);
    assert.deepEqual([m.state(), m.on()], ["held", ["pusher"]]);
    await m.settled(move);
    assert.deepEqual(
      [m.at("x"), m.alarms(), ...resumes.map(({ ending }) => ending)],
      [50, [], "done", "done"],
    );
  });

  it("go off again if the resume is stopped, held or finds the cylinder jammed", async () => {
    for (const disturb of [
      (m) => m.press("stop"),
      (m) => m.press("hold"),
      (m) => m.pin("pusherOut", false),
      (m) => m.pin("door", false),
    ]) {
      const m = await ioBench({ interlocks: [{ guards: "cycle", needs: "door" }] });
      const { cycle } = await m.startCycle();
      await m.settled(m.io({ ...STROKE, alarm: "E412" }, { cycle }));
      await m.press("hold");
      await m.pass(500);
      const resume = m.give("resume");
      await m.pass(50);
      await disturb(m);
      await m.until(() => resume.ending);
      assert.notEqual(resume.ending, "done");
      assert.deepEqual([m.on(), m.state() === "execute"], [[], false]);
    }
  });

  it("do not come back on with a slave that was lost, and hold a cycle that needs them", async () => {
    for (const inCycle of [false, true]) {
      const m = await allOn({ inCycle });
      m.sim.trip(2, "slave-offline", true);
      await m.pass(5);
      await assert.rejects(m.set("pusher", true), { code: "LIBRARY_ERROR" });
      m.sim.trip(2, "slave-offline", false);
      await m.pass(5);
      assert.deepEqual(
        [m.on().includes("pusher"), m.on().includes("clamp"), m.state()],
        [false, true, inCycle ? "held" : "idle"],
      );
    }
  });

  it("are read back by a new process where they are kept, and are off otherwise", async () => {
    const m = await allOn();
    await m.run("writeSlave", { slave: 2, bit: 7, value: true });
    // The first process has died without a word.
    const next = new MotionCard(m.library, m.card.settings, m.clock);
    m.card.scan = () => undefined;
    m.library.open();
    const levels = new Set();
    await m.settled(next.open(), () => levels.add(m.on().includes("clamp")));
    assert.deepEqual(
      [m.on(), m.sim.slavePorts(2)[0] >> 7, m.callsOf(/reset_ring/), levels.has(false)],
      [KEPT, 0, [], false],
    );
    assert.deepEqual(
      KEPT.map((name) => next.signals.get(name).value),
      [true, true],
    );
  });

  it("keep their rules under a write by address, and refuse pulse trains and raw calls", async () => {
    const outputs = [...OUTPUTS, { name: "lamp", channel: 0 }];
    const m = await ioBench({
      outputs,
      allowRawCalls: true,
      interlocks: [{ guards: "pusher, valve", needs: "gap" }],
    });
    await assert.rejects(m.run("setGpio", { action: "toggle", channel: 2 }), { code: "INTERLOCK" });
    await assert.rejects(m.run("writeSlave", { slave: 2, value: 0b1000_0011 }), { code: "INTERLOCK" });
    assert.deepEqual(m.sim.slavePorts(2), [0, 0, 0, 0]);
    await m.run("writeSlave", { slave: 2, port: 1, value: 0b101 });
    assert.deepEqual([m.sim.slavePorts(2), (await m.read()).stopper], [[0, 5, 0, 0], true]);
    const train = { action: "pulse", channel: 0, count: 1, onTimeUs: 100, offTimeUs: 100 };
    await assert.rejects(m.run("setGpio", train), { code: "NOT_SUPPORTED" });
    for (const [name, ...args] of [
      ["set_axis_output", 2, 1],
      ["toggle_axis_output", 3],
      ["mnet_io_output", 0, 2, 0, 2],
      ["mnet_bit_io_output", 0, 2, 0, 1, 1],
    ])
      await assert.rejects(m.run("call", { function: name, args }), {
        code: "NOT_SUPPORTED",
        message: /named output/,
      });
    await m.run("call", { function: "mnet_bit_io_output", args: [0, 2, 0, 7, 1] });
    assert.deepEqual([m.on(), m.sim.slavePorts(2)[0]], [["stopper"], 128]);
  });

  it("are set by a reaction, for the running cycle, but never on in a hold or a stop", async () => {
    const m = await ioBench();
    const react = (event: string, reactionValue: boolean) =>
      void m.start("watchEvents", {
        events: [event],
        channel: ["gap"],
        reaction: "output",
        reactionChannel: "pusher",
        reactionValue,
      });
    react("input-on", true);
    react("input-off", false);
    const edge = async (on: boolean) => (m.pin("gap", on), await m.pass(2), m.on());
    const { cycle } = await m.startCycle();
    await m.set("pusher", false, { cycle });
    assert.deepEqual([await edge(true), await edge(false)], [["pusher"], []]);
    for (const action of ["hold", "stop"]) {
      await m.press(action);
      assert.deepEqual([await edge(true), await edge(false)], [[], []]);
    }
  });

  it("show the state, blink once a second in an alarm, and are dark after an exit", async () => {
    const m = await ioBench();
    await m.startCycle();
    assert.deepEqual([m.lamp("green"), m.lamp("red")], [true, false]);
    await m.press("alarm", { text: "E1" });
    let [onFor, edges, last] = [0, 0, m.lamp("red")];
    const end = m.clock.now() + 3000;
    await m.until(
      () => m.clock.now() >= end,
      () => {
        onFor += Number(m.lamp("red"));
        edges += Number(m.lamp("red") !== last);
        last = m.lamp("red");
      },
    );
    assert.deepEqual([onFor, edges, m.lamp("green")], [1500, 6, false]);
    m.card.machine.tripWatchdog({ key: "machine.stopWasGiven", values: {} });
    await m.until(() => m.lamp("red"));
    await m.settled(m.card.close("deploy"));
    assert.equal(m.lamp("red"), false);
  });
});

describe("flags", () => {
  it("outlast a hold and a stop, and are cleared by a start unless they are kept", async () => {
    const m = await ioBench();
    const flags = async () => (({ handed, remote }) => [handed, remote])(await m.read());
    const { cycle } = await m.startCycle();
    await m.set("handed", true, { cycle });
    await m.set("remote", true);
    for (const action of ["hold", "resume", "stop", "reset"]) await m.press(action);
    assert.deepEqual(await flags(), [true, true]);
    await m.startCycle();
    assert.deepEqual(await flags(), [false, true]);
  });
});
