// In the middle of a blend the card's queue is full, and its own stop would end dead or off the path.
import assert from "node:assert/strict";
import { NodeRedProcess } from "../support/node-red-process";
import { assertOnPath } from "./judge";
import { now } from "./machine";
import { poll, Rig, untilClosed } from "./rig";
import { Drawing } from "./shapes";

const XYZ = ["x", "y", "z"];
const AXIS = { unit: "mm", pulsesPerUnit: 1000, speed: 100, maxSpeed: 200, accel: 500, requireHoming: false };
const AXES = XYZ.map((name, index) => ({ name, index, ...AXIS }));
const FEED = 60;
/** The ramp takes 0.12 s. The rest is for the news to reach the driver, on a busy computer. */
const LONGEST_STOP_SECONDS = 1;

/** Ten seconds of chords, each far shorter than the way that the machine needs to stop. */
const spiral = new Drawing(XYZ, [0, 0, 0]);
for (let turn = 0; turn < 7; turn++) spiral.arc([15, 0], -360, 4);

describe("the middle of a blend", () => {
  let red: NodeRedProcess;
  let rig: Rig;

  beforeEach(async () => {
    red ??= await NodeRedProcess.start();
    rig = new Rig(red, AXES);
    await rig.open();
    await rig.done("axis", { action: "enable" });
  });
  afterEach(() => red && rig.close());
  after(() => red?.stop());

  /** Gives the time at which the blend was at full speed. */
  async function startBlend() {
    const path = rig.expect(["stopped", "deploy"], "path", { format: "gcode", program: spiral.gcode(FEED) });
    await rig.until(({ x }) => x.position > 10, path);
    const speed = Math.hypot(...XYZ.map((name) => rig.judge.trueSpeed(name)));
    assert.ok(speed > 0.8 * FEED, `the path runs at only ${speed} mm/s`);
    return { path, since: now() };
  }

  function assertRampedDownOnThePath(since: number) {
    const motion = rig.judge.verdict({ corners: true });
    assertOnPath(motion, spiral.points, { whole: false });
    const seconds = motion.times.at(-1) - since;
    assert.ok(seconds > 0 && seconds < LONGEST_STOP_SECONDS, `the machine stopped after ${seconds} s`);
  }

  it("ramps down on the path at a stop", async () => {
    const { path, since } = await startBlend();
    await rig.done("stop");
    assert.equal((await path).outcome, "stopped");
    assertRampedDownOnThePath(since);
    rig.judge.assertAsReported(await rig.status());
  });

  it("ramps down on the path at a deploy", async () => {
    const { since } = await startBlend();
    await red.deploy(rig.flow);
    await poll(async () => (await rig.client.send("status")).payload?.x?.state === "standstill", "rest");
    assertRampedDownOnThePath(since);
    rig.judge.assertAsReported(await rig.status());
  });

  it("ramps down on the path when Node-RED is killed, and then switches the servos off", async () => {
    const { since } = await startBlend();
    await red.stop("SIGKILL");
    red = undefined;
    await untilClosed(rig.card);
    assertRampedDownOnThePath(since);
    assert.deepEqual(
      AXES.map(({ index }) => rig.card.servoOn(index)),
      [false, false, false],
    );
  });
});
