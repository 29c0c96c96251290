import assert from "node:assert/strict";
import { RAW_FUNCTIONS } from "../../lib/contract/raw-functions";
import { describeOnBothBuilds, machine, X, Y, Z } from "../support/machine";

const RAMPS = [0, 5000, 0.1, 0.1];

async function bench(options = {}) {
  const m = await machine({ card: { allowRawCalls: true }, ...options });
  const call = (name: string, ...args: unknown[]) => m.run("call", { function: name, args });
  return {
    ...m,
    call,
    atRest: (axis = "x") => m.until(() => ["standstill", "error-stop"].includes(m.status(axis).state)),
  };
}

describeOnBothBuilds("a raw call", () => {
  it("reads without permission, and changes nothing without it", async () => {
    const m = await bench({ card: { cardNo: 4 } });
    await m.run("move", { axis: "y", position: 1.5 });
    assert.deepEqual(await m.call("_m114_get_position", 1), { value: 150 });
    assert.deepEqual(await m.call(" Motion_Done ", 3), { value: 0 });
    m.calls.length = 0;
    for (const { symbol } of RAW_FUNCTIONS.filter(({ changes, barred }) => changes && !barred))
      await assert.rejects(m.call(symbol), { code: "NOT_SUPPORTED", message: /allowRawCalls/ });
    assert.deepEqual(m.calls, []);
  });

  it("refuses the card's own functions, keys, unknown names and wrong arguments", async () => {
    const m = await bench();
    for (const name of [
      "open",
      "close",
      "initial",
      "int_wait",
      "_mnet_close",
      "gen_aes_key",
      "check_aes_key",
    ])
      await assert.rejects(m.call(name), { code: "NOT_SUPPORTED" });
    for (const name of ["constructor", "has", "_m114_nothing"])
      await assert.rejects(m.call(name), /There is no function/);
    await assert.rejects(m.call("set_servo", 65_537, 1), /axis must be from 0 to 7/);
    await assert.rejects(m.call("set_position", 0, 1.5), /whole number/);
    await assert.rejects(m.call("set_position", 0), /takes 2 inputs/);
    assert.deepEqual(m.calls, []);
  });

  // The machine is the judge of which axes a function moves, so a function that we overlook fails here.
  const VALUES = {
    axes: [1, 2, 3],
    axis: 1,
    leading_axes: 1,
    dir: 1,
    str_vel: 100,
    max_vel: 5000,
    tacc: 0.03,
    tdec: 0.03,
    step: 10,
  };
  const argsOf = ({ inputs }) =>
    inputs.map(({ name, length, min }) => {
      if (name in VALUES) return length ? VALUES[name].slice(0, length) : VALUES[name];
      return /^(offset_)?e.$/.test(name) ? 0 : min < 0 ? 700 : min;
    });
  const MOVERS = RAW_FUNCTIONS.filter(({ inputs }) => inputs.some(({ name }) => name === "tacc"));

  it("gives a state to every axis that any function moves, and a stop reaches them all", async () => {
    const axes = [..."abcdefgh"].map((name, index) => ({ ...X, name, index }));
    const m = await bench({ axes, card: { allowRawCalls: true, model: "PCE-M118GL" } });
    assert.equal(MOVERS.length, 77);
    for (const raw of MOVERS) {
      await m.run("axis", { axis: ["all"], action: "set-position", value: 0 });
      m.sim.trip(1, "home", raw.name === "escape_home");
      m.calls.length = 0;
      await m.call(raw.symbol, ...argsOf(raw));
      assert.deepEqual(m.calls.at(-1), [raw.name, 0, ...argsOf(raw)]);
      const busy = () =>
        axes.filter(({ index }) => m.library.motion_done(0, index) !== 0).map(({ name }) => name);
      const active = axes.filter(({ name }) => m.status(name).state !== "standstill").map(({ name }) => name);
      assert.ok(active.length > 0, raw.name);
      assert.deepEqual(active, busy(), raw.name);
      await m.pass(3);
      await m.run("stop", { axis: [active.at(-1)], mode: "ramp" });
      assert.deepEqual(busy(), [], raw.name);
    }
  });

  it("moves no axis that the card does not list", async () => {
    const m = await bench({ axes: [X] });
    for (const raw of MOVERS) await assert.rejects(m.call(raw.symbol, ...argsOf(raw)), /does not list axis/);
    await assert.rejects(m.call("v_change", 1, 100, 1), /does not list axis 1/);
    assert.deepEqual(m.calls, []);
  });

  it("holds the axis until its move has ended, and other commands go on from there", async () => {
    const m = await bench();
    await m.call("start_tr_move", 0, 1000, ...RAMPS);
    assert.equal(m.status().state, "discrete");
    const next = m.start("move", { axis: "x", mode: "relative", position: 1 });
    await assert.rejects(m.call("start_tr_move_xy", 1, 1, ...RAMPS), { code: "BUSY" });
    await assert.rejects(m.call("set_command", 0, 5), { code: "BUSY" });
    assert.deepEqual((await m.settled(next)).positions, { x: 11 });
  });

  it("can fill the card's move queue", async () => {
    const m = await bench();
    for (let move = 0; move < 3; move++) await m.call("start_tr_move_xy", 300, 400, ...RAMPS);
    // The library would take a fourth, and lose it.
    await assert.rejects(m.call("start_tr_move_xy", 300, 400, ...RAMPS), { code: "QUEUE_FULL" });
    assert.equal(m.status("y").state, "synchronized");
    await m.atRest();
    assert.deepEqual([m.status().position, m.status("y").position], [9, 12]);
  });

  it("is refused a second line on a chip that runs one", async () => {
    const m = await bench({ axes: [X, Y, Z, { ...X, index: 3, name: "u" }] });
    await m.call("start_tr_move_xy", 3000, 4000, ...RAMPS);
    await assert.rejects(m.call("start_tr_move_zu", 300, 400, ...RAMPS), { code: "BUSY" });
  });

  it("changes a target by the counters, after a stop has left the library's own target behind", async () => {
    const m = await bench();
    await m.run("velocity", { axis: "x", velocity: 50 });
    await m.run("velocity", { axis: "x", velocity: 0 });
    await m.call("start_ta_move", 0, 8000, 200, 5000, 0.1, 0.1);
    await m.call("p_change", 0, 9000);
    await m.atRest();
    assert.equal(m.sim.truePosition(0), 9000);
  });

  it("runs in its own speed range, not in the one that our last move fixed", async () => {
    const m = await bench();
    await m.run("move", { axis: "x", position: 0.1, speed: 1 });
    await m.call("start_tr_move", 0, 90_000, 200, 18_000, 0.1, 0.1);
    await m.pass(200);
    assert.equal(m.sim.trueSpeed(0), 18_000);
  });

  for (const [title, end] of Object.entries({
    "the watchdog": (m) => m.card.makeSafe("stopped"),
    "a deploy": (m) => m.deploy(),
    "a raw servo off": (m) => m.start("call", { function: "set_servo", args: [0, 0] }),
  })) {
    it(`is ramped down by ${title}`, async () => {
      const m = await bench();
      await m.call("tv_move", 0, 1, 0, 5000, 0);
      await m.pass(100);
      assert.equal(m.status().state, "continuous");
      end(m);
      await m.pass(150);
      // 5 mm at speed, and 2.5 mm on the axis's own ramp.
      assert.ok(Math.abs(m.sim.truePosition(0) - 750) <= 6);
      assert.deepEqual([m.sim.trueSpeed(0), m.sim.abruptStops], [0, 0]);
    });
  }

  it("does not move, or speed up, after a stop that came after its message", async () => {
    const m = await bench();
    await m.call("tv_move", 0, 1, 0, 5000, 0.1);
    await m.pass(200);
    const ticket = m.takeTicket();
    const stopped = m.start("stop", { axis: ["x"], mode: "ramp" });
    assert.equal((await m.call("v_change", 0, 9000, 0.1)).outcome, "aborted");
    await m.settled(stopped);
    m.calls.length = 0;
    for (const [name, ...args] of [
      ["start_tr_move_xy", 5, 5, ...RAMPS],
      ["p_change", 0, 5],
      ["set_servo", 0, 1],
    ])
      assert.equal((await m.run("call", { function: name, args }, { ticket })).reason, "stopped");
    assert.deepEqual(m.calls, []);
  });

  it("aborts another node's moves by a raw stop, on the ramp that it names", async () => {
    const m = await bench();
    const moves = [100, 0].map((position) => m.start("move", { axis: "x", position }));
    await m.pass(200);
    await m.call("sd_stop", 0, 0.4);
    assert.deepEqual(
      (await m.settled(Promise.all(moves))).map(({ reason }) => reason),
      ["stopped", "stopped"],
    );
    assert.deepEqual(m.callsOf(/_stop/), [["sd_stop", 0, 0, 0.4]]);
  });

  it("faults the axis on a limit, and moves it no more until a reset", async () => {
    const m = await bench({ layout: { 0: { positiveLimitAt: 300 } } });
    await m.call("start_ta_move", 0, 1000, ...RAMPS);
    await m.atRest();
    await m.pass(100);
    assert.equal(m.status().fault.code, "END_LIMIT");
    await assert.rejects(m.call("start_ta_move", 0, 0, ...RAMPS), { code: "AXIS_FAULT" });
  });

  for (const name of ["check_error", "get_int_status"]) {
    it(`hides no stop cause by ${name}`, async () => {
      const m = await bench();
      const move = m.start("move", { axis: "x", position: 100 });
      await m.pass(200);
      // Too short for the scan: only the error word knows of it.
      for (const on of [true, false]) m.sim.trip(0, "positive-limit", on);
      const { value } = await m.start("call", { function: name, args: [0] });
      assert.equal(value.error_int ?? value, 1 << 5);
      await assert.rejects(m.settled(move), { code: "END_LIMIT" });
    });
  }

  it("keeps the servo's state, the counters and the homing in step", async () => {
    const m = await bench({ enabled: false });
    await m.call("set_servo", 0, 1);
    assert.equal(m.status().state, "standstill");
    await m.call("set_position", 0, 500);
    assert.deepEqual((await m.run("move", { axis: "x", mode: "relative", position: 1 })).positions, { x: 6 });
    await m.call("set_general_counter", 0, 2, 40);
    assert.equal(m.status().counters.general, 40);
    await m.run("home", { axis: ["x"] });
    await m.run("move", { axis: "x", position: 3 });
    await m.call("home_move", 0, 0, 200, 2000, 0.05);
    assert.equal(m.status().state, "homing");
    await m.atRest();
    assert.deepEqual([m.status().state, m.status().homed], ["standstill", false]);
    await m.call("set_servo", 0, 0);
    assert.deepEqual([m.status().state, m.status().signals.servoOn], ["disabled", false]);
  });

  it("has its triggers and slave outputs made safe", async () => {
    const m = await bench({ axes: [X, Y, Z] });
    await m.run("scanRings", {});
    await m.call("set_auto_compare_function", 0, 1, 10, 10, 5);
    await m.call("start_auto_compare", 0, 1);
    await m.call("enable_trigger_comparator", 2, 0, 1, 10);
    await m.call("set_general_comparator", 1, 0, 1, 1, 10);
    await m.call("_mnet_io_output", 0, 2, 0, 255);
    await m.call("_mnet_bit_io_output", 0, 2, 1, 3, 1);
    assert.deepEqual(m.sim.slavePorts(2), [255, 8, 0, 0]);
    await m.settled(m.card.makeSafe("stopped"));
    for (const axis of ["x", "y", "z"]) await m.run("move", { axis, position: 1 });
    assert.deepEqual([m.sim.takeTriggers().length, m.sim.slavePorts(2)], [0, [0, 0, 0, 0]]);
  });
});
