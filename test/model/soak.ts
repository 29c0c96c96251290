// Tells random stories to the built nodes in a real Node-RED runtime, and watches both processes' memory.
//   npm run soak [commands] [seed]
import assert from "node:assert/strict";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import RED from "node-red";
import { ROOT } from "../../scripts/manifest";
import { Random } from "../reference/stories/random";
import { eventually } from "../support/wait";
import gauge from "./gauge.cjs";
import { runDisturbedCycle } from "./soak-cycle";
import {
  assertAllEnded,
  machine,
  readMotion,
  redeploy,
  send,
  startFlow,
  tally,
  TIME_SCALE,
} from "./soak-flow";
import { AXES, NAMES, startsMotion, step, stepWithMachine, TRIPPED_FLAGS, type Step } from "./steps";

const [commands = 1_000_000, seed = 114] = process.argv.slice(2).map(Number);
const STORY_STEPS = 250;
const STEPS_AFTER_A_STOP = 40;
/** A story's waits are cut to this part, or a million commands would take half an hour. */
const WAIT_SHARE = 0.25;
const GAUGINGS = 10;
/** Compiled code and caches still grow a little after the first tenth. */
const HEAP_SLACK = 3e6;
const HANDLE_SLACK = 4;

/** The id of the latest cycle, which may have ended. Undefined in a story of manual commands. */
let cycle: string | undefined;

async function startCycle() {
  cycle = (await machine("start")).m114Cycle ?? cycle;
}

/** What an operator would do. It may fail, as when an axis stands beyond its switch. */
async function recover({ homeAll = false } = {}) {
  for (const signal of TRIPPED_FLAGS) void send("trip", { signal, axis: "all", value: false });
  await machine("stop");
  void send("pause", { action: "resume" });
  await machine("reset");
  await send("axis", { axis: "all", action: "enable" });
  const { payload } = await send("status");
  const axis = NAMES.filter((name) => homeAll || !payload[name].homed);
  if (axis.length === 0) return true;
  const { ending } = await send("home", { axis, action: "search", order: "together", whenBusy: "queue" });
  return ending === "done";
}

function give(node: string, values) {
  if (node === "machine" && values.action === "start") return void startCycle();
  // Jogs and the operator's buttons have no id, and now and then a node drops it.
  const isManual =
    node === "jog" || (node === "machine" && values.action !== "finish") || tally.sent % 16 === 0;
  void send(node, values, isManual ? undefined : cycle);
}

async function tell(steps: Step[], { inCycles }: { inCycles: boolean }) {
  let owed = 0;
  let deployed = false;
  for (const one of steps) {
    if ("node" in one) give(one.node, one.values);
    else if ("trip" in one) {
      const value = typeof one.value === "number" ? one.value / AXES[one.axis].pulsesPerUnit : one.value;
      void send("trip", { signal: one.trip, axis: one.axis, value });
    } else if ("recover" in one) {
      await recover();
      if (inCycles) await startCycle();
    } else if ("wait" in one) owed += (one.wait * WAIT_SHARE) / TIME_SCALE;
    else if (!deployed) {
      // Deploys are slow, so a story has one.
      deployed = true;
      await redeploy(one.deploy);
    }
    if (owed >= 1) owed = await sleep(owed, 0);
  }
}

/** A stop ends every command. Whatever the steps then ask for, nothing moves. */
async function checkStopped(stop: Promise<unknown>, steps: Step[]) {
  await stop;
  await assertAllEnded();
  const before = await readMotion();
  for (const one of steps)
    if ("node" in one && startsMotion(one.node, one.values)) give(one.node, one.values);
  await sleep(1);
  await assertAllEnded();
  assert.deepEqual(await readMotion(), before, "an axis moves after a stop");
}

async function tellManualStory(storySeed: number) {
  cycle = undefined;
  await recover();
  await tell(fc.sample(step, { seed: storySeed, numRuns: STORY_STEPS }), { inCycles: false });
  await checkStopped(send("stop", { axis: "all", mode: "ramp" }), []);
}

async function tellCycleStory(storySeed: number) {
  if (await recover({ homeAll: true })) await runDisturbedCycle(new Random(storySeed));
  const steps = fc.sample(stepWithMachine, { seed: storySeed, numRuns: STORY_STEPS + STEPS_AFTER_A_STOP });
  await startCycle();
  await tell(steps.slice(0, STORY_STEPS), { inCycles: true });
  await checkStopped(machine("stop"), steps.slice(STORY_STEPS));
  await machine("override", { value: 100 });
}

async function gaugeBoth() {
  const { child } = RED.nodes.getNode("card").deployedCard.state.process;
  const driver = await new Promise((resolve) => {
    const take = (message) => message.gauge && child.off("message", take) && resolve(message.gauge);
    child.on("message", take).send({ kind: "gauge" });
  });
  return { pid: child.pid, nodeRed: gauge(), driver };
}

async function soak() {
  await startFlow();
  const readings = [];
  for (let story = 0; readings.length < GAUGINGS; story++) {
    await (story % 2 === 0 ? tellCycleStory : tellManualStory)(seed + story);
    if (tally.sent < ((readings.length + 1) * commands) / GAUGINGS) continue;
    readings.push(await gaugeBoth());
    console.log(JSON.stringify({ ...tally, ...readings.at(-1) }));
  }
  const [first, last] = [readings[0], readings.at(-1)];
  assert.equal(last.pid, first.pid, "the driver process was started again");
  for (const side of ["nodeRed", "driver"]) {
    assert.ok(last[side].heap <= first[side].heap + HEAP_SLACK, `the heap of ${side} grows`);
    // Each status line holds a timer for a moment after a change. A handle that has leaked never goes.
    await eventually(
      async () => (await gaugeBoth())[side].handles <= first[side].handles + HANDLE_SLACK,
      () => `the handles of ${side} grow`,
    );
  }
  assert.ok(Math.min(tally.done, tally.aborted, tally.failed) > commands / 50, "too few of one ending");
  assert.ok(tally.cycles > commands / 5000, "too few cycles ran to their end");
}

async function main() {
  process.env.NODE_OPTIONS = `--expose-gc --require ${JSON.stringify(join(__dirname, "gauge.cjs"))}`;
  const userDir = mkdtempSync(join(tmpdir(), "m114-soak-"));
  const logging = { console: { level: "off" } };
  RED.init(createServer(), {
    userDir,
    flowFile: "flows.json",
    nodesDir: ROOT,
    httpAdminRoot: false,
    logging,
  });
  const started = once(RED.events, "flows:started");
  await RED.start();
  await started;
  try {
    await soak();
  } finally {
    await RED.stop();
    rmSync(userDir, { recursive: true, force: true });
  }
}

main().then(
  () => process.exit(0),
  (error) => {
    console.error(error);
    process.exit(1);
  },
);
