import assert from "node:assert/strict";
import { coarsen } from "../support/coarse-timer";
import { machine, X, type Machine } from "../support/machine";

const AXIS = { ...X, requireHoming: true, homeSpeed: 50, creepSpeed: 5 };
const MODES = Array.from({ length: 13 }, (_, mode) => mode);
/** At 50 mm/s, the switch is on for 0.6 ms. */
const NARROW = { homeSwitch: { from: -2002, to: -2000 }, negativeLimitAt: -6000, indexPitch: 500 };
const NO_GENERAL_COUNTER = { missingExports: ["set_general_counter", "get_general_counter"] };

/** The card takes the call, and does nothing. */
function ignoreStarts(m: Machine) {
  Object.assign(m.card.axes[0].motor, { start: () => undefined });
}

describe("a homing's evidence", () => {
  for (const homeMode of MODES) {
    it(`is missing in mode ${homeMode} when the card does nothing`, async () => {
      for (const [action, start, quirks] of [
        ["home", 0, {}],
        ["search", 0, {}],
        ["search", -2001, {}],
        ["home", 0, NO_GENERAL_COUNTER],
      ] as const) {
        const m = await machine({
          axes: [{ ...AXIS, homeMode }],
          layout: { 0: { ...NARROW, start } },
          quirks,
        });
        ignoreStarts(m);
        await assert.rejects(m.run("home", { axis: ["x"], action }), { code: "POSITION_MISSED" });
        assert.deepEqual([m.status().homed, m.status().state], [false, "error-stop"]);
      }
    });

    it(`needs no scan that sees the switch in mode ${homeMode}`, async () => {
      const m = await machine({ axes: [{ ...AXIS, homeMode }], layout: { 0: NARROW } });
      coarsen(m.clock);
      await m.run("home", { axis: ["x"] });
      assert.equal(m.status().homed, true);
      // From the limit's edge, mode 6 is over within one scan, and ends on the count at which it began.
      if (homeMode === 6) assert.equal((await m.run("home", { axis: ["x"] })).outcome, "done");
    });
  }

  it("is missing when the card ramps down far from the switch, and names no cause", async () => {
    const m = await machine({ axes: [{ ...AXIS, homeMode: 0 }], layout: { 0: NARROW } });
    const homing = m.start("home", { axis: ["x"] });
    await m.pass(20);
    m.library.sd_stop(0, 0, 0.1);
    await assert.rejects(m.settled(homing), { message: /nothing shows that it met its reference/ });
  });

  it("is the switch itself, with a library that has no general counter", async () => {
    const m = await machine({ axes: [{ ...AXIS, homeMode: 0 }], quirks: NO_GENERAL_COUNTER });
    await m.run("home", { axis: ["x"] });
    assert.equal(m.status().homed, true);
  });

  for (const action of ["find-index", "leave-switch"]) {
    it(`is missing in ${action} when the card does nothing`, async () => {
      const m = await machine({ axes: [AXIS], layout: { 0: { ...NARROW, start: -2001 } } });
      ignoreStarts(m);
      await assert.rejects(m.run("home", { axis: ["x"], action }), { code: "POSITION_MISSED" });
    });
  }

  it("gives the general counter back, also after a stop", async () => {
    const m = await machine({ axes: [AXIS], layout: { 0: NARROW } });
    const counter = { axis: ["x"], action: "set-counter", counter: "general" };
    await m.run("axis", { ...counter, value: 30 });
    void m.start("home", { axis: ["x"] });
    await m.pass(100);
    await m.run("stop", { axis: ["x"], mode: "ramp" });
    assert.equal(Math.round(m.status().counters.general * 100), 3000 + m.sim.truePosition(0));
    await m.run("axis", { ...counter, source: "handwheel", value: 7 });
    await m.run("home", { axis: ["x"] });
    m.sim.trip(0, "handwheel", 4);
    assert.equal(m.status().counters.general, 4);
  });
});
