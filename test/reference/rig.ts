// A reference card behind real nodes in a Node-RED of another process, commanded over HTTP.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { clientOf, httpFlow, type Client } from "../failure/http-flow";
import type { NodeRedProcess } from "../support/node-red-process";
import { eventually } from "../support/wait";
import { Judge, type Asked } from "./judge";
import { buildCard, type Axis, type Build, type Card } from "./machine";

const DYNAMICS = [["speed"], ["accel", "decel"]];
const BUSY = { profile: "trapezoid", whenBusy: "queue" };

/**
 * A node refuses a message that lacks a field which it was told to read. So each kind has `fields` that are always
 * read, with their defaults, and one node for each choice among its `optional` ones.
 */
const KINDS = {
  axis: { fields: { axis: "all", action: undefined, value: undefined } },
  home: { fields: { axis: "all", action: "home", order: "together" } },
  move: { fields: { axis: undefined, mode: "absolute", position: undefined, ...BUSY }, optional: DYNAMICS },
  velocity: {
    fields: { axis: undefined, velocity: undefined, profile: "trapezoid" },
    optional: [["accel", "decel"]],
  },
  jog: { fields: { axis: undefined, velocity: undefined, lease: 500 } },
  stop: { fields: { axis: "all", mode: "ramp" } },
  interpolate: {
    fields: { axis: undefined, shape: "line", mode: "absolute", target: undefined, direction: "cw", ...BUSY },
    optional: [["speed"], ["center"], ["radius"]],
  },
  path: {
    fields: { action: "run", format: "segments", program: undefined, profile: "trapezoid" },
    optional: [["axis"], ["speed"]],
  },
  latch: { fields: { axis: undefined, action: "read", counter: "feedback", stop: "none" }, logs: 2 },
  compare: {
    fields: Object.fromEntries(
      ["action", "axis", "channel", "positions", "start", "spacing", "count"].map((name) => [
        name,
        undefined,
      ]),
    ),
    logs: 1,
  },
  machine: { fields: { action: undefined, mode: "ramp", value: undefined } },
  status: { fields: {} },
};
type Kind = keyof typeof KINDS;

const idOf = (kind: string, optional: string[]) => [kind, ...optional].join("-");

/** `logs` is an output that goes to the log, since it is no answer to the request. */
function nodesOf([kind, { fields, optional = [], logs }]) {
  const choices = optional.reduce((sets, group) => sets.flatMap((set) => [set, [...set, ...group]]), [[]]);
  return choices.map((chosen) => {
    const typed = [...Object.keys(fields), ...chosen].flatMap((name) => [
      [name, `payload.${name}`],
      [`${name}Type`, "msg"],
    ]);
    const wires = [["answer"], ["answer"]];
    if (logs) wires[logs] = ["event"];
    return { id: idOf(kind, chosen), type: `m114-${kind}`, wires, ...Object.fromEntries(typed) };
  });
}

/** A request's `cycle` is the message's id, and an answer's `m114.cycle` is the id that the message left with. */
function withCycleIds(flow) {
  const script = (id: string, func: string, wires: string[][]) => ({
    id,
    z: "tab",
    type: "function",
    func,
    wires,
  });
  return flow.flatMap((node) => {
    if (node.id === "answer")
      return { ...node, func: `if (msg.m114) msg.m114.cycle = msg.m114Cycle; ${node.func}` };
    if (node.type !== "http in") return node;
    const setsId = script(`id-${node.id}`, "msg.m114Cycle = msg.payload.cycle; return msg;", node.wires);
    return [
      { ...node, wires: [[setsId.id]] },
      { ...setsId, x: 0, y: 0 },
    ];
  });
}

/** Like `eventually`, but it leaves the processor to the driver's scan. */
export const poll = <Value>(condition: () => Value | Promise<Value>, what: string) =>
  eventually(
    async () => (await condition()) || void (await sleep(10)),
    () => `Waiting for ${what}.`,
  );

/** Resolves once the driver process has closed the library, which it does when its axes are at rest. */
export async function untilClosed(card: Card) {
  const count = (name: RegExp) => card.calls(name).length;
  await poll(() => count(/^close$/) >= count(/^open$/), "the driver to close the card");
}

export class Rig {
  readonly card: Card;
  readonly judge: Judge;
  readonly client: Client;
  readonly flow: object[];
  /** The commands so far, to show with a failure. */
  readonly story: string[] = [];

  constructor(
    readonly red: NodeRedProcess,
    readonly axes: Axis[],
    build: Build = {},
    settings: object = {},
  ) {
    this.card = buildCard(axes, build);
    this.judge = new Judge(this.card, axes);
    this.client = clientOf(red);
    const card = {
      id: "card",
      type: "m114-card",
      name: "reference",
      axes,
      ...this.card.settings,
      ...settings,
    };
    this.flow = withCycleIds(httpFlow([card], Object.entries(KINDS).flatMap(nodesOf)));
  }

  async open() {
    await this.red.deploy(this.flow);
    await poll(async () => !(await this.client.send("status")).error, "the card to open");
  }

  async close() {
    await this.red.deploy([]);
    await untilClosed(this.card);
    this.card.remove();
  }

  /** Gives `{ m114, payload, error }` when the command has ended. */
  send(kind: Kind, values: object = {}) {
    const { fields, optional = [] } = KINDS[kind];
    const chosen = optional.flat().filter((name) => values[name] !== undefined);
    this.story.push(`${kind} ${JSON.stringify(values)}`);
    const answer = this.client.send(idOf(kind, chosen), { ...fields, ...values });
    // A test that fails meanwhile never looks at the answer.
    answer.catch(() => undefined);
    return answer;
  }

  /** Sends a command that must end as one of the outcomes: `done`, an abort's reason, or an error's code. */
  expect(outcomes: string[], kind: Kind, values: object = {}) {
    const ending = this.send(kind, values).then((answer) => {
      const outcome = answer.error?.code ?? answer.m114?.reason ?? answer.m114?.outcome;
      const sentence = `${kind} ended as ${outcome}, not as ${outcomes.join(" or ")}. ${answer.error?.message ?? ""}`;
      assert.ok(outcomes.includes(outcome), sentence);
      return { ...answer, outcome };
    });
    ending.catch(() => undefined);
    return ending;
  }

  done(kind: Kind, values?: object) {
    return this.expect(["done"], kind, values);
  }

  async status() {
    const { payload, error } = await this.client.send("status");
    assert.equal(error?.message, undefined);
    return payload;
  }

  /** Where the package says that these axes are. */
  async positions(names: string[]): Promise<number[]> {
    const status = await this.status();
    return names.map((name) => status[name].position);
  }

  /** Waits for a status, or for the end of the command that was to bring it about. */
  async until(condition: (status) => unknown, command?: Promise<unknown>) {
    let ended = false;
    const end = () => (ended = true);
    command?.then(end, end);
    await poll(async () => ended || condition(await this.status()), String(condition));
    if (ended) await command;
  }

  /** The judge's verdict on all since the last one, with every position as reported. */
  async verdict(asked?: Asked) {
    const motion = this.judge.verdict(asked);
    this.judge.assertAsReported(await this.status());
    return motion;
  }

  async enableAndHome(values: object = {}) {
    await this.done("axis", { action: "enable" });
    await this.done("home", values);
    for (const { name } of this.axes) this.judge.homed(name);
    await this.verdict({ homing: true });
  }

  /** Brings axes to where a test begins, by plain moves. */
  async goTo(positions: Record<string, number>) {
    await Promise.all(
      Object.entries(positions).map(([axis, position]) => this.done("move", { axis, position })),
    );
    await this.verdict();
    this.judge.assertAt(positions);
  }
}
