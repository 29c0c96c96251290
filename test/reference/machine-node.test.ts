// A cycle through the real nodes and the driver process, in real time. cycles.test.ts has every motion and moment.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { NodeRedProcess } from "../support/node-red-process";
import { assertNoFaster, assertOnPath } from "./judge";
import { poll, Rig } from "./rig";
import { Drawing } from "./shapes";

const XYZ = ["x", "y", "z"];
const AXIS = { unit: "mm", pulsesPerUnit: 1000, speed: 100, maxSpeed: 200, accel: 500, stopDecel: 1200 };
const AXES = XYZ.map((name, index) => ({ name, index, ...AXIS, requireHoming: false }));
const FEED = 30;
const QUICK = { corners: true, quickStop: true };
/** So that a busy computer does not starve the blend. */
const CARD = { segmentTime: 20 };

const drawing = new Drawing(XYZ, [0, 0, 0]).line(10, 0, 0).arc([10, 12], 300, 4).line(0, 5, 4);

describe("a cycle in Node-RED", () => {
  let red: NodeRedProcess;
  let rig: Rig;
  before(async () => (red = await NodeRedProcess.start()));
  afterEach(() => rig?.close());
  after(() => red?.stop());

  const machine = (action: string, values = {}) => rig.done("machine", { action, ...values });
  const state = async () => (await rig.send("machine", { action: "read" })).payload?.state;

  /** Returns once the program is in its helix. A move waits behind the program. */
  async function startCycle(model, endings: string[]) {
    rig = new Rig(red, AXES, { model }, CARD);
    await rig.open();
    await rig.done("axis", { action: "enable" });
    const { cycle } = (await machine("start")).m114;
    const path = rig.expect(endings, "path", { format: "gcode", program: drawing.gcode(FEED), cycle });
    await rig.until(({ x }) => x.position > 12, path);
    const move = rig.expect(endings, "move", {
      axis: "z",
      mode: "relative",
      position: -3,
      speed: FEED,
      cycle,
    });
    await rig.until(({ z }) => z.queued === 1, path);
    return { cycle, commands: Promise.all([path, move]) };
  }

  async function assertOnlyAResetLetsItMove(cycle: string) {
    assertOnPath(await rig.verdict(QUICK), drawing.points, { whole: false });
    await rig.expect(["stopped"], "move", { axis: "x", position: 0, cycle });
    await rig.expect(["MACHINE_STOPPED"], "move", { axis: "x", position: 0 });
    await rig.expect(["MACHINE_STOPPED"], "jog", { axis: "y", velocity: 5 });
    await rig.expect(["MACHINE_STOPPED"], "machine", { action: "resume" });
    await machine("reset");
    await rig.expect(["stopped"], "move", { axis: "x", position: 0, cycle });
    assert.equal((await rig.verdict()).times.length, 0, "an axis moved");
    await rig.goTo({ x: 10 });
  }

  for (const model of ["PCE-M114GM", "PCE-M118GL"]) {
    it(`keeps to its path through a hold, a jog, a return and overrides, on a ${model}`, async () => {
      const { cycle, commands } = await startCycle(model, ["done"]);
      await machine("hold");
      const before = await rig.verdict(QUICK);

      const jog = rig.expect(["done", "lease"], "jog", { axis: "z", velocity: 10 });
      const [held] = await rig.positions(["z"]);
      await rig.until(({ z }) => z.position > held + 1, jog);
      await Promise.all([rig.done("jog", { axis: "z", velocity: 0 }), jog]);
      await rig.expect(["POSITION_MISSED"], "machine", { action: "resume" });
      await machine("return");
      await rig.verdict({ quickStop: true });

      await machine("override", { value: 20 });
      await machine("resume");
      await sleep(300);
      const slowUntil = rig.card.now();
      await machine("override", { value: 100 });
      await commands;
      await machine("finish", { cycle });
      const after = await rig.verdict({ corners: true });
      assertNoFaster(after.between(0, slowUntil), FEED / 5);
      assertOnPath(before.concat(after), [...drawing.points, [0, 5, 1]]);
      rig.judge.assertAt({ x: 0, y: 5, z: 1 });
    });

    it(`moves nothing between a stop and the reset, on a ${model}`, async () => {
      const { cycle, commands } = await startCycle(model, ["stopped"]);
      await Promise.all([machine("stop"), commands]);
      await assertOnlyAResetLetsItMove(cycle);
    });

    it(`moves nothing between a deploy and the reset, on a ${model}`, async () => {
      const { cycle } = await startCycle(model, ["deploy"]);
      await red.deploy(rig.flow);
      await poll(async () => (await state()) === "aborted", "the cycle's end");
      await rig.until((status) => XYZ.every((name) => status[name].state === "standstill"));
      await assertOnlyAResetLetsItMove(cycle);
    });
  }
});
