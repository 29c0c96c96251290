// Holds and stops that meet a command at its worst moment.
import assert from "node:assert/strict";
import { X, Y } from "../support/machine";
import { bench } from "./bench";

const RAW = { card: { allowRawCalls: true } };

describe("a homing that is held", () => {
  // 6.25 mm of braking carry the axis through its switch.
  const fast = { ...X, homeSpeed: 50, accel: 200, min: 0, max: 100 };

  for (const homeMode of [0, 1, 3, 9]) {
    it(`finds the same zero in mode ${homeMode}, whenever the hold comes`, async () => {
      const options = { axes: [{ ...fast, homeMode }, Y] };
      const zeros = (m) =>
        ["x", "y"].map((name, index) => m.where()[index] - Math.round(m.status(name).position * 100));
      const undisturbed = await bench(options);
      const { duration } = await undisturbed.run("home", { axis: ["x", "y"] });
      for (const milliseconds of [300, 480, 540, 600, 700, 800, duration - 300]) {
        const m = await bench(options);
        const { step } = await m.startCycle();
        const homing = step("home", { axis: ["x", "y"] });
        // The second hold meets the way back.
        for (const wait of [milliseconds, 150]) {
          await m.pass(wait);
          await m.press("hold");
          await m.press("resume");
        }
        await m.settled(homing, () => assert.equal(m.state(), "execute", `${milliseconds} ms: ${m.cause()}`));
        assert.deepEqual([zeros(m), m.status().homed], [zeros(undisturbed), true], `${milliseconds} ms`);
      }
    });
  }
});

describe("a stop during an enable or a reset", () => {
  for (const [name, stop] of Object.entries({
    "a stop of the axis": (m) => m.start("stop", { axis: ["x"], mode: "ramp" }),
    "the machine's stop": (m) => m.give("stop"),
    "a hold": (m) => m.give("hold"),
  })) {
    it(`keeps the flow from going on: ${name}`, async () => {
      for (const action of ["enable", "reset"]) {
        const m = await bench({ enabled: action === "reset" });
        m.sim.trip(0, "alarm", action === "reset");
        const command = m.start("axis", { axis: ["x"], action });
        await m.pass(20);
        stop(m);
        assert.equal((await m.settled(command)).reason, "stopped", action);
      }
    });
  }
});

describe("a hold", () => {
  it("aborts the cycle if a raw call has changed the motion", async () => {
    const m = await bench(RAW);
    const { step } = await m.startCycle();
    await m.settled(step("call", { function: "start_ta_move", args: [0, 9000, 200, 5000, 0.1, 0.1] }));
    await m.pass(150);
    await m.settled(step("call", { function: "p_change", args: [0, 3000] }));
    await m.press("hold");
    assert.equal(m.state(), "aborted");
  });

  for (const next of ["stop", "resume"]) {
    it(`lets the cycle's own disable end, before a ${next}`, async () => {
      const m = await bench();
      const { step } = await m.startCycle();
      await m.settled(step("velocity", { axis: "x", velocity: 50 }));
      const disable = step("axis", { axis: ["x"], action: "disable" });
      await m.pass(10);
      m.give("hold");
      await m.press(next);
      await m.settled(disable);
      assert.equal(m.status().enabled, false);
    });
  }

  it("keeps a change of speed for the run that it has stopped", async () => {
    const m = await bench();
    const { step } = await m.startCycle();
    await m.settled(step("velocity", { axis: "x", velocity: 50 }));
    await m.press("hold");
    step("axis", { axis: ["x"], action: "change-speed", value: 10 });
    await m.press("resume");
    await m.pass(500);
    assert.deepEqual([m.state(), m.sim.trueSpeed(0)], ["execute", 1000]);
  });

  it("arms a probe at the resume if it was pressed at first", async () => {
    const m = await bench();
    const { step } = await m.startCycle();
    m.sim.trip(0, "latch", true);
    const capture = step("captureLatch", { axis: "x", counter: "feedback", timeout: 5000, stop: "ramp" });
    const move = step("move", { axis: "x", position: 30 });
    await m.pass(50);
    m.sim.trip(0, "latch", false);
    m.sim.trip(0, "latch-at", 1000);
    await m.press("reset");
    await m.press("resume");
    assert.deepEqual([(await m.settled(capture)).value, (await move).reason], [10, "stopped"]);
  });

  it("notices a jog of an axis that was enabled only in the hold", async () => {
    const m = await bench();
    const { step } = await m.startCycle();
    const commands = ["disable", "enable"].map((action) => step("axis", { axis: ["y"], action }));
    await m.settled(commands[0]);
    await m.press("hold");
    await m.pass(300);
    await m.jog("y", 20, 200);
    await m.refused("resume", { code: "POSITION_MISSED" });
  });

  it("takes no jog until the axes are at rest", async () => {
    const m = await bench();
    const { step } = await m.startCycle();
    step("jog", { axis: "x", velocity: 50, lease: 60_000 });
    await m.pass(200);
    m.give("hold");
    await assert.rejects(m.jog("x", 20, 10), { code: "BUSY" });
  });

  it("lets only one of two waiting finishes go on", async () => {
    const m = await bench();
    const { step, cycle } = await m.startCycle();
    step("move", { axis: "x", position: 5 });
    await m.press("hold");
    const finishes = [m.give("finish", {}, { cycle }), m.give("finish", {}, { cycle })];
    await m.press("resume");
    await m.settled(Promise.all(finishes));
    assert.deepEqual(
      finishes.map(({ ending }) => ending),
      ["done", "stopped"],
    );
  });

  it("reports a reset that fails, even if it has the cycle's id", async () => {
    const m = await bench();
    const { step } = await m.startCycle();
    m.sim.trip(0, "alarm", true);
    const reset = step("axis", { axis: ["x"], action: "reset" });
    await assert.rejects(
      m.settled(reset, () => m.sim.trip(0, "alarm", true)),
      { code: "DRIVE_ALARM" },
    );
  });

  it("comes when a leader has lost its id, before its follower moves", async () => {
    const m = await bench();
    const { step } = await m.startCycle();
    await assert.rejects(m.run("move", { axis: "y", position: 5 }), { code: "BUSY" });
    const follower = step("move", { axis: "x", position: 5, after: ["y"] });
    await m.assertStill();
    assert.deepEqual([m.state(), m.where()], ["held", [0, 0]]);
    assert.match(m.cause(), /^y: had its last move refused/);
    await m.press("reset");
    await m.press("resume");
    assert.equal((await m.settled(follower)).outcome, "done");
  });
});

describe("return", () => {
  it("also undoes a jog that stayed inside the in-position window", async () => {
    const m = await bench({ axes: [{ ...X, inPositionWindow: 1 }] });
    await m.startCycle();
    await m.press("hold");
    await m.jog("x", 5, 40);
    assert.ok(m.where()[0] > 0 && m.where()[0] < 100);
    await m.press("return");
    assert.deepEqual(m.where(), [0]);
  });
});

describe("half a pulse on a rotary axis, backwards through zero", () => {
  const options = { axes: [{ ...X, ringLength: 36 }] };

  it("is not lost between two relative moves", async () => {
    const m = await bench(options);
    for (const position of [-1.005, -1.008]) await m.run("move", { axis: "x", mode: "relative", position });
    assert.deepEqual(m.where(), [-201]);
  });

  it("rounds an absolute position as it does forwards", async () => {
    const m = await bench(options);
    await m.run("move", { axis: "x", position: 35.005 });
    assert.deepEqual(m.where(), [3501 - 3600]);
  });

  it("does not shift where a held move ends, or where return goes", async () => {
    const m = await bench(options);
    await m.run("move", { axis: "x", position: 1 });
    const { step } = await m.startCycle();
    const move = step("move", { axis: "x", mode: "relative", position: -10.005 });
    await m.pass(120);
    await m.press("hold");
    await m.press("resume");
    await m.settled(move);
    assert.deepEqual(m.where(), [-901]);
    await m.press("hold");
    await m.jog("x", 20, 100);
    await m.press("return");
    assert.deepEqual(m.where(), [-901]);
  });
});

describe("a reaction of a stopped machine", () => {
  it("switches an output on for a drive's alarm, but not for a sensor", async () => {
    const m = await bench();
    for (const [event, reactionChannel] of [
      ["input-on", 1],
      ["alarm", 2],
    ])
      m.start("watchEvents", { events: [event], reaction: "output", reactionChannel, reactionValue: true });
    await m.press("stop");
    m.sim.trip(1, "input", true);
    m.sim.trip(0, "alarm", true);
    await m.pass(10);
    assert.deepEqual([m.sim.gpioOutput(1), m.sim.gpioOutput(2)], [false, true]);
  });

  for (const hasMachineNode of [true, false]) {
    it(`${hasMachineNode ? "waits for a reset" : "acts"} after an abort, ${hasMachineNode ? "with" : "without"} a machine node`, async () => {
      const m = await bench();
      if (hasMachineNode) m.start("controlMachine", {});
      m.start("watchEvents", {
        events: ["input-on"],
        reaction: "output",
        reactionChannel: 1,
        reactionValue: true,
      });
      await m.startCycle();
      m.sim.trip(0, "emergency", true);
      await m.pass(10);
      m.sim.trip(1, "input", true);
      await m.pass(10);
      assert.deepEqual([m.state(), m.sim.gpioOutput(1)], ["aborted", !hasMachineNode]);
    });
  }
});
