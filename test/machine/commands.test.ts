// The machine's own commands: when they are refused, what they wait for, and what they report.
import assert from "node:assert/strict";
import { phrase } from "../../lib/contract/phrase";
import { LibraryError } from "../../lib/driver/errors";
import { Machine } from "../../lib/motion/machine/machine";
import { X, Y, Z } from "../support/machine";
import { bench, twoCards } from "./bench";

const SILENT = phrase("common.foreign", { text: "Silent." });

/** A cycle that was held in a move of x to 60. */
async function held() {
  const m = await bench({ axes: [X, Y, Z] });
  const { step, cycle } = await m.startCycle();
  const move = step("move", { axis: "x", position: 60 });
  await m.pass(300);
  await m.press("hold");
  return { ...m, step, cycle, move };
}

describe("the machine's status", () => {
  it("is reported at each change", async () => {
    const m = await bench();
    const { machine } = m.card;
    let reported;
    m.card.attach({ scan: () => undefined, machineChanged: () => (reported = machine.status) });
    for (const [change, expected] of [
      [() => m.give("override", { value: 40 }), ["idle", 40, []]],
      [() => m.give("alarm", { text: "No air" }), ["idle", 40, ["ALARM"]]],
      [() => m.give("reset"), ["idle", 40, []]],
      [() => m.sim.trip(0, "alarm", true), ["idle", 40, ["DRIVE_ALARM"]]],
      [() => m.start("axis", { axis: ["x"], action: "reset" }), ["idle", 40, []]],
      [() => m.sim.trip(0, "emergency", true), ["idle", 40, ["EMERGENCY_STOP"]]],
      [() => (m.sim.trip(0, "emergency", false), m.give("reset")), ["idle", 40, []]],
      [() => m.give("start"), ["execute", 40, []]],
      [() => machine.abortForDeploy(), ["aborted", 40, ["MACHINE_STOPPED"]]],
      [() => m.give("reset"), ["idle", 40, []]],
      [() => machine.tripWatchdog(SILENT), ["aborted", 40, ["MACHINE_STOPPED"]]],
    ]) {
      change();
      await m.pass(1000);
      const { state, override, alarms } = reported;
      assert.deepEqual([state, override, alarms.map(({ code }) => code)], expected, String(change));
    }
  });

  it("shows the emergency input while no axis is enabled", async () => {
    const m = await bench({ enabled: false });
    m.sim.trip(0, "emergency", true);
    await m.pass(200);
    assert.deepEqual(m.alarms(), ["EMERGENCY_STOP"]);
  });

  it("keeps the first cause of a hold", async () => {
    const m = await bench();
    await m.startCycle();
    await m.press("alarm", { text: "No air" });
    await m.press("hold");
    assert.match(m.cause(), /No air/);
  });

  it("passes a stop and the override on to a new driver process, but no cycle", () => {
    const last = { cause: SILENT, override: 30, alarms: [{ code: "ALARM", text: SILENT, time: 5 }] };
    assert.deepEqual(new Machine({ ...last, state: "aborted" }).status, { ...last, state: "aborted" });
    assert.deepEqual(new Machine({ ...last, state: "held" }).status, {
      state: "idle",
      cause: undefined,
      override: 30,
      alarms: [],
    });
  });
});

describe("start", () => {
  it("sees an alarm that came since the last slow scan", async () => {
    const m = await bench();
    await m.pass(1000);
    m.sim.trip(0, "alarm", true);
    await assert.rejects(m.settled(m.give("start")));
    assert.equal(m.state(), "idle");
  });

  it("forgets a manual move that was refused", async () => {
    const m = await bench({ axes: [X, { ...Y, min: 0, max: 10 }] });
    await assert.rejects(m.run("move", { axis: "y", position: 11 }));
    const { step } = await m.startCycle();
    await m.settled(step("move", { axis: "x", position: 5, after: ["y"] }));
    assert.deepEqual(m.where(), [500, 0]);
  });
});

describe("hold", () => {
  it("in a hold, also drops a jog that waits for the last one to ramp down", async () => {
    const m = await held();
    const jog = (mode) => m.start("jog", { axis: "y", mode, velocity: 50, press: mode, lease: 60_000 });
    jog("hold");
    await m.pass(200);
    // A jog of another mode cannot take over the running one.
    const waiting = jog("switches");
    assert.equal(m.status("y").queued, 1);
    await m.press("hold");
    await m.assertStill();
    assert.equal((await m.settled(waiting)).reason, "stopped");
  });

  it("fails if a card of the machine could not be held", async () => {
    const [a, b] = await twoCards();
    b.failWith("motion_done", new LibraryError("_m114_motion_done", -14001));
    await a.pass(200);
    await a.refused("hold", { code: "CARD_OFFLINE" });
  });

  it("keeps a command that fails again ahead of one that came after it", async () => {
    const m = await bench({ axes: [{ ...X, min: 0, max: 10 }] });
    const { step } = await m.startCycle();
    step("move", { axis: "x", position: 11 });
    step("setGpio", { action: "write", channel: 1, value: true });
    for (let tries = 0; tries < 3; tries++) {
      await m.press("reset");
      await m.settled(m.give("resume"));
      await m.pass(10);
      assert.deepEqual([m.state(), m.sim.gpioOutput(1)], ["held", false]);
    }
  });
});

describe("reset", () => {
  it("waits until a stop has brought the axes to rest", async () => {
    const m = await bench();
    m.start("move", { axis: "x", position: 50 });
    await m.pass(300);
    m.give("stop");
    await m.press("reset");
    assert.equal(m.sim.trueSpeed(0), 0);
  });

  it("clears no drive's alarm while the emergency input is on, or after a later stop", async () => {
    const m = await bench();
    m.sim.trip(1, "alarm", true);
    m.sim.trip(0, "emergency", true);
    await m.pass(100);
    m.calls.length = 0;
    await m.refused("reset", { code: "EMERGENCY_STOP" });
    assert.deepEqual(m.calls, []);

    m.sim.trip(0, "emergency", false);
    const ticket = m.takeTicket();
    await m.press("stop");
    assert.equal((await m.settled(m.give("reset", {}, { ticket }))).reason, "stopped");
    assert.equal(m.status("y").state, "error-stop");
  });

  it("leaves the machine stopped if the emergency input comes on meanwhile", async () => {
    const m = await bench();
    m.sim.trip(0, "alarm", true);
    await m.press("stop");
    const reset = m.give("reset");
    await m.pass(50);
    m.sim.trip(0, "emergency", true);
    await assert.rejects(m.settled(reset), { code: "EMERGENCY_STOP" });
    assert.equal(m.state(), "stopped");
  });
});

describe("resume and return", () => {
  it("say why there is nothing to go on with", async () => {
    const m = await bench();
    await m.refused("resume", { code: "INVALID_INPUT" });
    await m.refused("return", { code: "INVALID_INPUT" });
    await m.startCycle();
    await m.press("resume");
    await m.refused("return", { code: "BUSY" });
    await m.press("stop");
    await m.refused("resume", { code: "MACHINE_STOPPED" });
    await m.refused("return", { code: "MACHINE_STOPPED" });
  });

  for (const action of ["resume", "return"]) {
    it(`${action} waits for a hold's ramp, and for a lagging servo`, async () => {
      const m = await bench();
      m.sim.trip(0, "servo-lag", 50);
      const { step } = await m.startCycle();
      step("move", { axis: "x", position: 60 });
      await m.pass(400);
      m.give("hold");
      m.calls.length = 0;
      await m.press(action);
      // An axis that seemed displaced would be refused, or taken from its encoder and moved.
      assert.deepEqual(m.callsOf(/^set_command/), []);
    });
  }

  it("resume is refused for a jog that begins while a servo settles", async () => {
    const m = await held();
    m.sim.trip(0, "lost-steps", 300);
    const resume = m.give("resume");
    await m.pass(10);
    m.start("jog", { axis: "y", velocity: 0.1, lease: 60_000 });
    await assert.rejects(m.settled(resume), { code: "BUSY" });
  });

  it("two resumes at once go on once", async () => {
    const m = await held();
    await m.press("resume");
    await m.pass(100);
    m.give("hold");
    const resumes = [m.give("resume"), m.give("resume")];
    await m.settled(Promise.all([...resumes, m.move]));
    assert.deepEqual([resumes.map(({ ending }) => ending), m.where()[0]], [["done", "done"], 6000]);
  });

  it("return moves no further axis once one has failed, or while one is jogged", async () => {
    for (const [disturb, code] of [
      [(m) => m.sim.trip(2, "alarm", true), "DRIVE_ALARM"],
      [(m) => m.start("jog", { axis: "x", velocity: 0.1, lease: 60_000 }), "BUSY"],
    ]) {
      const m = await held();
      await m.jog("y", 20, 200);
      await m.jog("z", 20, 200);
      const [, y] = m.where();
      const back = m.give("return");
      await m.pass(100);
      disturb(m);
      await assert.rejects(m.settled(back), { code });
      assert.equal(m.where()[1], y);
    }
  });

  it("a second return follows the order of the jogs since the first", async () => {
    const m = await held();
    for (const [first, second] of [
      [1, 2],
      [2, 1],
    ]) {
      for (const index of [first, second]) await m.jog("xyz"[index], 20, 200);
      const back = m.give("return");
      await m.pass(100);
      assert.deepEqual([m.sim.trueSpeed(first), Math.sign(m.sim.trueSpeed(second))], [0, -1]);
      await m.settled(back);
    }
  });
});

describe("finish", () => {
  it("does nothing on an idle machine", async () => {
    const m = await bench();
    await m.press("finish");
    assert.equal(m.state(), "idle");
  });

  it("waits through a hold that comes while the last move runs", async () => {
    const m = await bench();
    const { step, cycle } = await m.startCycle();
    step("move", { axis: "x", position: 60 });
    const finish = m.give("finish", {}, { cycle });
    await m.pass(300);
    await m.press("hold");
    await m.assertStill();
    assert.deepEqual([m.state(), finish.ending], ["held", undefined]);
    await m.press("resume");
    await m.settled(finish);
    assert.deepEqual([m.state(), m.where()[0]], ["idle", 6000]);
  });
});

describe("triggers that fail in a cycle after they were armed", () => {
  it("hold the machine, and are not armed a second time", async () => {
    const m = await bench();
    const { step } = await m.startCycle();
    const notices = [];
    const request = { axis: "x", action: "table", channel: 0, positions: [5, 6] };
    const triggers = step("armCompare", request, { notify: ({ topic }) => notices.push(topic) });
    step("axis", { axis: ["x"], action: "set-position", value: 1 });
    await m.pass(100);
    assert.deepEqual([m.state(), triggers.ending], ["held", undefined]);
    await m.press("reset");
    await m.press("resume");
    await m.pass(100);
    assert.deepEqual([triggers.ending, notices], ["POSITION_MISSED", ["armed"]]);
  });
});
