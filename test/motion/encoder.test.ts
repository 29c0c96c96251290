import assert from "node:assert/strict";
import { machine, X, Y, type Machine } from "../support/machine";

const act = (m: Machine, action: string, value?: number) => m.run("axis", { axis: ["x"], action, value });
const moveTo = (m: Machine, position: number) => m.run("move", { axis: "x", position });

/** `at` is the true position in mm, from the homing's reference. */
async function homed(axis: object = {}, layout: object = {}) {
  const m = await machine({
    axes: [{ ...X, requireHoming: true, ...axis }, Y],
    layout: { 0: layout },
    card: { allowRawCalls: true },
  });
  await m.run("home", { axis: ["x"] });
  await m.pass(500);
  const zero = m.sim.truePosition(0) - Math.round(m.status().position * 100);
  return { ...m, at: () => (m.sim.truePosition(0) - zero) / 100 };
}

/** Runs for half a second with the encoder unplugged, and then does `end`. */
async function runBlind(m: Machine, end: () => unknown) {
  await m.run("velocity", { axis: "x", velocity: 50 });
  m.sim.trip(0, "encoder-failure", true);
  await m.pass(500);
  await end();
  m.sim.trip(0, "encoder-failure", false);
}

const stop = (m: Machine, mode = "ramp") => m.run("stop", { axis: ["x"], mode });

async function tripAndReset(m: Machine, signal) {
  m.sim.trip(0, signal, true);
  await m.pass(400);
  m.sim.trip(0, signal, false);
  await act(m, "reset");
}

const WAYS: Record<string, (m: Machine) => Promise<unknown>> = {
  async "a reset after a move"(m) {
    m.sim.trip(0, "encoder-failure", true);
    await assert.rejects(moveTo(m, 200), { code: "POSITION_MISSED" });
    m.sim.trip(0, "encoder-failure", false);
    await act(m, "reset");
  },
  "an immediate stop": (m) => runBlind(m, () => stop(m, "immediate")),
  "a drive alarm": (m) => runBlind(m, () => tripAndReset(m, "alarm")),
  "the emergency input": (m) => runBlind(m, () => tripAndReset(m, "emergency")),
  "an end limit": (m) => runBlind(m, () => tripAndReset(m, "positive-limit")),
  async "a disable"(m) {
    await runBlind(m, () => stop(m));
    await act(m, "disable");
    await act(m, "enable");
  },
  async "a raw servo off"(m) {
    await runBlind(m, () => stop(m));
    for (const on of [0, 1]) await m.run("call", { function: "_m114_set_servo", args: [0, on] });
  },
};

describe("a failed encoder", () => {
  for (const requireHoming of [true, false]) {
    for (const [way, fail] of Object.entries(WAYS)) {
      it(`is not believed after ${way}, with requireHoming ${requireHoming}`, async () => {
        const m = await homed({ requireHoming });
        await fail(m);
        assert.equal(m.status().homed, false);
        await assert.rejects(moveTo(m, 50), { code: "NOT_HOMED" });
        await m.run("move", { axis: "x", mode: "relative", position: -1 });
        await m.run("home", { axis: ["x"] });
        await moveTo(m, 50);
        assert.equal(m.at(), 50);
      });
    }
  }

  it("is not believed after a following error", async () => {
    const m = await homed({ requireHoming: false, followingErrorLimit: 0.5 });
    await runBlind(m, () => assert.equal(m.status().fault.code, "FOLLOWING_ERROR"));
    await act(m, "reset");
    await assert.rejects(moveTo(m, 50), { code: "NOT_HOMED" });
  });

  it("costs the homing when it has only lost some counts", async () => {
    const m = await homed();
    m.sim.trip(0, "lost-steps", 50);
    await assert.rejects(moveTo(m, 20), { code: "POSITION_MISSED" });
    assert.equal(m.status().homed, false);
  });

  it("starts no move that counts from the encoder", async () => {
    const m = await homed({ absoluteReference: "feedback" });
    await runBlind(m, () => stop(m));
    const before = m.at();
    await assert.rejects(moveTo(m, 50), { code: "POSITION_MISSED", message: /encoder stood still/ });
    assert.deepEqual([m.at(), m.status().homed], [before, false]);
  });

  it("gives no new zero to the soft limits, and the new position ends the refusal", async () => {
    const m = await homed({ requireHoming: false });
    await runBlind(m, () => stop(m));
    await act(m, "set-position", m.at());
    assert.equal(m.status().homed, false);
    await moveTo(m, 50);
    assert.equal(m.at(), 50);
  });

  it("fails a homing whose overshoot it did not count", async () => {
    const m = await machine({ axes: [{ ...X, homeMode: 0 }] });
    m.sim.trip(0, "encoder-failure", true);
    await assert.rejects(m.run("home", { axis: ["x"] }), { message: /encoder stood still/ });
    assert.equal(m.status().homed, false);
  });

  it("does not guide the way back in a hold", async () => {
    const m = await machine();
    await m.run("machine", { action: "start" });
    await m.run("machine", { action: "hold" });
    await m.run("jog", { axis: "x", mode: "hold", velocity: 10, lease: 500 });
    m.sim.trip(0, "encoder-failure", true);
    await m.run("jog", { axis: "x", mode: "hold", velocity: 10, lease: 500, press: "second" });
    m.sim.trip(0, "encoder-failure", false);
    const before = m.sim.truePosition(0);
    await assert.rejects(m.run("machine", { action: "return" }), { code: "NOT_HOMED" });
    assert.equal(m.sim.truePosition(0), before);
  });

  for (const [operation, request] of [
    ["move", { axis: "x", mode: "relative", position: 100 }],
    ["interpolate", { axis: ["x", "y"], shape: "line", mode: "relative", target: [100, 0] }],
  ] as const) {
    it(`keeps a held ${operation} from going on`, async () => {
      const m = await machine();
      const { cycle } = await m.run("machine", { action: "start" });
      m.sim.trip(0, "encoder-failure", true);
      void m.start(operation, request, { cycle });
      await m.until(() => m.status().fault);
      await m.pass(100);
      m.sim.trip(0, "encoder-failure", false);
      for (const action of ["reset", "resume"]) await m.run("machine", { action }).catch(() => undefined);
      await m.pass(1000);
      assert.equal(m.sim.truePosition(0), 10_000);
    });
  }
});

describe("a sound encoder", () => {
  for (const servoLag of [0, 40]) {
    for (const signal of ["alarm", "emergency", "positive-limit"]) {
      it(`keeps the homing through ${signal}, on a servo that lags by ${servoLag} ms`, async () => {
        const m = await homed({ alarmStop: "ramp" }, { servoLag });
        await m.run("velocity", { axis: "x", velocity: 100 });
        await tripAndReset(m, signal);
        assert.equal(m.status().homed, true);
        await moveTo(m, 50);
        await m.pass(500);
        assert.ok(Math.abs(m.at() - 50) <= 0.03, String(m.at()));
      });
    }
  }

  it("keeps the homing when the disabled axis is pushed by hand", async () => {
    const m = await homed();
    await act(m, "disable");
    m.sim.trip(0, "lost-steps", -700);
    await act(m, "enable");
    await moveTo(m, 50);
    assert.deepEqual([m.status().homed, m.at()], [true, 50]);
  });

  it("is read at a reset only when the axis has stopped coasting", async () => {
    const m = await homed();
    for (const on of [true, false]) {
      m.sim.trip(0, "emergency", on);
      await m.pass(30);
    }
    const restsAt = m.clock.now() + 200;
    const reset = m.start("axis", { axis: ["x"], action: "reset" });
    await m.until(
      () => m.clock.now() >= restsAt,
      () => m.sim.trip(0, "lost-steps", -2),
    );
    await m.settled(reset);
    assert.deepEqual([m.status().command, m.at()], [4, 4]);
  });

  it("is read only when the servo has come to rest", async () => {
    const m = await homed({}, { servoLag: 40 });
    await m.run("velocity", { axis: "x", velocity: 100 });
    await stop(m, "immediate");
    await m.pass(500);
    assert.ok(Math.abs(m.status().command - m.at()) <= 0.05, `${m.status().command} at ${m.at()}`);
  });
});
