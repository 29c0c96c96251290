// The rig's own process: a simulator that answers the C library, and so outlives whoever loaded that.
import { once } from "node:events";
import { rmSync } from "node:fs";
import { createServer, type Socket } from "node:net";
import { readCard } from "../../../lib/contract/card-settings";
import { LibraryError } from "../../../lib/driver/errors";
import { FUNCTIONS } from "../../../lib/driver/functions";
import { machineFor } from "../../../lib/server/simulated-machine";
import { PacedClock } from "../../../lib/simulator/paced-clock";
import { Simulator } from "../../../lib/simulator/simulator";
import { nameOf, PROTOTYPES, type Prototype } from "./prototypes";
import type { LoggedCall, Misbehaviour, RigOptions } from "./rig";
import { encodeReply, onRequest, type Reply, type Request } from "./wire";

const LOG_LENGTH = 20_000;

let simulator: Simulator;
let clock: PacedClock;
const cards = new Map();
// Apart, so that the flood of reads never pushes a command out.
const log = { changes: [] as LoggedCall[], reads: [] as LoggedCall[] };
let misbehaviours: Misbehaviour[] = [];
const hanging = new Map<Socket, () => void>();

function record({ prototype: { name }, inputs, time, pid }: Request) {
  const list = FUNCTIONS[name].changes ? log.changes : log.reads;
  if (list.length === 2 * LOG_LENGTH) list.splice(0, LOG_LENGTH);
  list.push({ name, inputs, time, pid });
}

function callSimulator(name: string, inputs: unknown[]) {
  const call = simulator.backend(name);
  if (!call) throw new Error(`The simulator has no function ${name}.`);
  clock.catchUp();
  return call(...inputs);
}

/** Wine shows this computer's files as drive Z. */
function onThisComputer(input: unknown) {
  const fromWine = process.platform !== "win32" && typeof input === "string" && /^z:\\/i.test(input);
  return fromWine ? input.slice(2).replaceAll("\\", "/") : input;
}

function replyWith({ returns, outputs }: Prototype, answer): Reply {
  if (returns === "value") return { result: answer };
  return { outputs: outputs.length === 1 ? [answer] : outputs.map(({ name }) => answer[name]) };
}

/** Any error but the card's own is a fault in the simulator: it ends this process, and the rig says so. */
async function simulate({ prototype, inputs }: Request): Promise<Reply> {
  try {
    return replyWith(prototype, await callSimulator(prototype.name, inputs.map(onThisComputer)));
  } catch (error) {
    if (error instanceof LibraryError) return { result: error.code };
    throw error;
  }
}

function takeMisbehaviour(name: string) {
  const found = misbehaviours.findLast((one) => [name, "*"].includes(one.name) && one.times !== 0);
  if (found?.times) found.times--;
  return found;
}

async function answer(socket: Socket, request: Request) {
  record(request);
  const wrong = takeMisbehaviour(request.prototype.name);
  if (wrong?.hang) await new Promise<void>((release) => hanging.set(socket, release));
  const scripted = wrong && !wrong.hang && { result: wrong.error, crash: wrong.crash, ...wrong.reply };
  socket.write(encodeReply(request.prototype, scripted || (await simulate(request))));
}

function knownName(given: string) {
  const name = nameOf(given);
  if (!PROTOTYPES.some((one) => one.name === name)) throw new Error(`There is no function ${given}.`);
  return name;
}

const commands = {
  async start({ cards: saved, timeScale = 1, quirks }: RigOptions) {
    clock = new PacedClock(timeScale);
    simulator = new Simulator();
    for (const settings of saved.map(readCard)) {
      const { cardNo, model } = settings;
      cards.set(cardNo, simulator.addCard({ cardNo, model, clock, quirks, axes: machineFor(settings) }));
    }
    const server = createServer({ noDelay: true }, (socket) => {
      socket.on("error", () => socket.destroy());
      socket.on("close", () => hanging.delete(socket));
      onRequest(socket, (request) => void answer(socket, request));
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    return server.address().port;
  },
  card(cardNo: number, member: string, args: unknown[]) {
    if (!cards.has(cardNo)) throw new Error(`The rig has no card ${cardNo}.`);
    clock.catchUp();
    const card = cards.get(cardNo);
    if (!(member in card)) throw new Error(`A simulated card has no ${member}.`);
    return typeof card[member] === "function" ? card[member](...args) : card[member];
  },
  call: (name: string, inputs: unknown[]) => callSimulator(knownName(name), inputs),
  calls: (since: number, reads: boolean) =>
    [...log.changes, ...(reads ? log.reads : [])]
      .filter(({ time }) => time >= since)
      .sort((a, b) => a.time - b.time),
  misbehave(how: Misbehaviour) {
    misbehaviours.push({ ...how, name: how.name === "*" ? "*" : knownName(how.name) });
  },
  hanging: () => hanging.size,
  behave() {
    misbehaviours = [];
    for (const release of hanging.values()) release();
    hanging.clear();
  },
};

process.on("message", async ({ id, command, args }) => {
  try {
    process.send({ id, result: await commands[command](...args) });
  } catch (error) {
    process.send({ id, error: { message: error.message, code: error.code } });
  }
});

function leave() {
  try {
    rmSync(process.argv[2], { recursive: true, force: true });
  } catch {
    // Windows keeps a library that is still loaded.
  }
  process.exit(0);
}

process.on("disconnect", leave);
if (!process.connected) leave();
