import assert from "node:assert/strict";
import { X } from "../support/machine";
import { needsCompiler, startNativeRig, type NativeRig } from "../support/native/rig";
import { NodeRedProcess } from "../support/node-red-process";
import { eventually } from "../support/wait";
import { driversOf } from "./cell";
import { clientOf, httpFlow } from "./http-flow";

const CARD = { id: "card", type: "m114-card", watchdog: 600_000, axes: [{ ...X, stopDecel: 1000 }] };
const NODES = [
  { id: "enable", type: "m114-axis", axis: "x" },
  { id: "run", type: "m114-velocity", axis: "x", velocity: 100, decel: 5 },
];

describe("an axis whose command ramps down gently", function () {
  this.timeout(120_000);
  let rig: NativeRig | undefined;
  let red: NodeRedProcess | undefined;

  before(function () {
    needsCompiler(this);
  });
  after(async () => {
    await red?.stop("SIGKILL");
    await rig?.close();
  });

  it("brakes at its stopDecel when Node-RED exits", async () => {
    rig = await startNativeRig({ cards: [CARD] });
    red = await NodeRedProcess.start({
      flows: httpFlow([{ ...CARD, backend: "library", library: rig.library }], NODES),
    });
    const client = clientOf(red);
    await eventually(async () => (await client.send("enable")).m114, client.log);
    await client.done("run");
    const millimetres = async () => (await rig.card<number>(0, "truePosition", 0)) / X.pulsesPerUnit;
    const before = await millimetres();
    await red.stop();
    await eventually(async () => (await driversOf(rig)).length === 0);
    // v² / 2a is 1,000 mm at the command's 5 mm/s², and 5 mm at stopDecel. The rest is for a slow exit.
    const distance = (await millimetres()) - before;
    assert.ok(distance >= 4 && distance < 900, `${distance} mm`);
    assert.equal(await rig.card(0, "trueSpeed", 0), 0);
  });
});
