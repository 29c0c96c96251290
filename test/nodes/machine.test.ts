import assert from "node:assert/strict";
import { onBackend } from "../support/flow";

const NODES = [
  { id: "machine", type: "m114-machine", action: "action", actionType: "msg" },
  { id: "watch", type: "m114-machine", action: "watch" },
  { id: "zero", type: "m114-axis", axis: "all", action: "set-position", value: 0 },
  { id: "move", type: "m114-move", axis: "x", position: "payload", positionType: "msg" },
];

onBackend("simulator", "m114-machine", (start) => {
  it("runs one cycle at a time", async () => {
    const flow = await start({ nodes: NODES });
    await flow.enable();
    await flow.done("zero");
    const { m114Cycle } = await flow.done("machine", { action: "start" });
    assert.equal((await flow.error("machine", { action: "start" })).code, "BUSY");
    assert.equal((await flow.error("move", { payload: 1 })).code, "BUSY");
    await flow.done("move", { payload: 1, m114Cycle });
    assert.ok(!("m114Cycle" in (await flow.done("machine", { action: "finish", m114Cycle }))));
    assert.deepEqual(
      flow.from("watch").map(({ payload }) => payload.state),
      ["idle", "execute", "idle"],
    );
  });
});
