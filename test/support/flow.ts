// Runs the built nodes in Node-RED's runtime, with a real driver process. Build first: `npm run build`.
import { once } from "node:events";
import { join } from "node:path";
import helper from "node-red-node-test-helper";
import { SIMULATED_SIGNALS } from "../../lib/contract/simulated-signals";
import { NODES, ROOT } from "../../scripts/manifest";
import { X, Y } from "./machine";
import { needsCompiler, startNativeRig, type NativeRig } from "./native/rig";
import { eventually } from "./wait";

/* eslint-disable @typescript-eslint/no-require-imports -- Node-RED loads nodes by their paths. */
helper.init(require.resolve("node-red"));
const coreNode = (name: string) => require(`@node-red/nodes/core/${name}.js`);
const built = (path: string) => require(join(ROOT, "dist", path));
const ourNodes = () => NODES.map(({ folder }) => built(`${folder}/node.js`));
const takeTicket = () => built("lib/client/tickets.js").takeTicket();
/* eslint-enable @typescript-eslint/no-require-imports */

export interface FlowOptions {
  /** Settings of the card "card". By default it has the axes x and y, and runs ten times as fast. */
  card?: Record<string, unknown>;
  /** Each has an id and a type. Its card, and its wires to the harness, are filled in where missing. */
  nodes: Record<string, unknown>[];
  /** Node-RED's own nodes that the flow needs, such as `sequence/17-split`. */
  core?: string[];
  credentials?: object;
  /** For the C library: quirks, missing exports and the like. */
  rig?: object;
}

export type Flow = Awaited<ReturnType<typeof startFlow>>;
export type BackendName = "simulator" | "library";

/** Behind the library a queue is fed on real time, so each of its moves must outlast a busy computer's stalls. */
export const FED_IN_TIME = { timeScale: 1, segmentTime: 150 };

const OUTPUTS = [1, 2, 3];
/** Node-RED takes a node with no place for a config node. */
const PLACE = { z: "tab", x: 0, y: 0 };
let cleanUp: (() => Promise<void>) | undefined;

/** The helper's own setFlows gives up after 300 ms, which a busy machine can take. */
async function deploy(flows: object[], type: string, credentials = {}) {
  const started = once(helper._events, "flows:started");
  await helper._redNodes.setFlows(flows, credentials, type);
  await started;
}

export async function stopFlow() {
  const last = cleanUp;
  cleanUp = undefined;
  await last?.();
}

export async function startFlow(backend: BackendName, options: FlowOptions) {
  await stopFlow();
  let card = { id: "card", type: "m114-card", name: "bench", timeScale: 10, axes: [X, Y], ...options.card };
  let rig: NativeRig | undefined;
  if (backend === "library") {
    // Behind a library the driver runs on real time, so only the machine is quicker.
    rig = await startNativeRig({ cards: [card], timeScale: card.timeScale, ...options.rig });
    card = { ...card, backend, library: rig.library };
  }

  /** All that came out, in order: `output` is 1, 2, 3, "error" or "complete". */
  const seen: { from: string; output: number | string; msg }[] = [];
  function tap(RED) {
    RED.nodes.registerType("tap", function (config) {
      RED.nodes.createNode(this, config);
      this.on("input", (msg) =>
        seen.push({
          from: config.from ?? (config.output === "error" ? msg.error : msg.complete).source.id,
          output: config.output,
          msg,
        }),
      );
    });
  }
  function flowOf(nodes: FlowOptions["nodes"], cardChanges = {}) {
    const onTab = nodes.flatMap((node) => {
      if (node.type === "m114-card") return [node];
      const taps = OUTPUTS.map((output) => ({
        id: `${node.id}-${output}`,
        type: "tap",
        from: node.id,
        output,
      }));
      const wires = taps.map(({ id }, place) => [id, ...(node.wires?.[place] ?? [])]);
      return [{ card: "card", ...node, wires }, ...taps].map((one) => ({ ...PLACE, ...one }));
    });
    const watchers = [
      { id: "catch", type: "catch", wires: [["errors"]] },
      { id: "errors", type: "tap", output: "error" },
      { id: "complete", type: "complete", scope: nodes.map(({ id }) => id), wires: [["completions"]] },
      { id: "completions", type: "tap", output: "complete" },
    ].map((one) => ({ ...PLACE, ...one }));
    return structuredClone([{ id: "tab", type: "tab" }, { ...card, ...cardChanges }, ...onTab, ...watchers]);
  }

  let loaded = false;
  cleanUp = async () => {
    // As on a deploy that removes them, the cards close at once.
    if (loaded) await deploy([], "full");
    await helper.unload();
    await rig?.close();
  };
  const modules = [...ourNodes(), tap, ...(options.core ?? []).map(coreNode)];
  await helper.load(modules, flowOf(options.nodes), options.credentials);
  loaded = true;

  const describe = () =>
    JSON.stringify(seen.slice(-6), (key, value) => (key === "stack" ? undefined : value));
  const handle = (id = "card") => helper.getNode(id).deployedCard;
  let lastTag = 0;

  /** Sends a message, and gives it as it came out: `{ output, msg }`. */
  function send(id: string, msg: object = {}) {
    const tag = ++lastTag;
    const from = seen.length;
    helper.getNode(id).receive({ ...msg, tag });
    const isEnd = (one) => one.msg.tag === tag && one.from === id && [1, 2, "error"].includes(one.output);
    const ending = eventually(() => seen.slice(from).find(isEnd), describe);
    ending.catch(() => undefined);
    return ending;
  }
  async function expect(output: number | string, id: string, msg?: object) {
    const ending = await send(id, msg);
    if (ending.output === output) return ending.msg;
    throw new Error(`${id} ended on ${ending.output}, not on ${output}: ${describe()}`);
  }
  const ask = (operation: string, request: object) =>
    handle().link.ask(operation, request, { owner: "test", ticket: takeTicket() });

  return {
    helper,
    /** Only behind the C library. */
    rig,
    seen,
    send,
    done: (id: string, msg?: object) => expect(1, id, msg),
    aborted: (id: string, msg?: object) => expect(2, id, msg),
    /** Gives `msg.error`. */
    error: async (id: string, msg?: object) => (await expect("error", id, msg)).error,
    /** The messages of one output so far. */
    from: (id: string, output: number | string = 1) =>
      seen.filter((one) => one.from === id && one.output === output).map(({ msg }) => msg),
    until: <Value>(condition: () => Value | Promise<Value>) => eventually(condition, describe),
    /** Asks the card directly, past the nodes. */
    ask,
    status: async (axis = "x") => (await ask("status", { axis: [axis] }))[axis],
    enable: () => ask("axis", { axis: ["all"], action: "enable" }),
    online: (id = "card") =>
      eventually(
        () => handle(id).state.is === "online",
        () => handle(id).state.error?.message,
      ),
    /** Trips a signal on either backend. `address` is an axis's index, a channel or a slave; lengths are pulses. */
    async trip(address: number, signal: string, value: unknown) {
      if (rig) return void (await rig.trip(card.cardNo ?? 0, address, signal, value));
      const { pulsesPerUnit = 1 } = card.axes.find(({ index }) => index === address) ?? {};
      const inUnits = typeof value === "number" && SIMULATED_SIGNALS[signal].takes === "length";
      const where = { axis: [String(address)], channel: address, slave: address };
      await ask("simulate", { ...where, signal, value: inUnits ? value / pulsesPerUnit : value });
    },
    deploy: (type: "full" | "flows" | "nodes", nodes = options.nodes, cardChanges = {}) =>
      deploy(flowOf(nodes, cardChanges), type, options.credentials),
    removeAll: () => deploy([], "full"),
    /** What a node wrote to Node-RED's log. */
    logOf: (id: string): string[] =>
      helper
        .log()
        .args.flatMap(([entry]) => (entry.id === id && entry.msg !== undefined ? [String(entry.msg)] : [])),
    driverPid: (): number => handle().state.process.child.pid,
  };
}

/** Declares the tests twice: on the simulator, and through koffi and the C library. */
export function onBothBackends(
  title: string,
  tests: (start: (options: FlowOptions) => Promise<Flow>) => void,
) {
  for (const backend of ["simulator", "library"] as const) onBackend(backend, title, tests);
}

export function onBackend(backend: BackendName, title: string, tests: Parameters<typeof onBothBackends>[1]) {
  describe(`${title}, ${backend === "library" ? "through the C library" : "on the simulator"}`, () => {
    if (backend === "library") {
      before(function () {
        needsCompiler(this);
      });
    }
    afterEach(stopFlow);
    tests((options) => startFlow(backend, options));
  });
}
