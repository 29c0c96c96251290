import assert from "node:assert/strict";
import { withoutRamps } from "../motion/run-watch";
import { onBackend, onBothBackends } from "../support/flow";

const FROM_PAYLOAD = { axis: "x", velocity: "payload", velocityType: "msg" };
const RUN = { id: "run", type: "m114-velocity", ...FROM_PAYLOAD };
const JOG = { id: "jog", type: "m114-jog", ...FROM_PAYLOAD, lease: "60000" };
const STOP = { id: "stop", type: "m114-stop" };

/** The named calls as C got them, without the card's number. */
async function callsOf({ rig }, names: RegExp) {
  const calls = (await rig.calls()).filter(({ name }) => names.test(name));
  return calls.map(({ name, inputs }) => withoutRamps([name, ...inputs.slice(1)]));
}

onBothBackends("velocity and jog nodes", (start) => {
  it("run, change speed, reverse and stop; a deploy ramps down, and a late fault is logged", async () => {
    const run = { ...RUN, accel: "accel", accelType: "msg", decel: "400" };
    const flow = await start({ nodes: [run] });
    await flow.enable();
    for (const payload of ["1", 2, -1]) {
      const msg = await flow.done("run", { payload, accel: 4 });
      assert.deepEqual([msg.payload, (await flow.status()).speed], [payload, Math.abs(payload)]);
    }
    for (const payload of ["", null, "1,5"])
      assert.equal((await flow.error("run", { payload })).code, "INVALID_INPUT");
    // A stop needs no msg.accel.
    await flow.done("run", { payload: 0 });
    assert.equal((await flow.status()).state, "standstill");
    if (flow.rig) {
      // Only the reversal needs a new start.
      const directions = (await callsOf(flow, /v_move/)).map(([, , direction]) => direction);
      assert.deepEqual(directions, [1, 0]);
    }

    await flow.done("run", { payload: 1, accel: 400 });
    await flow.deploy("nodes", [{ ...run, name: "renamed" }]);
    await flow.until(async () => (await flow.status()).state === "standstill");

    await flow.done("run", { payload: 1, accel: 400 });
    await flow.trip(0, "alarm", true);
    await flow.until(() => flow.logOf("card").some((line) => line.startsWith("DRIVE_ALARM: x")));
    const { status } = flow.helper.getNode("run");
    await flow.until(() => status.args.some(([shown]) => shown.text === "x: DRIVE_ALARM"));
  });

  it("jog while held, stay still after a stop, and ramp down when the release is lost", async () => {
    const flow = await start({ nodes: [JOG, { ...JOG, id: "brief", lease: "200" }, STOP] });
    await flow.enable();
    const first = flow.aborted("jog", { payload: 1, press: 1 });
    assert.equal((await flow.done("jog", { payload: 1, press: "1" })).m114.jog, "renewed");
    await flow.until(async () => (await flow.status()).position > 0);
    await flow.done("stop");
    assert.equal((await first).m114.reason, "stopped");
    assert.equal((await flow.aborted("jog", { payload: 1, press: 1 })).m114.jog, "ignored");
    assert.equal((await flow.error("jog", { payload: 1, press: {} })).code, "INVALID_INPUT");

    const second = flow.done("jog", { payload: -1, press: 2 });
    assert.equal((await flow.done("jog", { payload: 0, press: {} })).m114.jog, "released");
    assert.equal((await second).m114.jog, "ended");

    const began = performance.now();
    assert.equal((await flow.aborted("brief", { payload: 1 })).m114.reason, "lease");
    // A lease on the machine's time, which runs ten times as fast, would have lapsed after 20 ms.
    assert.ok(performance.now() - began > 150);
    assert.equal((await flow.status()).state, "standstill");
    await flow.until(() => flow.from("jog", "complete").length === 5);
  });

  it("hand the axis to the card's switches and handwheel, and take it back", async () => {
    const steps = { ...JOG, id: "steps", mode: "switch-steps", step: "1.5" };
    const wheel = { ...JOG, id: "wheel", mode: "handwheel", pulsesPerClick: "10", reversed: "true" };
    const flow = await start({ nodes: [{ ...JOG, mode: "switches" }, steps, wheel] });
    await flow.enable();
    for (const [id, signal, value, arrived] of [
      ["steps", "jog-positive", true, (position) => position === 1.5],
      ["wheel", "handwheel", 5, (position) => position === 1],
      ["jog", "jog-positive", true, (position) => position > 2],
    ] as const) {
      const mode = flow.done(id, { payload: 62.5 });
      await flow.until(async () => (await flow.status()).state === "continuous");
      await flow.trip(0, signal, value);
      await flow.until(async () => arrived((await flow.status()).position));
      await flow.done(id, { payload: 0 });
      assert.equal((await mode).m114.jog, "ended");
    }
    if (!flow.rig) return;
    assert.deepEqual(await callsOf(flow, /^jog_(switch|pulser)/), [
      ["jog_switch_step", 0, 0, 150, 6250],
      ["jog_pulser_step", 0, 1, 10, 6250],
      ["jog_switch_continue", 0, 0, 6250],
    ]);
  });
});

onBackend("simulator", "a velocity of 0", (start) => {
  it("overtakes an earlier message whose values are still being read", async () => {
    const slow = { accel: "$sum([1..500])", accelType: "jsonata" };
    const flow = await start({
      nodes: [
        { ...RUN, ...slow },
        { ...JOG, ...slow },
      ],
    });
    await flow.enable();
    for (const id of ["run", "jog"]) {
      const early = flow.aborted(id, { payload: 10 });
      await flow.done(id, { payload: 0 });
      assert.equal((await early).m114.reason, "stopped");
    }
    const { state, position } = await flow.status();
    assert.deepEqual([state, position], ["standstill", 0]);
  });
});
