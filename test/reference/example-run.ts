// Runs one example on a reference card, and stands in for what only the simulator can do.
import assert from "node:assert/strict";
import { clientOf, httpFlow } from "../failure/http-flow";
import { routesAt } from "../support/editor-routes";
import type { NodeRedProcess } from "../support/node-red-process";
import { Judge } from "./judge";
import { buildCard, now } from "./machine";
import type { Axis, Card } from "./machine";
import { poll, untilClosed } from "./rig";

const FAILED = /\[debug:Error\]|\[error\]/;
const HOLD = `if (msg.topic === "release") return context.get("held");
context.set("held", msg);
node.log("holds " + node.id);`;

/** A node that keeps its message until the test has done its part, and the Inject node that releases it. */
function hold({ id, z, wires }) {
  const place = { z, x: 0, y: 0 };
  const props = [{ p: "topic", vt: "str" }];
  return [
    { ...place, id, type: "function", outputs: 1, func: HOLD, wires: [wires[0]] },
    { ...place, id: `release-${id}`, type: "inject", props, topic: "release", wires: [[id]] },
  ];
}

export class ExampleRun {
  readonly card: Card;
  readonly judge: Judge;
  private readonly cardNode;
  private readonly logFrom: number;
  /** What the test does at each held message. */
  private readonly parts = new Map<string, () => unknown>();
  /** The same after the message was released. */
  private readonly sequels: (() => Promise<void>)[] = [];

  constructor(
    private readonly red: NodeRedProcess,
    private readonly nodes,
  ) {
    this.cardNode = nodes.find(({ type }) => type === "m114-card");
    const { axes, model, cardNo } = this.cardNode;
    this.card = buildCard(axes, { model, cardNo });
    this.judge = new Judge(this.card, axes);
    this.logFrom = red.log.length;
  }

  get log() {
    return this.red.log.slice(this.logFrom);
  }

  async deploy() {
    const status = httpFlow([], [{ id: "status", type: "m114-status", card: this.cardNode.id }]);
    await this.red.deploy([...this.nodes.flatMap((node) => this.adapt(node)), ...status]);
    await poll(async () => !(await clientOf(this.red).send("status")).error, "the card to open");
  }

  async runToTheEnd() {
    await this.inject(this.nodes.find(({ type, name }) => type === "inject" && name === "Start").id);
    for (let from = this.logFrom; ;) {
      const next = await this.red.waitForLog(/\] holds (\S+)\n|\[debug:(Finished|Error)\]|\[error\]/, from);
      from += next.index + next[0].length;
      if (!next[1]) break;
      await this.parts.get(next[1])();
      await this.inject(`release-${next[1]}`);
      for (const sequel of this.sequels.splice(0)) await sequel();
    }
    if (FAILED.test(this.log)) assert.fail(this.log);
    // An example that forgot to finish its cycle could not be started again.
    const [{ state, alarms }] = (await routesAt(this.red.url).live()).machines;
    assert.deepEqual({ state, alarms }, { state: "idle", alarms: [] });
  }

  async status() {
    return (await clientOf(this.red).send("status")).payload;
  }

  async close() {
    await this.red.deploy([]);
    await untilClosed(this.card);
    this.card.remove();
  }

  private async inject(id: string) {
    assert.ok((await fetch(`${this.red.url}inject/${id}`, { method: "POST" })).ok);
  }

  private adapt(node) {
    const isOnTab = this.nodes.some(({ id, type }) => id === node.z && type === "tab");
    if (node.type === "m114-card") return [{ ...node, ...this.card.settings }];
    if (node.type === "debug" && ["Finished", "Error"].includes(node.name))
      return [{ ...node, console: true }];
    if (node.type === "m114-license") return this.holdFor(node, () => undefined);
    if (node.type === "m114-simulate") return this.holdFor(node, () => this.simulate(node));
    if (node.type !== "m114-home" || !isOnTab) return [node];
    // A homing has allowances of its own, so it gets a verdict of its own.
    const id = `homed-${node.id}`;
    const after = this.holdFor({ ...node, id }, () => this.judgeHoming());
    return [{ ...node, wires: [[id], ...node.wires.slice(1)] }, ...after];
  }

  private holdFor(node, part: () => unknown) {
    this.parts.set(node.id, part);
    return hold(node);
  }

  private async judgeHoming() {
    const status = await this.status();
    for (const name in status) if (status[name].homed) this.judge.homed(name);
    this.judge.verdict({ homing: true });
    this.judge.assertAsReported(status);
  }

  private async simulate({ action, signal, axis: name, channel, value }) {
    // The test reads the triggers from the card itself.
    if (action === "read-triggers") return;
    const axis: Axis = this.cardNode.axes.find((axis) => axis.name === name);
    const isOn = String(value) === "true";
    if (signal === "input") return this.card.setInput(Number(channel), "gpio", isOn);
    if (signal === "latch-at") {
      // The probe is pressed from its place downwards. A stretch that ends before it begins removes it.
      const [from, to] = value === "none" ? [1, 0] : [-1e9, this.judge.inPulses(name, Number(value))];
      return this.card.placeSwitch(axis.index, "latch", from, to);
    }
    assert.ok(signal === "alarm" && isOn, `Nothing stands in for the simulator's signal ${signal}`);
    this.card.setInput(axis.index, "alarm", true);
    await poll(async () => (await this.status())[name].signals.alarm, "the alarm to be seen");
    // A drive holds its alarm until it is reset.
    const since = now();
    this.sequels.push(async () => {
      const isReset = ({ t, args }) => t > since && args[1] === axis.index && args[2] === 1;
      await poll(() => this.card.calls(/^set_ralm$/).some(isReset), "the alarm's reset");
      this.card.setInput(axis.index, "alarm", null);
    });
  }
}
