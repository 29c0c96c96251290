import assert from "node:assert/strict";
import { onBackend } from "../support/flow";
import { X } from "../support/machine";
import { blockNodeRed, command, driven, MACHINE, MOVE } from "../support/machine-flow";

/** Long enough for the driver process to answer. If it has not, the stop aborts the command as usual. */
const ANSWER_MS = 300;

onBackend("simulator", "a done that is on its way", (start) => {
  it("leaves as stopped if Node-RED has stopped its axis since", async () => {
    const line = driven("line", "interpolate", [], { axis: "x,y", mode: "relative", target: "[0.1, 0.1]" });
    const nodes = [MACHINE, MOVE, line, driven("stop", "stop", ["axis"])];
    const flow = await start({ card: { timeScale: 100 }, nodes });
    await flow.enable();
    for (const [id, stop, msg, output] of [
      ["move", "stop", { axis: "y" }, 1],
      ["move", "stop", { axis: "0" }, 2],
      ["line", "stop", { axis: "Y" }, 2],
      ["move", "machine", { action: "hold" }, 2],
      ["move", "machine", { action: "stop" }, 2],
    ] as const) {
      const ending = flow.send(id, { axis: "x", position: 1 });
      blockNodeRed(ANSWER_MS);
      await flow.done(stop, msg);
      const { output: actual, msg: out } = await ending;
      assert.deepEqual([actual, out.m114.reason], [output, output === 2 ? "stopped" : undefined]);
    }
    await command(flow, "reset");
    await flow.done("move", { axis: "x", position: 0 });
  });

  it("starts nothing once a deploy has closed its node", async () => {
    const nodes = [
      driven("enable", "axis", [], { axis: "x" }),
      driven("stop", "stop", [], { axis: "y" }),
      driven("status", "status", []),
      driven("input", "gpio", [], { channel: 1 }),
      driven("latch", "latch", [], { axis: "y", action: "capture" }),
    ].map((node) => ({ ...node, wires: [["move"], [], ["move"]] }));
    const flow = await start({ nodes: [...nodes, driven("move", "move", [], { axis: "x", position: 1 })] });
    await flow.online();
    // Node-RED closes the nodes before it reads any answer.
    flow.helper._events.once("flows:stopping", () =>
      nodes.forEach(({ id }) => flow.helper.getNode(id).receive({})),
    );
    const sent = nodes.map(({ id }) => flow.helper.getNode(id));
    await flow.deploy("full");
    await flow.until(async () => (await flow.status()).enabled);
    const outputs = sent.flatMap((node) =>
      node.send
        .getCalls()
        .filter((call) => call.thisValue === node)
        .map(({ args }) => args[0]),
    );
    assert.ok(outputs.length > 0);
    assert.deepEqual(
      outputs.filter(([done, , armed]) => done ?? armed),
      [],
    );
    assert.equal((await flow.status()).command, 0);
  });
});

onBackend("simulator", "an emergency stop during a card's last ramp", (start) => {
  /** From 50 mm/s, this takes 100 s. */
  const GENTLE = { ...X, stopDecel: 0.5 };
  const RUN = driven("run", "velocity", [], { axis: "x", velocity: 50, decel: 0.5 });
  const STOP = driven("stop", "stop", [], { mode: "emergency" });
  const HALT = driven("stop", "machine", [], { action: "stop", mode: "immediate" });

  for (const [what, changes, stop] of [
    ["new settings", { axes: [{ ...GENTLE, speed: 20 }] }, STOP],
    ["another driver process", { nodePath: process.execPath }, HALT],
    ["wrong settings", { watchdog: "never" }, STOP],
  ] as const) {
    it(`gets through after a deploy of ${what}`, async () => {
      const flow = await start({ card: { timeScale: 1, axes: [GENTLE] }, nodes: [RUN, stop] });
      await flow.enable();
      await flow.done("run");
      const driver = flow.helper.getNode("card").deployedCard.state.process;
      await flow.deploy("full", undefined, changes);
      await ("watchdog" in changes ? flow.error("stop") : flow.done("stop"));
      // The process ends only when its axes are at rest.
      await flow.removeAll();
      await flow.until(() => driver.child.exitCode !== null);
    });
  }
});
