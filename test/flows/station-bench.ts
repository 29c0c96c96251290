// The station example in a real Node-RED, with a second tab through which a test reads and disturbs it.
import assert from "node:assert/strict";
import { readExample } from "../../scripts/examples";
import { clientOf, httpFlow } from "../failure/http-flow";
import { NodeRedProcess } from "../support/node-red-process";
import { eventually } from "../support/wait";

export const EXAMPLE = readExample("station.json");
export const TIME_SCALE = 10;
/** After the flag `knock`, the simulated door opens by itself, with no help from Node-RED. */
const DOOR_DELAY_MS = 200 * TIME_SCALE;

const [LOADER, SPRAY] = EXAMPLE.filter(({ type }) => type === "m114-card");
const fromBody = (...names: string[]) =>
  Object.fromEntries(
    names.flatMap((name) => [
      [name, `payload.${name}`],
      [`${name}Type`, "msg"],
    ]),
  );

const BLOCK = `const from = Date.now();
Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, msg.payload.milliseconds);
return Object.assign(msg, { payload: { from, to: Date.now() } });`;

const DOORS = [
  { id: "status", type: "m114-status", axis: "ldy,ldz,spx,spy,spz" },
  { id: "machine", type: "m114-machine", ...fromBody("action", "value") },
  { id: "io", type: "m114-io", action: "read" },
  { id: "set", type: "m114-io", action: "set", ...fromBody("output", "value") },
  { id: "knock", type: "m114-io", action: "set", output: "knock", value: true, wires: [["block"], []] },
  { id: "block", type: "function", outputs: 1, func: BLOCK },
  { id: "input", type: "m114-simulate", action: "set-input", ...fromBody("input", "value") },
  { id: "drive", type: "m114-simulate", signal: "alarm", axis: "spx" },
  { id: "terminals", type: "m114-simulate", action: "read-outputs" },
  { id: "move", type: "m114-move", ...fromBody("axis", "position") },
  { id: "jog", type: "m114-jog", lease: 100, ...fromBody("axis", "velocity") },
  { id: "recipe", type: "m114-point", action: "read" },
  {
    id: "events",
    type: "m114-interrupt",
    events: "stopped,input-on,input-off",
    axis: "ldz,spx,spy",
    channel: "door,pusher,flux",
  },
].map((node) => ({ card: LOADER.id, ...node }));

function flows(watchdog: number) {
  const example = EXAMPLE.map((node) => {
    if (node.type === "debug") return { ...node, console: true };
    if (node.type !== "m114-card") return node;
    const card = { ...node, timeScale: TIME_SCALE, watchdog };
    if (node === SPRAY) return card;
    const [door, ...others] = node.inputs;
    return {
      ...card,
      inputs: [{ ...door, follows: "not knock", after: DOOR_DELAY_MS }, ...others, { name: "knock" }],
    };
  });
  return [...example, ...httpFlow([], DOORS)];
}

export class Station {
  red: NodeRedProcess;
  private mark = 0;

  constructor(private readonly userDir: string) {}

  async start() {
    this.red = await NodeRedProcess.start({ flows: flows(60_000), userDir: this.userDir });
    this.mark = 0;
    await this.untilOnline();
    await this.until(async () => (await this.send("recipe")).payload.points);
  }

  async deploy(watchdog = 60_000) {
    await this.red.deploy(flows(watchdog));
    await this.untilOnline();
  }

  send = (door: string, body?: object) => clientOf(this.red).send(door, body);
  done = (door: string, body?: object) => clientOf(this.red).done(door, body);
  axes = async () => (await this.send("status")).payload;
  io = async () => (await this.send("io")).payload;
  machine = async () => (await this.send("machine", { action: "read" })).payload;
  override = (value: number) => this.done("machine", { action: "override", value });
  input = (input: string, value: boolean | "none") => this.done("input", { input, value });
  until = (condition) => eventually(condition, () => this.red.log.slice(-3000));
  untilIs = (state: string) => this.until(async () => (await this.machine()).state === state);

  /** The log since `forget`. */
  get log() {
    return this.red.log.slice(this.mark);
  }

  forget() {
    this.mark = this.red.log.length;
  }

  events = () => clientOf({ url: "", log: this.log }).events();

  /** The names of the outputs that are on at the simulated slave's terminals. */
  async outputsOn(): Promise<string[]> {
    const bits = (await this.send("terminals")).payload.slaves[2];
    return LOADER.outputs.filter(({ bit, shows }) => !shows && bits & (1 << bit)).map(({ name }) => name);
  }

  async press(button: string) {
    const { id } = EXAMPLE.find(({ type, name }) => type === "inject" && name === button);
    assert.ok((await fetch(`${this.red.url}inject/${id}`, { method: "POST" })).ok);
  }

  /** Presses a button that must be refused, and gives the code. */
  async refusal(button: string): Promise<string> {
    const from = this.red.log.length;
    await this.press(button);
    return (await this.red.waitForLog(/\[debug:Error\][^]*?code: '(\w+)'/, from))[1];
  }

  /** Gives the positions once no axis moves. */
  async atRest(): Promise<Record<string, number>> {
    const axes = await this.until(async () => {
      const all = await this.axes();
      return Object.values(all).every(({ state }) => ["standstill", "error-stop"].includes(state)) && all;
    });
    return Object.fromEntries(Object.entries(axes).map(([name, { position }]) => [name, position]));
  }

  async home() {
    await this.press("Home");
    await this.until(async () =>
      Object.values(await this.axes()).every(({ homed, state }) => homed && state === "standstill"),
    );
  }

  async reset() {
    await this.press("Reset");
    await this.until(async () => {
      const { state, alarms } = await this.machine();
      return alarms.length === 0 && ["idle", "held"].includes(state);
    });
  }

  /** As an operator does after a stop: an empty machine, and a new magazine. */
  async clear() {
    await this.done("machine", { action: "stop" });
    await this.override(100);
    await this.reset();
    await this.until(async () => {
      const io = await this.io();
      return io.pusherBack && !io.pusherOut && !io.gap;
    });
    await this.press("Clear");
    await this.until(async () => {
      const io = await this.io();
      return io.clampOpen && !io.gripped && !io.strip && (await this.outputsOn()).length === 0;
    });
    await this.input("magazine", true);
    this.forget();
  }

  /** Leaves the nozzle in a pass, so slow that it stays there for seconds. Gives that pass's line and direction. */
  async crawlInAPass() {
    if ((await this.machine()).state === "idle") await this.press("Start");
    for (;;) {
      const { spx, spy } = await this.until(async () => {
        if (!(await this.io()).gripped) await this.input("magazine", true);
        const all = await this.axes();
        return all.spz.position === 25 && all.spx.state === "discrete" && all;
      });
      await this.override(1);
      const now = await this.axes();
      const isSamePass =
        now.spy.position === spy.position && now.spx.state === "discrete" && spx.position > 40;
      if (isSamePass && now.spx.position > 70 && now.spx.position < 130) return;
      await this.override(40);
    }
  }

  private untilOnline() {
    return this.until(async () => !(await this.send("status")).error);
  }
}
