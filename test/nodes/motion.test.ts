import assert from "node:assert/strict";
import { assertSlope } from "../motion/run-watch";
import { onBackend, onBothBackends } from "../support/flow";
import { X, Y } from "../support/machine";

const ENABLE = { id: "enable", type: "m114-axis", axis: "all", action: "enable" };
const RESET = { id: "reset", type: "m114-axis", axis: "x", action: "reset" };
const HOME = { id: "home", type: "m114-home", axis: "x" };
const MOVE = { id: "move", type: "m114-move", axis: "x", position: "payload", positionType: "msg" };
const CRAWL = { ...MOVE, id: "crawl", speed: "1" };
const STOP = { id: "stop", type: "m114-stop" };
const STATUS = { id: "status", type: "m114-status" };

onBothBackends("a flow that moves an axis", (start) => {
  it("enables, homes, moves and reads it, from the moment of the deploy", async () => {
    const card = { axes: [{ ...X, requireHoming: true, min: -5, max: 300 }] };
    const flow = await start({ card, nodes: [ENABLE, HOME, MOVE, STATUS] });
    assert.equal((await flow.error("move", { payload: 1 })).code, "NOT_ENABLED");
    await flow.done("enable");
    assert.equal((await flow.error("move", { payload: 1 })).code, "NOT_HOMED");
    await flow.done("home");
    const moved = await flow.done("move", { payload: 12.5, job: { id: 7 } });
    assert.deepEqual(
      [moved.payload, moved.job, moved.m114.outcome, moved.m114.positions],
      [12.5, { id: 7 }, "done", { x: 12.5 }],
    );
    const { x } = (await flow.done("status")).payload;
    assert.deepEqual([x.position, x.state, x.homed, x.signals.servoOn], [12.5, "standstill", true, true]);
  });

  it("sends a stopped move to output 2 alone, and completes both nodes", async () => {
    const flow = await start({ nodes: [CRAWL, STOP] });
    await flow.enable();
    const move = flow.aborted("crawl", { payload: 1000 });
    await flow.until(async () => (await flow.status()).position > 0);
    await flow.done("stop");
    assert.equal((await move).m114.reason, "stopped");
    await flow.until(
      () => flow.from("crawl", "complete").length === 1 && flow.from("stop", "complete").length === 1,
    );
    assert.deepEqual(flow.from("crawl", 1), []);
    assert.equal((await flow.status()).state, "standstill");
  });

  it("answers four queued moves, whose second hits a limit, with done, error and two aborts", async () => {
    const other = { ...MOVE, id: "other", axis: "y" };
    const flow = await start({ nodes: [MOVE, CRAWL, other, RESET] });
    await flow.enable();
    const first = flow.done("move", { payload: 1 });
    const second = flow.error("crawl", { payload: 1000 });
    const rest = [3, 4].map((payload) => flow.aborted("move", { payload }));
    await first;
    await flow.until(async () => {
      const { command, queued } = await flow.status();
      return command > 1 && queued === 2;
    });
    await flow.trip(0, "positive-limit", true);
    assert.equal((await second).code, "END_LIMIT");
    for (const aborted of rest) assert.equal((await aborted).m114.reason, "fault");
    await flow.done("other", { payload: 5 });
    assert.equal((await flow.error("move", { payload: 0 })).code, "AXIS_FAULT");
    await flow.done("reset");
    await flow.done("move", { payload: 0 });
  });

  it("takes numbers that come as strings, and refuses what only looks like one", async () => {
    const flow = await start({ nodes: [MOVE] });
    await flow.enable();
    for (const payload of ["12.5", " 12.5 "]) {
      assert.equal((await flow.done("move", { payload })).m114.positions.x, 12.5);
    }
    flow.rig?.clearCalls();
    for (const payload of ["", null, "1,5", true, NaN, Infinity, undefined, "0x10", [1], {}, "12 mm"]) {
      const { code, message } = await flow.error("move", { payload });
      assert.equal(code, "INVALID_INPUT");
      assert.match(message, /x: position \(from msg\.payload\)/);
    }
    const { position, state } = await flow.status();
    assert.deepEqual([position, state], [12.5, "standstill"]);
    assert.deepEqual((await flow.rig?.calls()) ?? [], []);
  });

  it("finishes split, move and join", async () => {
    const nodes = [
      { id: "split", type: "split", arraySplt: 1, wires: [["move"]] },
      { ...MOVE, wires: [["join"]] },
      { id: "join", type: "join", mode: "auto" },
    ];
    const flow = await start({ nodes, core: ["sequence/17-split"] });
    await flow.enable();
    void flow.send("split", { payload: [3, 1, 2] });
    assert.deepEqual((await flow.until(() => flow.from("join")[0])).payload, [3, 1, 2]);
    assert.equal((await flow.status()).position, 2);
  });

  it("reports a status at intervals, one value for each axis", async () => {
    const flow = await start({ nodes: [{ ...STATUS, interval: "10", property: "Position" }, MOVE] });
    await flow.enable();
    await flow.done("move", { payload: 2 });
    await flow.until(() => flow.from("status").some(({ topic, payload }) => topic === "x" && payload === 2));
    assert.deepEqual(
      flow
        .from("status")
        .slice(0, 2)
        .map(({ topic }) => topic),
      ["x", "y"],
    );
  });
});

onBackend("library", "a move", (start) => {
  it("reaches the library in pulses and seconds", async () => {
    const card = { cardNo: 2, axes: [{ ...Y, pulsesPerUnit: 625, startSpeed: 10 }] };
    const flow = await start({
      card,
      nodes: [{ ...MOVE, axis: "Y ", speed: "60", accel: "200", decel: "100" }],
    });
    await flow.enable();
    await flow.done("move", { payload: 40 });
    const starts = (await flow.rig.calls()).filter(({ name }) => name.startsWith("start_"));
    const [{ name, inputs }, ...others] = starts;
    assert.deepEqual(
      [name, inputs.slice(0, -2), others],
      ["start_tr_move", [2, 1, 25_000, 6250, 37_500], []],
    );
    assertSlope(50 / inputs.at(-2), 200);
    assertSlope(50 / inputs.at(-1), 100);
  });

  it("takes each of TPM's error codes to Catch, with its name and the message", async () => {
    const flow = await start({ nodes: [MOVE] });
    await flow.enable();
    const names = new Set();
    for (let code = -14801; code >= -14836; code--) {
      await flow.rig.misbehave({ name: "start_tr_move", error: code, times: 1 });
      const { msg } = await flow.send("move", { payload: 1, mark: code });
      assert.deepEqual([msg.error.code, msg.error.cause.code, msg.mark], ["LIBRARY_ERROR", code, code]);
      assert.match(msg.error.message, /x: .*\.$/);
      names.add(msg.error.cause.name);
    }
    assert.equal(names.size, 36);
    assert.ok(names.has("AxisNotStoppedYet"));
    await flow.done("move", { payload: 1 });
  });

  it("cannot be simulated on", async () => {
    const flow = await start({ nodes: [{ id: "trip", type: "m114-simulate", axis: "x", signal: "alarm" }] });
    assert.equal((await flow.error("trip")).code, "NOT_SUPPORTED");
  });
});
