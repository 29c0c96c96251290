import assert from "node:assert/strict";
import { describeOnBothBuilds, machine, X } from "../support/machine";
import { motionCalls, watch } from "./run-watch";

const MODES = {
  switches: { push: ["jog-positive", true], call: ["jog_switch_continue", 0, 0, 0, 5000] },
  "switch-steps": {
    push: ["jog-positive", true],
    call: ["jog_switch_step", 0, 0, 0, 4000, 5000],
  },
  handwheel: { push: ["handwheel", 40], call: ["jog_pulser_step", 0, 0, 0, 100, 5000] },
} as const;
const on = (mode: string, more = {}) => ({
  axis: "x",
  mode,
  velocity: 50,
  step: 40,
  pulsesPerClick: 100,
  ...more,
});
const OFF = { axis: "x", velocity: 0 };

const ENDINGS = {
  "a release": [(m) => m.start("jog", OFF), "done"],
  "a stop": [(m) => m.start("stop", { axis: ["x"], mode: "ramp" }), "stopped"],
  "a deploy": [(m) => m.deploy(), "deploy"],
  "the watchdog": [(m) => void m.card.makeSafe("stopped"), "stopped"],
  "a drive alarm": [(m) => m.sim.trip(0, "alarm", true), "DRIVE_ALARM"],
  "an end limit": [(m) => m.sim.trip(0, "positive-limit", true), "END_LIMIT"],
} as const;

describeOnBothBuilds("the card's own jog modes", () => {
  for (const [mode, { push, call }] of Object.entries(MODES)) {
    for (const [name, [end, expected]] of Object.entries(ENDINGS)) {
      for (const moving of [true, false]) {
        it(`${mode} ends on ${name}, ${moving ? "in motion" : "at rest"}`, async () => {
          const m = await machine();
          const jog = m.start("jog", on(mode));
          await m.pass(10);
          if (moving) m.sim.trip(0, ...push);
          await m.pass(600);
          assert.equal(m.sim.trueSpeed(0), moving ? 5000 : 0);
          end(m);
          const { outcome, reason, code } = await m.settled(jog).catch((error) => error);
          assert.equal(code ?? reason ?? outcome, expected);
          assert.deepEqual([motionCalls(m)[0], motionCalls(m).at(-1)], [call, ["jog_stop", 0, 0]]);
          if (!code) assert.equal(m.sim.abruptStops, 0);
          const position = m.sim.truePosition(0);
          m.sim.trip(0, "jog-positive", false);
          m.sim.trip(0, "jog-negative", true);
          m.sim.trip(0, "handwheel", -5);
          await m.pass(100);
          assert.equal(m.sim.truePosition(0), position);
        });
      }
    }

    it(`${mode} ends before a soft limit, with no fault`, async () => {
      const m = await machine({ axes: [{ ...X, min: -20, max: 30 }] });
      const { seen, assertGentle } = watch(m);
      const jog = m.start("jog", on(mode));
      await m.pass(10);
      m.sim.trip(0, ...push);
      assert.deepEqual([(await m.settled(jog)).jog, m.status().state], ["at-limit", "standstill"]);
      // The card gives a handwheel's pulses as they come, with no ramps.
      assert.ok(seen.most > (mode === "handwheel" ? 2600 : 2800) && seen.most <= 3000, `${seen.most} pulses`);
      if (mode !== "handwheel") assertGentle();
    });
  }

  it("moves one step for each press, and a reversed handwheel's clicks the other way", async () => {
    const m = await machine();
    const steps = m.start("jog", on("switch-steps", { step: 1.5 }));
    for (const pressed of [true, false, true, false]) {
      m.sim.trip(0, "jog-negative", pressed);
      await m.pass(200);
    }
    assert.equal(m.status().position, -3);
    const wheel = on("handwheel", { pulsesPerClick: 10, reversed: true });
    m.start("jog", wheel);
    assert.equal((await m.settled(steps)).reason, "replaced");
    assert.equal((await m.run("jog", wheel)).jog, "renewed");
    m.sim.trip(0, "handwheel", 7);
    await m.pass(200);
    assert.equal(m.status().position, -3.7);
  });

  it("leaves the card's own limit as the backstop for a start on a soft limit", async () => {
    const m = await machine({ axes: [{ ...X, min: -20, max: 0 }] });
    const jog = m.start("jog", on("switches"));
    m.sim.trip(0, "jog-positive", true);
    await assert.rejects(m.settled(jog), { code: "SOFT_LIMIT" });
    // The chip stops once the counter is beyond the limit.
    assert.equal(m.sim.truePosition(0), 1);
  });

  it("ends a mode that an earlier process left on", async () => {
    const m = await machine();
    m.library.jog_pulser_step(0, 0, 0, 1, 0, 100, 0.1, 0.1);
    await m.pass(30);
    await m.run("stop", { axis: ["x"], mode: "ramp" });
    assert.deepEqual(motionCalls(m).at(-1), ["jog_stop", 0, 0]);
  });

  it("refuses a step below one pulse, and a library that could not end the mode", async () => {
    const m = await machine({ quirks: { missingExports: ["jog_stop"] } });
    await assert.rejects(m.run("jog", on("switch-steps", { step: 0.004 })), { code: "OUT_OF_RANGE" });
    await assert.rejects(m.run("jog", on("switches")), { code: "NOT_SUPPORTED" });
    assert.deepEqual(m.calls, []);
  });
});
