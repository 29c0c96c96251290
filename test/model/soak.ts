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
import { eventually } from "../support/wait";
import gauge from "./gauge.cjs";
import {
  AXES,
  EXPECTED_CODES,
  KINDS,
  NAMES,
  pulsesBetween,
  slackOf,
  step,
  targetsOf,
  TRIPPED_FLAGS,
  type Step,
} from "./steps";

const [commands = 1_000_000, seed = 114] = process.argv.slice(2).map(Number);
const STORY_STEPS = 250;
const TIME_SCALE = 50;
/** A story's waits are cut to this part, or a million commands would take half an hour. */
const WAIT_SHARE = 0.25;
const GAUGINGS = 10;
/** Compiled code and caches still grow a little after the first tenth. */
const HEAP_SLACK = 3e6;
const HANDLE_SLACK = 4;

const FROM_MESSAGES = [
  ...KINDS,
  { node: "trip", type: "simulate", fields: ["signal", "axis", "value"] },
  { node: "status", type: "status", fields: [] },
];
const generations = Object.fromEntries(FROM_MESSAGES.map(({ node }) => [node, 0]));

function flows() {
  const nodes = FROM_MESSAGES.map(({ node, type, fields }) => ({
    id: node,
    type: `m114-${type}`,
    name: `${generations[node]}`,
    card: "card",
    ...Object.fromEntries(
      fields.flatMap((name) => [
        [name, `values.${name}`],
        [`${name}Type`, "msg"],
      ]),
    ),
    wires: [["end"], ["end"]],
  }));
  const placed = [...nodes, { id: "end", type: "change", rules: [] }].map((node) => ({
    ...node,
    z: "tab",
    x: 0,
    y: 0,
  }));
  const card = { id: "card", type: "m114-card", timeScale: TIME_SCALE, watchdog: 60_000, axes: AXES };
  return [{ id: "tab", type: "tab" }, card, ...placed];
}

async function deploy(deploymentType: string) {
  const started = once(RED.events, "flows:started");
  await RED.runtime.flows.setFlows({ flows: { flows: flows() }, deploymentType });
  await started;
}

const tally = { sent: 0, done: 0, aborted: 0, failed: 0, deploys: 0 };
const open = new Map<number, { node: string; outputs: number[]; resolve: (msg) => void }>();
const breaches: string[] = [];

function judge({ msg, error }) {
  const command = open.get(msg.tag);
  if (!command) return breaches.push(`${JSON.stringify(msg)} ended twice`);
  open.delete(msg.tag);
  const { node, outputs, resolve } = command;
  const breach = (what: string) => breaches.push(`${node} ${JSON.stringify(msg)}: ${what}`);
  tally[error ? "failed" : outputs[0] === 0 ? "done" : "aborted"]++;
  if (outputs.length !== (error ? 0 : 1)) breach(`left by ${outputs.length} outputs`);
  // A deploy can overtake a stop, which has no output for that.
  if (error && !EXPECTED_CODES.includes(error.code) && !/deploy/.test(error.message)) breach(error.message);
  for (const [name, target] of Object.entries(outputs[0] === 0 ? targetsOf(node, msg.values) : {})) {
    if (!(pulsesBetween(name, msg.m114.positions[name], target) <= slackOf(name)))
      breach("is off its target");
  }
  resolve(msg);
}

function send(node: string, values = {}) {
  const tag = ++tally.sent;
  return new Promise<{ payload }>((resolve) => {
    open.set(tag, { node, outputs: [], resolve });
    RED.nodes.getNode(node).receive({ tag, values });
  });
}

async function recover() {
  for (const signal of TRIPPED_FLAGS) void send("trip", { signal, axis: "all", value: false });
  await send("stop", { axis: "all", mode: "ramp" });
  void send("axis", { axis: "all", action: "reset" });
  void send("pause", { action: "resume" });
  await send("axis", { axis: "all", action: "enable" });
  const { payload } = await send("status");
  const axis = NAMES.filter((name) => !payload[name].homed);
  if (axis.length > 0) await send("home", { axis, action: "search", order: "together", whenBusy: "queue" });
}

async function tell(steps: Step[]) {
  let owed = 0;
  let deployed = false;
  for (const one of steps) {
    if ("node" in one) void send(one.node, one.values);
    else if ("trip" in one) {
      const value = typeof one.value === "number" ? one.value / AXES[one.axis].pulsesPerUnit : one.value;
      void send("trip", { signal: one.trip, axis: one.axis, value });
    } else if ("recover" in one) await recover();
    else if ("wait" in one) owed += (one.wait * WAIT_SHARE) / TIME_SCALE;
    else if (!deployed) {
      // Deploys are slow, so a story has one.
      deployed = true;
      generations[one.deploy]++;
      await deploy(["nodes", "flows", "full"][tally.deploys++ % 3]);
    }
    if (owed >= 1) owed = await sleep(owed, 0);
  }
}

async function checkStopped() {
  await send("stop", { axis: "all", mode: "ramp" });
  await eventually(
    () => open.size === 0,
    () => `Never ended: ${[...open.values()].map(({ node }) => node)}`,
  );
  const counts = async () =>
    Object.values((await send("status")).payload).map(({ command, speed }) => [command, speed]);
  const before = await counts();
  await sleep(1);
  assert.deepEqual(await counts(), before, "an axis moves after a stop");
  assert.deepEqual(breaches, []);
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
  RED.hooks.add("onSend", (events) => {
    for (const { msg, source } of events)
      if (source.id !== "end") open.get(msg.tag)?.outputs.push(source.port);
  });
  RED.hooks.add("onComplete", (event) => void (event.node.id !== "end" && judge(event)));
  await deploy("full");
  await eventually(() => RED.nodes.getNode("card").deployedCard.state.is === "online");

  const readings = [];
  for (let story = 0; readings.length < GAUGINGS; story++) {
    await recover();
    await tell(fc.sample(step, { seed: seed + story, numRuns: STORY_STEPS }));
    await checkStopped();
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
