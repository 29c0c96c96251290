// Adapts an example so that several run side by side in one Node-RED, with no browser and no broker.
import assert from "node:assert/strict";
import type { MachineView } from "../../nodes/sidebar/api";
import { clientOf, httpFlow } from "../failure/http-flow";
import { routesAt } from "../support/editor-routes";
import type { NodeRedProcess } from "../support/node-red-process";
import { eventually } from "../support/wait";

const TIME_SCALE = 10;
const LONGEST_DELAY_MS = 100;
const PLACE = { x: 0, y: 0 };
const LOGGED = ["Finished", "Error", "Valve"];
/** A third of it is a dwell. */
const PROGRAM = "G21 G90\nG0 X0 Y0\nG1 X60 F3000\nG4 P2\nG1 Y60\nG0 X0 Y0\n";

/** A Delay node that can also keep its next message until the test releases it. */
const DELAY = `if (msg.topic === "arm") return void context.set("isArmed", true);
if (msg.topic === "release") {
  const kept = context.get("kept");
  context.set("kept", []);
  return [kept];
}
context.set("kept", [...(context.get("kept") ?? []), msg]);
if (context.get("isArmed")) {
  context.set("isArmed", false);
  return void node.log("dwells in " + node.id);
}
setTimeout(() => {
  const kept = context.get("kept");
  context.set("kept", kept.filter((other) => other !== msg));
  if (kept.includes(msg)) node.send(msg);
}, ${LONGEST_DELAY_MS});`;

/** A widget's page, which logs a program's end as the Debug nodes of the other examples do. */
const page = (tag: string) => `const last = context.get("run");
if (msg.press) return { topic: "page", payload: { action: msg.press, stamp: Date.now(), version: last?.version } };
const { run = last, notice } = msg.payload;
context.set("run", run);
if (run?.phase !== last?.phase) node.log(({ finished: "Finished", failed: "Error" }[run.phase] ?? run.phase) + " ${tag}]");
if (notice) node.log("Error ${tag}] " + notice);`;

/** Gives every id a prefix, so that examples can share a card's id. */
function withOwnIds(nodes, prefix: string) {
  const ids = nodes.map(({ id }) => id.replaceAll(".", "\\."));
  return JSON.parse(JSON.stringify(nodes).replace(new RegExp(ids.join("|"), "g"), (id) => prefix + id));
}

export class StopBench {
  readonly flow: object[];
  readonly delays: string[];
  readonly isPanel: boolean;
  red: NodeRedProcess;
  private readonly nodes;
  private readonly tag: string;
  private readonly card: string;
  private readonly doors: object[];

  constructor(
    example: object[],
    private readonly cardNo: number,
  ) {
    const tag = (this.tag = `e${cardNo}`);
    const nodes = (this.nodes = withOwnIds(example, `${tag}_`));
    const card = (this.card = nodes.find(({ type }) => type === "m114-card").id);
    this.delays = nodes.filter(({ type }) => type === "delay").map(({ id }) => id);
    this.isPanel = nodes.some(({ type }) => type === "ui-template");
    this.flow = nodes.flatMap((node) => this.adapt(node));
    this.doors = [
      { id: `status-${tag}`, type: "m114-status", card },
      { id: `outputs-${tag}`, type: "m114-simulate", action: "read-outputs", card },
    ];
  }

  static flowsOf(benches: StopBench[]): object[] {
    return [
      ...benches.flatMap(({ flow }) => flow),
      ...httpFlow(
        [],
        benches.flatMap(({ doors }) => doors),
      ),
    ];
  }

  /** The place in the log from which `logged` should look. */
  get mark(): number {
    return this.red.log.length;
  }

  async logged(name: string, from: number): Promise<void> {
    await this.red.waitForLog(new RegExp(`${name} ${this.tag}\\]`), from);
  }

  /** What each of the Debug nodes of this name has printed. */
  printed(name: string, from: number): string[] {
    const lines = this.red.log.slice(from).matchAll(new RegExp(`${name} ${this.tag}\\](.*)`, "g"));
    return [...lines].map(([, text]) => text.trim());
  }

  /** Presses an Inject node, or the panel's button of the same meaning. */
  async press(button: "Start" | "Stop" | "Reset"): Promise<void> {
    if (!this.isPanel) return this.inject(button);
    const [widget, press] = {
      Start: ["G-code program", "run"],
      Stop: ["Stop button", "stop"],
      Reset: ["Controls", "reset"],
    }[button];
    await this.post(`page-${this.nodes.find(({ type, name }) => type === "subflow" && name === widget).id}`, {
      press,
    });
  }

  async inject(button: string): Promise<void> {
    const node = this.nodes.find(({ type, name }) => type === "inject" && name === button);
    assert.ok(node, `The example has no ${button} button.`);
    await this.post(`inject/${node.id}`);
  }

  tellDelay(id: string, topic: "arm" | "release"): Promise<void> {
    return this.post(`delay-${id}`, { topic });
  }

  untilMachineIs(state: string): Promise<MachineView> {
    let machine: MachineView;
    return eventually(
      async () => {
        const { machines } = await routesAt(this.red.url).live(this.card);
        machine = machines.find(({ card }) => card === this.card);
        return machine.state === state && machine;
      },
      () => `The machine is ${machine.state}, not ${state}.`,
    );
  }

  /** Waits until no axis has anything to do. Gives where the axes truly stand, and the outputs. */
  async atRest(): Promise<{ positions: number[]; gpio: boolean[] }> {
    const read = async (door: string) => (await clientOf(this.red).send(`${door}-${this.tag}`)).payload;
    const rests = ({ state, queued }) => ["standstill", "disabled"].includes(state) && queued === 0;
    await eventually(async () => Object.values((await read("status")) ?? [{}]).every(rests));
    const { axes, gpio } = await read("outputs");
    return { positions: Object.values(axes).map(({ truePosition }) => truePosition), gpio };
  }

  private async post(path: string, body = {}): Promise<void> {
    const headers = { "Content-Type": "application/json" };
    const response = await fetch(this.red.url + path, {
      method: "POST",
      headers,
      body: JSON.stringify(body),
    });
    assert.ok(response.ok, path);
  }

  /** A Function node in the place of `node`, which also gets the bodies that are posted to its address. */
  private standIn({ id, z, wires }, address: string, func: string): object[] {
    const body = "return [msg.payload, msg];";
    return [
      { id, type: "function", outputs: 1, func, wires },
      { id: `in-${id}`, type: "http in", method: "post", url: `/${address}`, wires: [[`body-${id}`]] },
      { id: `body-${id}`, type: "function", outputs: 2, func: body, wires: [[id], [`out-${id}`]] },
      { id: `out-${id}`, type: "http response" },
    ].map((node) => ({ z, ...PLACE, ...node }));
  }

  private adapt(node): object[] {
    const { id, z, type, name, topic, wires } = node;
    if (type === "m114-card")
      return [{ ...node, cardNo: this.cardNo, timeScale: TIME_SCALE, watchdog: 60_000 }];
    if (type === "delay") return this.standIn(node, `delay-${id}`, DELAY);
    if (type === "ui-template") return this.standIn(node, `page-${z}`, page(this.tag));
    if (type.startsWith("ui-") || type === "mqtt-broker") return [];
    if (type === "debug" && LOGGED.includes(name))
      return [{ ...node, name: `${name} ${this.tag}`, console: true }];
    if (name === "Open a sample") return [{ ...node, payload: PROGRAM }];
    if (name === "Room in the tray?")
      return [{ ...node, rules: [{ ...node.rules[0], v: "2" }, node.rules[1]] }];
    // A dwell that random moments are likely to meet.
    if (type === "m114-path" && node.format === "segments")
      return [{ ...node, program: node.program.replace(/"duration": \d+/, '"duration": 3000') }];
    if (type.startsWith("subflow:"))
      return [{ ...node, env: [...node.env, { name: "PATIENCE", value: "60000", type: "num" }] }];
    if (type === "mqtt in") {
      const func = `return { topic: "${topic}", payload: ${node.datatype === "json" ? "JSON.parse" : ""}(msg.payload) };`;
      return [
        { id: `link-${id}`, z, ...PLACE, type: "link in", wires: [[id]] },
        { id, z, ...PLACE, type: "function", outputs: 1, func, wires },
      ];
    }
    if (type !== "mqtt out") return [node];
    const links = this.nodes.flatMap((one) =>
      one.type === "mqtt in" && one.topic === topic ? `link-${one.id}` : [],
    );
    const func = "return { payload: JSON.stringify(msg.payload) };";
    return [
      { id, z, ...PLACE, type: "function", outputs: 1, func, wires: [[`link-${id}`]] },
      { id: `link-${id}`, z, ...PLACE, type: "link out", mode: "link", links },
    ];
  }
}
