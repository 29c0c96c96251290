// Presses the Stop of each example at seeded random moments, and in each dwell. `STOP_SEED` varies the moments.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { exampleFiles, readExample } from "../../scripts/examples";
import { NodeRedProcess } from "../support/node-red-process";
import { RELEASED } from "../support/released";
import { eventually } from "../support/wait";
import { StopBench } from "./stop-bench";

const SEED = process.env.STOP_SEED ?? "1";
const MOMENTS = Number(process.env.STOP_MOMENTS ?? 5);

/** From 0 to 1. */
const random = (...keys: unknown[]) =>
  createHash("sha1")
    .update([SEED, ...keys].join())
    .digest()
    .readUInt32BE() /
  2 ** 32;

/** Gives the time from Start to Finished. */
async function runToTheEnd(bench: StopBench): Promise<number> {
  const [from, began] = [bench.mark, performance.now()];
  await bench.press("Start");
  await bench.logged("(Finished|Error)", from);
  assert.deepEqual(bench.printed("Error", from), []);
  const duration = performance.now() - began;
  await bench.untilMachineIs("idle");
  return duration;
}

/** Lets every dwell end. A message that goes on from one has started its step before the second reading. */
async function assertStill(bench: StopBench, stopped, when: string) {
  for (const id of bench.delays) await bench.tellDelay(id, "release");
  await bench.atRest();
  const { positions, gpio } = await bench.atRest();
  assert.deepEqual(positions, stopped.positions, `An axis moved ${when}.`);
  assert.ok(
    gpio.every((isOn, channel) => !isOn || stopped.gpio[channel]),
    `An output went on ${when}.`,
  );
}

async function stop(bench: StopBench) {
  await bench.press("Stop");
  await bench.untilMachineIs("stopped");
  return bench.atRest();
}

async function reset(bench: StopBench) {
  await bench.press("Reset");
  await bench.untilMachineIs("idle");
}

/** A run's time depends on where it begins and on the computer. If it ends too soon, it is measured and run again. */
async function startAndRunFor(bench: StopBench, share: number, duration: number): Promise<number> {
  const [from, began] = [bench.mark, performance.now()];
  const hasFinished = () => bench.printed("Finished", from).length > 0;
  await bench.press("Start");
  while (performance.now() - began < share * duration && !hasFinished()) await sleep(2);
  if (!hasFinished()) return duration;
  const measured = Math.min(duration, performance.now() - began);
  await bench.untilMachineIs("idle");
  return startAndRunFor(bench, share, 0.9 * measured);
}

async function startAndReachDwell(bench: StopBench, id: string) {
  const from = bench.mark;
  await bench.tellDelay(id, "arm");
  await bench.press("Start");
  await bench.red.waitForLog(new RegExp(`dwells in ${id}`), from);
}

async function story(bench: StopBench, file: string) {
  await bench.untilMachineIs("idle");
  if (bench.isPanel) {
    await bench.inject("Start");
    await Promise.all([bench.logged("Finished", 0), bench.logged("ready", 0)]);
  }
  let duration = await runToTheEnd(bench);

  for (let moment = 0; moment < MOMENTS; moment++) {
    // One moment in each part of the run.
    const share = (moment + random(file, moment)) / MOMENTS;
    const when = `after a stop at ${Math.round(100 * share)} % of the run`;
    const began = bench.mark;
    duration = await startAndRunFor(bench, share, duration);
    const stopped = await stop(bench);
    await assertStill(bench, stopped, when);
    await eventually(
      () => bench.printed("Valve", began).at(-1) !== "true",
      () => `The valve is open ${when}.`,
    );
    const from = bench.mark;
    await reset(bench);
    await assertStill(bench, stopped, `${when}, and a reset`);
    assert.ok(!bench.printed("Valve", from).includes("true"), `The valve opened ${when}.`);
  }

  for (const id of bench.delays) {
    // The dwell outlasts the reset, so the machine's state alone would not keep the next step from running.
    await startAndReachDwell(bench, id);
    const stopped = await stop(bench);
    await reset(bench);
    await assertStill(bench, stopped, "after a stop in a dwell, and a reset");
  }

  const stopped = await stop(bench);
  const from = bench.mark;
  await bench.press("Start");
  await bench.logged("Error", from);
  await assertStill(bench, stopped, "after a Start with no reset");
  await reset(bench);
  await runToTheEnd(bench);
}

describe("the examples' Stop", function () {
  this.timeout(180_000);
  const hasStop = (file: string) =>
    readExample(file).some(({ type, name }) => /^(inject|subflow)$/.test(type) && /^Stop/.test(name));
  // The station's cycle has no end, and station.test.ts presses its Stop.
  const files = exampleFiles().filter((file) => hasStop(file) && file !== "station.json");
  const benches = files.map((file, cardNo) => new StopBench(readExample(file), cardNo));
  const released = new StopBench(readExample("pick-and-place.json", RELEASED), files.length);
  let red: NodeRedProcess;
  let stories: Promise<void>[];

  before(async () => {
    const all = [...benches, released];
    red = await NodeRedProcess.start({ flows: StopBench.flowsOf(all) });
    for (const bench of all) bench.red = red;
    // The remote control takes no command that is dated within a second of its start.
    await sleep(1100);
    // They run side by side, as most of their time is spent waiting.
    stories = benches.map((bench, place) => story(bench, files[place]));
    for (const one of stories) one.catch(() => undefined);
  });
  after(() => red?.stop());

  it("did not hold in the released pick-and-place, which this test must notice", async () => {
    await released.untilMachineIs("idle");
    await startAndReachDwell(released, released.delays[0]);
    await released.press("Stop");
    const stopped = await released.atRest();
    await assert.rejects(assertStill(released, stopped, "after the stop"), /An axis moved/);
  });

  files.forEach((file, place) => {
    it(`holds in ${file} until a reset and a new start`, () => stories[place]);
  });

  it("has a Hold beside it in pick-and-place, which waits in a dwell and resumes", async () => {
    const bench = benches[files.indexOf("pick-and-place.json")];
    const from = bench.mark;
    await startAndReachDwell(bench, bench.delays[0]);
    for (const button of ["Slow", "Hold"]) await bench.inject(button);
    assert.equal((await bench.untilMachineIs("held")).override, 25);
    await assertStill(bench, await bench.atRest(), "in the hold");
    for (const button of ["Full speed", "Resume"]) await bench.inject(button);
    await bench.logged("Finished", from);
    assert.equal((await bench.untilMachineIs("idle")).override, 100);
  });
});
