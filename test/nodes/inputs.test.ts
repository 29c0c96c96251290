import assert from "node:assert/strict";
import { NODES } from "../../scripts/manifest";
import { onBackend } from "../support/flow";

const MOVE = { id: "move", type: "m114-move", axis: "x" };

onBackend("simulator", "a node's fields", (start) => {
  it("come from a literal, JSON, the message, a context, the environment or an expression", async () => {
    process.env.M114_TEST_POSITION = "6";
    const sources = [
      { position: 1 },
      { position: "2", positionType: "num" },
      { position: "3", positionType: "json" },
      { position: "job.to", positionType: "msg" },
      { position: "to", positionType: "global" },
      { position: "M114_TEST_POSITION", positionType: "env" },
      { position: "job.to + 3", positionType: "jsonata" },
      { position: "to", positionType: "flow" },
    ];
    const flow = await start({
      nodes: sources.map((source, place) => ({ ...MOVE, ...source, id: `m${place}` })),
    });
    flow.helper.getNode("m0").context().global.set("to", 5);
    flow.helper.getNode("m0").context().flow.set("to", 8);
    await flow.enable();
    for (const place of sources.keys()) {
      const { m114 } = await flow.done(`m${place}`, { payload: Date.now(), job: { to: 4 } });
      assert.equal(m114.positions.x, place + 1);
    }
  });

  it("take nothing from a message that the node was not told to take", async () => {
    const flow = await start({ nodes: [{ ...MOVE, position: "2" }] });
    await flow.enable();
    const { m114 } = await flow.done("move", {
      payload: 9,
      position: 9,
      axis: "y",
      speed: 1e9,
      mode: "relative",
    });
    assert.deepEqual(m114.positions, { x: 2 });
  });

  for (const [what, fields, code, words] of [
    ["a blank number", { position: "", positionType: "num" }, "INVALID_INPUT", /position is empty/],
    ["broken JSON", { position: "{", positionType: "json" }, "INVALID_INPUT", /could not be read/],
    [
      "a broken expression",
      { position: "1 +", positionType: "jsonata" },
      "INVALID_INPUT",
      /could not be read/,
    ],
    ["a failing expression", { position: "$error('no')", positionType: "jsonata" }, "INVALID_INPUT", /no\./],
    ["a broken property", { position: "a[", positionType: "msg" }, "INVALID_INPUT", /could not be read/],
    ["a timestamp", { position: "", positionType: "date" }, "INVALID_INPUT", /"date" is no type/],
    ["an unknown axis", { position: 1, axis: "w" }, "INVALID_INPUT", /no axis "w".*x \(0\), y \(1\)/],
    ["a speed of 0", { position: 1, speed: 0 }, "OUT_OF_RANGE", /speed cannot be 0/],
    ["a speed above the top", { position: 1, speed: 201 }, "OUT_OF_RANGE", /201 mm\/s is above/],
    ["a target beyond the counter", { position: 2e6 }, "OUT_OF_RANGE", /beyond the card's counter/],
  ]) {
    it(`refuse ${what}`, async () => {
      const flow = await start({ nodes: [{ ...MOVE, ...fields }] });
      await flow.enable();
      const error = await flow.error("move");
      assert.equal(error.code, code);
      assert.match(error.message, words);
      assert.equal((await flow.status()).state, "standstill");
    });
  }

  it("keep the order of messages whose values take different times", async () => {
    const position = "$sum([1..payload].(1)) / payload * to";
    const flow = await start({ nodes: [{ ...MOVE, position, positionType: "jsonata" }] });
    await flow.enable();
    await Promise.all([2000, 1, 500].map((payload, place) => flow.done("move", { payload, to: place + 1 })));
    assert.deepEqual(
      flow.from("move").map(({ m114 }) => m114.positions.x),
      [1, 2, 3],
    );
  });

  it("do not let a move that is still being evaluated run after a later stop", async () => {
    const nodes = [
      { ...MOVE, position: "1 + 1", positionType: "jsonata" },
      { id: "stop", type: "m114-stop" },
    ];
    const flow = await start({ nodes });
    await flow.enable();
    const [moved] = await Promise.all([flow.aborted("move"), flow.done("stop")]);
    assert.deepEqual([moved.m114.reason, (await flow.status()).command], ["stopped", 0]);
  });

  it("may all be missing, with the card: Catch is told", async () => {
    const nodes = NODES.filter(({ type }) => type !== "m114-card").map(({ type }) => ({
      id: type,
      type,
      card: "",
    }));
    const flow = await start({ nodes });
    for (const { id } of nodes) {
      flow.helper.getNode(id).receive({});
      const [{ error }] = await flow.until(() => flow.from(id, "error").length > 0 && flow.from(id, "error"));
      assert.equal(error.code, "CARD_OFFLINE");
      assert.match(error.message, /has no card/);
    }
  });

  it("name what a status does hold, for a property that it does not", async () => {
    const status = { id: "status", type: "m114-status", property: "payload", propertyType: "msg" };
    const flow = await start({ nodes: [status] });
    assert.equal((await flow.done("status", { payload: "signals.SERVOON" })).payload, false);
    assert.match(
      (await flow.error("status", { payload: "signals.hom" })).message,
      /"hom", choose one of ready, /,
    );
    assert.equal((await flow.error("status", { payload: "constructor" })).code, "INVALID_INPUT");
  });
});
