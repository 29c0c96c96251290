// The soak's flow in a real Node-RED runtime. It sends commands to the nodes, and judges how each one ends.
import assert from "node:assert/strict";
import { once } from "node:events";
import RED from "node-red";
import { eventually } from "../support/wait";
import { AXES, EXPECTED_CODES, KINDS, pulsesBetween, slackOf, startsMotion, targetsOf } from "./steps";

export const TIME_SCALE = 50;

const FROM_MESSAGES = [
  ...KINDS,
  { node: "machine", type: "machine", fields: ["action", "mode", "text", "value"] },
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

export const tally = { sent: 0, done: 0, aborted: 0, failed: 0, deploys: 0, cycles: 0, resumes: 0 };

async function deploy(deploymentType: string) {
  const started = once(RED.events, "flows:started");
  await RED.runtime.flows.setFlows({ flows: { flows: flows() }, deploymentType });
  await started;
}

/** Changes a node, and deploys in each of the three ways in turn. */
export function redeploy(node: string) {
  generations[node]++;
  return deploy(["nodes", "flows", "full"][tally.deploys++ % 3]);
}

/** `ending` is `done`, an abort's reason, or an error's message. */
interface Answer {
  ending: string;
  payload;
  m114Cycle?: string;
}

interface OpenCommand {
  node: string;
  values: object;
  /** The deploys that had begun when it was sent. */
  deploys: number;
  outputs: number[];
  resolve(answer: Answer): void;
}

/** These have no output for an abort, and a node that a deploy has closed must start nothing in the new flows. */
const SILENT_AT_A_DEPLOY = ["stop", "trip", "status"];

const open = new Map<number, OpenCommand>();
const breaches: string[] = [];
/** Tags rise, so they tell the order of the messages. */
let lastResetTag = 0;
/** The first tag after a machine stop was done. It is Infinity again from the next reset on. */
let stoppedFromTag = Infinity;

function judge({ msg, error }) {
  const command = open.get(msg.tag);
  if (!command) return breaches.push(`${JSON.stringify(msg)} ended twice`);
  open.delete(msg.tag);
  const { node, deploys, outputs, resolve } = command;
  const breach = (what: string) => breaches.push(`${node} ${JSON.stringify(msg)}: ${what}`);
  const isDone = !error && outputs[0] === 0;
  tally[error ? "failed" : isDone ? "done" : "aborted"]++;
  const isSilent = outputs.length === 0 && deploys < tally.deploys && SILENT_AT_A_DEPLOY.includes(node);
  if (outputs.length !== (error || isSilent ? 0 : 1)) breach(`left by ${outputs.length} outputs`);
  // A deploy can overtake a stop, which has no output for that.
  if (error && ![...EXPECTED_CODES, "MACHINE_STOPPED"].includes(error.code) && !/deploy/.test(error.message))
    breach(error.message);
  for (const [name, target] of Object.entries(isDone ? targetsOf(node, msg.values) : {})) {
    if (!(pulsesBetween(name, msg.m114.positions[name], target) <= slackOf(name)))
      breach("is off its target");
  }
  if (isDone && msg.tag >= stoppedFromTag && startsMotion(node, msg.values))
    breach("was done between a stop and the next reset");
  if (isDone && node === "machine" && msg.values.action === "stop" && msg.tag > lastResetTag)
    stoppedFromTag = Math.min(stoppedFromTag, tally.sent + 1);
  resolve({ ...msg, ending: isDone ? "done" : (error?.message ?? msg.m114?.reason) });
}

export function send(node: string, values = {}, m114Cycle?: string) {
  const tag = ++tally.sent;
  if (node === "machine" && values["action"] === "reset") [lastResetTag, stoppedFromTag] = [tag, Infinity];
  return new Promise<Answer>((resolve) => {
    open.set(tag, { node, values, deploys: tally.deploys, outputs: [], resolve });
    RED.nodes.getNode(node).receive({ tag, values, ...(m114Cycle && { m114Cycle }) });
  });
}

export const machine = (action: string, values = {}, m114Cycle?: string) =>
  send("machine", { action, mode: "ramp", ...values }, m114Cycle);

/** The pulses that each axis has been sent, and its speed. */
export async function readMotion() {
  const { payload } = await send("status");
  return Object.values(payload).map(({ command, speed }) => [command, speed]);
}

/** Every command so far has ended once, and broken no rule. */
export async function assertAllEnded() {
  await eventually(
    () => open.size === 0,
    () => `Never ended: ${[...open.values()].map(({ node, values }) => `${node} ${JSON.stringify(values)}`)}`,
  );
  assert.deepEqual(breaches, []);
}

export async function startFlow() {
  RED.hooks.add("onSend", (events) => {
    for (const { msg, source } of events)
      if (source.id !== "end") open.get(msg.tag)?.outputs.push(source.port);
  });
  RED.hooks.add("onComplete", (event) => void (event.node.id !== "end" && judge(event)));
  await deploy("full");
  await eventually(() => RED.nodes.getNode("card").deployedCard.state.is === "online");
}
