import assert from "node:assert/strict";
import { phrase } from "../../lib/contract/phrase";
import { LibraryError } from "../../lib/driver/errors";
import { begin, line } from "../path/bench";
import { X, Y } from "../support/machine";
import { bench, tracked, twoCards } from "./bench";

const ALL = { axis: ["all"] };
const GRIP = { action: "write", channel: 1, value: true };
const RELEASE = { ...GRIP, value: false };

/** One command of each kind that moves an axis or switches something on. */
const STARTING = [
  ["move", { axis: "x", position: 5 }],
  ["home", { axis: ["x"] }],
  ["velocity", { axis: "x", velocity: 5 }],
  ["jog", { axis: "x", velocity: 5, lease: 500 }],
  ["interpolate", { shape: "line", axis: ["x", "y"], target: [1, 2] }],
  ["runPath", { format: "segments", axis: ["x", "y"] }],
  ["call", { function: "start_tr_move", args: [0, 100, 10, 1000, 0.1, 0.1] }],
  ["setGpio", GRIP],
  ["setGpio", { action: "toggle", channel: 1 }],
  ["setGpio", { action: "pulse", channel: 0, onTimeUs: 1000, offTimeUs: 1000, count: 5 }],
  ["forceTrigger", { channel: 0 }],
  ["writeSlave", { slave: 1, bit: 0, value: true }],
  ["call", { function: "set_axis_output", args: [1, 1] }],
] as const;
const MOTIONS = STARTING.slice(0, 7);
const RAW = { card: { allowRawCalls: true } };

describe("a stopped machine", () => {
  it("refuses all that moves or switches on, says why, and lets outputs go off", async () => {
    const m = await bench(RAW);
    await m.run("setGpio", { ...GRIP, channel: 2 });
    await m.press("stop");
    assert.deepEqual([m.state(), m.sim.gpioOutput(2)], ["stopped", true]);
    m.calls.length = 0;
    for (const [operation, request] of STARTING)
      await assert.rejects(m.run(operation, request), {
        code: "MACHINE_STOPPED",
        message: /A stop was given/,
      });
    assert.deepEqual(m.calls, []);
    await m.refused("start", { code: "MACHINE_STOPPED" });
    await m.run("setGpio", { action: "toggle", channel: 2 });
    assert.equal(m.sim.gpioOutput(2), false);
    await m.press("reset");
    await m.assertStill();
    await m.run("move", { axis: "x", position: 5 });
    assert.deepEqual([m.state(), m.where()], ["idle", [500, 0]]);
  });

  for (const action of ["enable", "reset"]) {
    it(`is reset by an axis's ${action}, unless a node controls it`, async () => {
      const m = await bench();
      m.start("controlMachine", {}, { owner: "panel" });
      await m.press("stop");
      await m.run("axis", { ...ALL, action });
      assert.equal(m.state(), "stopped");
      m.deploy("panel");
      await m.run("axis", { ...ALL, action });
      assert.equal(m.state(), "idle");
    });
  }

  it("is not reset or started by a message from before the stop", async () => {
    const m = await bench();
    const ticket = m.takeTicket();
    await m.press("stop");
    await m.run("axis", { ...ALL, action: "enable" }, { ticket });
    assert.equal((await m.settled(m.give("reset", {}, { ticket }))).reason, "stopped");
    assert.equal(m.state(), "stopped");
    await m.press("reset");
    assert.equal((await m.settled(m.give("start", {}, { ticket }))).reason, "stopped");
    assert.equal((await m.run("setGpio", GRIP, { ticket })).reason, "stopped");
    assert.deepEqual([m.state(), m.sim.gpioOutput(1)], ["idle", false]);
  });

  it("stays stopped if a stop comes while a reset clears a drive's alarm", async () => {
    const m = await bench();
    m.sim.trip(0, "alarm", true);
    await m.press("stop");
    await m.pass(50);
    m.sim.trip(0, "alarm", false);
    const reset = m.give("reset");
    await m.pass(100);
    await m.press("stop");
    assert.deepEqual([(await m.settled(reset)).reason, m.state()], ["stopped", "stopped"]);
  });

  it("does not jog after the reset for a button that was pressed while it was stopped", async () => {
    const m = await bench();
    await m.press("stop");
    const renew = () => m.run("jog", { axis: "x", velocity: 5, lease: 500, press: "one" });
    await assert.rejects(renew(), { code: "MACHINE_STOPPED" });
    await m.press("reset");
    await assert.rejects(renew());
    await m.assertStill();
  });

  it("ends a pulse train", async () => {
    const m = await bench();
    await m.run("setGpio", {
      action: "pulse",
      channel: 0,
      onTimeUs: 5000,
      offTimeUs: 5000,
      train: "endless",
    });
    await m.press("stop");
    for (let time = 0; time < 20; time++) assert.equal((await m.pass(1), m.sim.gpioOutput(0)), false);
  });

  it("puts the axes in error-stop after an emergency stop, with one alarm", async () => {
    const m = await bench();
    await m.press("stop", { mode: "emergency" });
    await m.pass(30);
    assert.deepEqual([m.status().state, m.alarms()], ["error-stop", ["EMERGENCY_STOP"]]);
    await m.press("reset");
    assert.deepEqual([m.state(), m.status().state, m.alarms()], ["idle", "standstill", []]);
  });
});

describe("a cycle", () => {
  it("starts only on a machine that is enabled, homed, at rest and free of alarms", async () => {
    const m = await bench({ axes: [X, { ...Y, requireHoming: true }], enabled: false });
    await m.refused("start", { code: "NOT_ENABLED" });
    await m.run("axis", { ...ALL, action: "enable" });
    await m.refused("start", { code: "NOT_HOMED", message: /^y:/ });
    const homing = m.start("home", { axis: ["y"] });
    await m.refused("start", { code: "BUSY" });
    await m.settled(homing);
    await m.press("alarm", { text: "No {air}" });
    await m.refused("start", { code: "MACHINE_STOPPED", message: /No \{air\}/ });
    await m.press("reset");
    const { cycle } = await m.startCycle();
    await m.refused("start", { code: "BUSY" });
    await m.refused("start", { code: "BUSY" }, { cycle });
    await m.press("finish", {}, { cycle });
    assert.notEqual((await m.startCycle()).cycle, cycle);
  });

  it("refuses manual motion and a new zero, and hints at a dropped id", async () => {
    const m = await bench(RAW);
    await m.startCycle();
    for (const [operation, request] of [
      ...MOTIONS,
      ["axis", { axis: ["x"], action: "set-position", value: 1 }],
    ])
      await assert.rejects(m.run(operation, request), { code: "BUSY", message: /dropped msg.m114Cycle/ });
    await m.assertStill();
    assert.equal(m.state(), "execute");
  });

  for (const end of ["stop", "finish"]) {
    it(`gives nothing to a late command after a ${end}, a reset and a new start`, async () => {
      const m = await bench(RAW);
      const { cycle, step } = await m.startCycle();
      await m.settled(step("setGpio", { ...GRIP, channel: 2 }));
      await m.press(end);
      await m.press("reset");
      await m.startCycle();
      m.calls.length = 0;
      const others = [
        ["axis", { ...ALL, action: "enable" }],
        ["captureLatch", { axis: "x", counter: "feedback", timeout: 10, stop: "none" }],
        ["armCompare", { axis: "x", action: "watch", positions: [1] }],
        ...["start", "finish", "alarm", "override"].map((action) => [
          "machine",
          { action, text: "a", value: 5 },
        ]),
      ];
      for (const [operation, request] of [...STARTING, ...others])
        assert.equal((await m.settled(step(operation, request))).reason, "stopped", operation);
      assert.deepEqual([m.calls, m.state(), m.alarms()], [[], "execute", []]);
      // So that the old cycle can clean up.
      assert.equal((await m.settled(step("setGpio", { ...RELEASE, channel: 2 }))).outcome, "done");
      assert.equal(await m.settled(step("readGpio", { action: "read-output", channel: 2 })), false);
      await m.press("stop", {}, { cycle });
      assert.equal(m.state(), "stopped");
    });
  }

  it("lets its moves end at the finish, and ends its runs, waits and triggers", async () => {
    const m = await bench({ axes: [X, Y, { ...X, index: 2, name: "z" }] });
    const { cycle, step } = await m.startCycle();
    const moves = [20, 5].map((position) => step("move", { axis: "x", position }));
    step("velocity", { axis: "y", velocity: 10 });
    const waiting = tracked(begin(m, "M0\nG0 X9", { axis: ["z"] }, "runPath", { cycle }));
    const capture = step("captureLatch", { axis: "z", counter: "feedback", timeout: 60_000, stop: "none" });
    const watch = step("armCompare", { axis: "x", action: "watch", positions: [90] });
    await m.pass(100);
    const finish = m.give("finish", {}, { cycle });
    const late = [step("move", { axis: "x", position: 50 }), m.give("finish", {}, { cycle })];
    await m.pass(100);
    assert.deepEqual([m.state(), finish.ending], ["execute", undefined]);
    await m.settled(finish);
    await m.assertStill();
    assert.deepEqual(
      [finish, ...moves, waiting, capture, ...late].map(({ ending }) => ending),
      ["done", "done", "done", "stopped", "stopped", "stopped", "stopped"],
    );
    assert.deepEqual(
      [m.state(), m.where()[0], m.where()[2], (await watch).reason],
      ["idle", 500, 0, "cycle-ended"],
    );
  });

  it("is aborted by the emergency input, also in a hold, and no reset works while that is on", async () => {
    for (const holds of [false, true]) {
      const m = await bench();
      const { step } = await m.startCycle();
      const moves = [50, 0].map((position) => step("move", { axis: "x", position }));
      await m.pass(200);
      if (holds) await m.press("hold");
      m.sim.trip(0, "emergency", true);
      await m.pass(100);
      assert.deepEqual([m.state(), m.alarms()], ["aborted", ["EMERGENCY_STOP"]]);
      assert.deepEqual(
        moves.map(({ ending }) => ending),
        [holds ? "stopped" : "EMERGENCY_STOP", "stopped"],
      );
      await m.refused("reset", { code: "EMERGENCY_STOP" });
      await m.run("axis", { ...ALL, action: "reset" }).catch(() => undefined);
      assert.equal(m.state(), "aborted");
      m.sim.trip(0, "emergency", false);
      await m.press("reset");
      await m.assertStill();
      assert.deepEqual([m.state(), m.alarms()], ["idle", []]);
    }
  });

  it("is aborted when an axis loses its homing, but not by a homing of its own", async () => {
    const m = await bench({ axes: [{ ...X, feedback: "none", requireHoming: true }] });
    await m.run("home", ALL);
    const { step } = await m.startCycle();
    await m.settled(step("home", ALL));
    const move = step("move", { axis: "x", position: 50 });
    await m.pass(200);
    m.sim.trip(0, "alarm", true);
    assert.equal((await m.settled(move)).reason, "stopped");
    assert.deepEqual([m.state(), m.cause()], ["aborted", "x has lost its home position. Home it again."]);
  });

  it("is aborted when an encoder has failed, also on an axis that needs no homing", async () => {
    const m = await bench();
    const { step } = await m.startCycle();
    m.sim.trip(0, "encoder-failure", true);
    const move = step("move", { axis: "x", position: 50 });
    await m.until(() => m.state() !== "execute");
    m.sim.trip(0, "encoder-failure", false);
    await m.settled(m.give("reset"));
    assert.deepEqual([(await m.settled(move)).reason, m.state()], ["stopped", "aborted"]);
  });

  it("is aborted by a deploy, which does nothing outside a cycle", async () => {
    const m = await bench();
    m.card.machine.abortForDeploy();
    const { step } = await m.startCycle();
    const move = step("move", { axis: "x", position: 50 });
    await m.pass(200);
    await m.press("hold");
    const waiting = step("setGpio", GRIP);
    m.card.machine.abortForDeploy();
    await m.assertStill();
    assert.deepEqual([m.state(), move.ending, waiting.ending], ["aborted", "deploy", "deploy"]);
  });
});

describe("the machine's events", () => {
  it("tell of each state and of the watchdog, but not to a subscriber of all", async () => {
    const m = await bench();
    const [named, all] = [[], []];
    const buzzer = { reaction: "output", reactionChannel: 2, reactionValue: true };
    m.start("watchEvents", { events: ["state", "watchdog"] }, { notify: (event) => named.push(event) });
    m.start("watchEvents", { events: ["watchdog"], ...buzzer });
    m.start("watchEvents", { events: ["all"] }, { notify: (event) => all.push(event) });
    await m.run("setGpio", GRIP);
    await m.startCycle();
    await m.press("override", { value: 50 });
    await m.press("hold");
    m.card.machine.tripWatchdog(phrase("common.foreign", { text: "Silent." }));
    await m.pass(10);
    assert.deepEqual(
      named.map(({ event, state, message }) => [event, state, message]),
      [
        ["state", "execute", undefined],
        ["state", "held", "A hold was given."],
        ["state", "aborted", "Silent."],
        ["watchdog", undefined, "Silent."],
      ],
    );
    assert.deepEqual([all, m.sim.gpioOutput(1), m.sim.gpioOutput(2)], [[], false, true]);
  });
});

describe("a follower", () => {
  const LIMITED = { axes: [X, { ...Y, min: 0, max: 10 }, { ...X, index: 2, name: "z" }] };
  const FOLLOW = { axis: "x", position: 30, after: ["y"] };
  const error = { code: "INVALID_INPUT", text: phrase("common.missing", { name: "position" }) };

  for (const [how, refuse] of Object.entries({
    "at once": (m) => m.start("move", { axis: "y", position: 11 }),
    "at its turn": (m) => m.start("move", { axis: "y", mode: "relative", position: 11 }),
    "behind a running move": (m) => [5, 11].map((position) => m.start("move", { axis: "y", position })),
    "by its node": (m) => m.start("refuse", { axis: ["y"], error }),
    "as a line": (m) => m.start("interpolate", { shape: "line", axis: ["y", "z"], target: [11, 1] }),
    "as a path": (m) => begin(m, [line(11)], { axis: ["y"] }),
  })) {
    it(`is aborted when its leader was refused ${how}, until the leader moves`, async () => {
      const m = await bench(LIMITED);
      refuse(m);
      const followers = [m.start("move", FOLLOW), m.start("move", { axis: "z", position: 9, after: ["x"] })];
      for (const follower of followers) assert.equal((await m.settled(follower)).reason, "fault");
      assert.deepEqual([m.where()[0], m.where()[2]], [0, 0]);
      m.start("move", { axis: "y", position: 9 });
      assert.equal((await m.run("move", FOLLOW)).outcome, "done");
    });
  }

  it("is not held up by a jog that was refused, or after a reset", async () => {
    const m = await bench(LIMITED);
    await assert.rejects(m.run("move", { axis: "y", position: 11 }));
    await m.run("axis", { axis: ["y"], action: "reset" });
    m.sim.trip(1, "positive-limit", true);
    await assert.rejects(m.run("jog", { axis: "y", velocity: 5, lease: 100 }), { code: "END_LIMIT" });
    assert.equal((await m.run("move", FOLLOW)).outcome, "done");
  });
});

describe("a machine of two cards", () => {
  it("starts a follower within two scans of its leader on the other card, and aborts it with the leader", async () => {
    const [a, b] = await twoCards();
    const leader = a.start("move", { axis: "x", position: 10 });
    const follower = b.start("move", { axis: "u", position: 10, after: ["X"] });
    await a.settled(leader);
    assert.equal(b.where()[0], 0);
    await a.pass(2);
    assert.equal(b.status("u").state, "discrete");
    await b.settled(follower);

    a.start("move", { axis: "x", position: 50 });
    const aborted = b.start("move", { axis: "u", position: 50, after: ["x"] });
    await a.pass(100);
    await b.run("stop", { axis: ["x"], mode: "ramp" });
    assert.deepEqual([(await b.settled(aborted)).reason, b.where()[0]], ["stopped", 1000]);
  });

  it("holds both for one drive's alarm, and goes on after a reset", async () => {
    const [a, b] = await twoCards();
    const { step } = await a.startCycle();
    const moves = [
      step("move", { axis: "x", position: 50 }),
      step("move", { axis: "u", position: 50 }, {}, b),
      step("move", { axis: "y", position: 7, after: ["u"] }),
    ];
    await a.pass(300);
    b.sim.trip(0, "alarm", true);
    await a.pass(200);
    await a.assertStill();
    assert.deepEqual(
      [a.state(), a.alarms(), moves.map(({ ending }) => ending)],
      ["held", ["DRIVE_ALARM"], [undefined, undefined, undefined]],
    );
    // The simulated drive drops its alarm at a reset, so this one raises it again.
    await assert.rejects(
      a.settled(a.give("reset"), () => b.sim.trip(0, "alarm", true)),
      { code: "DRIVE_ALARM" },
    );
    await a.refused("resume", { code: "MACHINE_STOPPED", message: /u: / });
    b.sim.trip(0, "alarm", false);
    await a.press("reset");
    await a.assertStill();
    assert.deepEqual([a.state(), a.alarms()], ["held", []]);
    await a.press("resume");
    await a.settled(Promise.all(moves));
    assert.deepEqual(
      [a.where(), b.where()],
      [
        [5000, 700],
        [5000, 0],
      ],
    );
  });

  it("is aborted when one is lost in a cycle, and starts no cycle without it", async () => {
    const [a, b] = await twoCards();
    const { step } = await a.startCycle();
    const moves = [
      step("move", { axis: "x", position: 90 }),
      step("move", { axis: "u", position: 90 }, {}, b),
    ];
    await a.pass(300);
    b.failWith("motion_done", new LibraryError("_m114_motion_done", -14001));
    await a.pass(200);
    await a.assertStill();
    assert.deepEqual(
      [a.state(), moves.map(({ ending }) => ending)],
      ["aborted", ["stopped", "LIBRARY_ERROR"]],
    );
    await a.press("reset");
    await a.refused("start", { code: "CARD_OFFLINE", message: /"second"/ });
    await a.refused("stop", { code: "CARD_OFFLINE" });
    assert.equal(a.state(), "stopped");
  });
});
