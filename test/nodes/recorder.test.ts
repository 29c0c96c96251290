import assert from "node:assert/strict";
import { onBackend, onBothBackends } from "../support/flow";

const MOVE = { id: "move", type: "m114-move", axis: "x", position: "payload", positionType: "msg" };
const RECORDER = { id: "recorder", type: "m114-status", report: "recorder" };
const HINT = /m114-status node whose Report is "recorder"/;

/** Whether these stand in the record in this order, with anything between them. */
function assertStory(entries, story: string[]) {
  const lines = entries.map(({ kind, name }) => `${kind} ${name}`);
  let place = -1;
  for (const line of story) {
    place = lines.indexOf(line, place + 1);
    assert.ok(place >= 0, `no "${line}" in its place in ${lines.slice(-40)}`);
  }
}

onBothBackends("the flight record", (start) => {
  it("tells what led to a fault, and outlasts the driver process", async () => {
    const flow = await start({ nodes: [MOVE, RECORDER] });
    await flow.enable();
    await flow.done("move", { payload: 12.5 });
    await flow.trip(0, "alarm", true);
    await flow.until(() => flow.logOf("card").some((line) => /DRIVE_ALARM/.test(line) && HINT.test(line)));
    const { entries, losses } = (await flow.done("recorder")).payload;
    const story = [
      "call open",
      "event online",
      "command move",
      "call start_tr_move",
      "outcome move",
      "call get_io_status",
      "fault DRIVE_ALARM",
    ];
    assertStory(entries, story);
    const named = (kind, name) => entries.find((entry) => entry.kind === kind && entry.name === name);
    assert.deepEqual(
      [named("command", "move").node, named("command", "move").request.position],
      ["move", 12.5],
    );
    assert.deepEqual(named("call", "start_tr_move").inputs.slice(0, 3), [0, 0, 1250]);
    assert.equal(named("outcome", "move").result.positions.x, 12.5);
    assert.deepEqual(losses, []);

    const { process: driver } = flow.helper.getNode("card").deployedCard.state;
    await flow.until(() => driver.record.items().some(({ kind }) => kind === "fault"));
    process.kill(flow.driverPid(), "SIGKILL");
    await flow.until(() =>
      flow.logOf("card").some((line) => /driver process ended/.test(line) && HINT.test(line)),
    );
    await flow.online();
    await flow.deploy("full");
    const after = (await flow.done("recorder")).payload;
    assertStory(after.losses[0].entries, story);
    assert.ok(!after.entries.some(({ name }) => name === "move"));
  });
});

onBackend("simulator", "the flight record", (start) => {
  it("has the events that nodes were told, and no key", async () => {
    const integratorKey = "9182736455463728";
    const flow = await start({
      nodes: [
        RECORDER,
        { id: "events", type: "m114-interrupt", axis: "x", events: ["home-switch"] },
        { id: "make", type: "m114-license", action: "generate" },
        { id: "check", type: "m114-license", action: "check", key: "payload", keyType: "msg" },
      ],
      credentials: { make: { integratorKey }, check: { integratorKey } },
    });
    const { payload: key } = await flow.done("make");
    assert.equal((await flow.done("check", { payload: key })).payload, true);
    const [digits, bytes] = [[...integratorKey].map(Number), [...Buffer.from(key, "hex")]];
    await assert.rejects(flow.ask("call", { function: "_m114_check_aes_key", args: [digits, bytes] }), {
      code: "NOT_SUPPORTED",
    });
    await flow.trip(0, "home", true);
    await flow.until(() => flow.from("events").length > 0);
    const { entries } = (await flow.done("recorder")).payload;
    assertStory(entries, ["outcome license", "outcome license", "outcome call", "event watchEvents"]);
    assert.equal(entries.findLast(({ name }) => name === "watchEvents").detail.event, "home-switch");
    for (const secret of [integratorKey, key, digits.join(), bytes.join()])
      assert.ok(!JSON.stringify(entries).includes(secret));
  });
});

onBackend("library", "the flight record", (start) => {
  it("names the command that crashed the library, and the read that lost the card", async () => {
    const flow = await start({ nodes: [MOVE, RECORDER] });
    await flow.enable();
    await flow.rig.misbehave({ name: "start_tr_move", crash: true, times: 1 });
    await flow.error("move", { payload: 7 });
    await flow.online();
    await flow.rig.misbehave({ name: "motion_done", error: -14805 });
    await flow.until(() => flow.helper.getNode("card").deployedCard.state.is === "offline");
    const {
      entries,
      losses: [crash, loss],
    } = (await flow.done("recorder")).payload;
    const { kind, name, request } = crash.entries.at(-1);
    assert.deepEqual([kind, name, request.position], ["unanswered", "move", 7]);
    assert.equal(loss.error.code, "LIBRARY_ERROR");
    assertStory(loss.entries, ["event online", "call motion_done", "call sd_stop", "event offline"]);
    for (const record of [entries, loss.entries])
      assert.ok(record.some(({ name, error }) => name === "motion_done" && error?.code === -14805));
  });
});
