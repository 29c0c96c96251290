// A card for the tests of the native path: a C library with TPM's exports, and a simulator behind it in a
// process of its own. Like a real card, it keeps its state when the program that drives it dies.
import { fork } from "node:child_process";
import { copyFileSync, mkdirSync, mkdtempSync, realpathSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Quirks } from "../../../lib/simulator/quirks";
import type { SimulatedCard } from "../../../lib/simulator/simulator";
import { librarySource } from "./c-source";
import { compile, isWindows, type Target } from "./compiler";
import { nameOf, PROTOTYPES, type Prototype } from "./prototypes";
import { now, type Reply } from "./wire";

export { needsCompiler } from "./compiler";
export { NOT_IN_OLDEST_BUILD } from "./prototypes";
export { now } from "./wire";

export interface RigOptions {
  /** Card nodes as a flow saves them. */
  cards: Record<string, unknown>[];
  timeScale?: number;
  /** Where the simulated cards differ from what we assume. */
  quirks?: Partial<Quirks>;
  /** Functions that the library does not export. */
  without?: readonly string[];
  /** Puts the Motionnet functions in a second library beside the first, as TPM does. */
  separateMnet?: boolean;
  target?: Target;
  folderName?: string;
}

export interface LoggedCall {
  /** Without the prefix: `start_ta_move`. */
  name: string;
  /** As C received them, so a ramp time is a 32-bit float. */
  inputs: unknown[];
  /** By `now()`. On Linux the library takes it as it is entered; elsewhere the server does, on arrival. */
  time: number;
  pid: number;
}

/** The call is logged, but does not reach the simulator. The newest one that matches counts. */
export interface Misbehaviour {
  /** A function, or `*` for all. */
  name: string;
  error?: number;
  /** Blocks until `behave()`; the call then goes on, if its process still lives. */
  hang?: boolean;
  crash?: boolean;
  reply?: Reply;
  /** Every time, if not given. */
  times?: number;
}

export type NativeRig = Awaited<ReturnType<typeof startNativeRig>>;

/** The server removes `folder` and ends when its channel closes, as it does when this process dies. */
function startServer(folder: string) {
  const child = fork(join(__dirname, "server.ts"), [folder], {
    execArgv: ["--require", require.resolve("tsx/cjs")],
    serialization: "advanced",
    stdio: ["ignore", "inherit", "inherit", "ipc"],
  });
  const waiting = new Map();
  let lastId = 0;
  // Only an open question keeps the tests' process alive, so a forgotten rig cannot hang a run.
  const hold = (on: boolean) => [child, child.channel].forEach((one) => (on ? one?.ref() : one?.unref()));
  const gone = () =>
    new Error("The rig's server has ended. If it was not closed, its error is printed above.");
  const exited = new Promise((resolve) => child.once("exit", resolve));
  child.once("exit", () => waiting.forEach(({ reject }) => reject(gone())));
  child.on("message", ({ id, result, error }) => {
    const { resolve, reject } = waiting.get(id);
    waiting.delete(id);
    hold(waiting.size > 0);
    if (error) reject(Object.assign(new Error(), error));
    else resolve(result);
  });
  return {
    ask: <Result>(command: string, ...args: unknown[]) =>
      new Promise<Result>((resolve, reject) => {
        if (!child.connected) return reject(gone());
        waiting.set(++lastId, { resolve, reject });
        hold(true);
        child.send({ id: lastId, command, args }, (error) => error && reject(error));
      }),
    async close() {
      // Questions are answered in order, so one that nobody awaited ends before this.
      await this.ask("behave").catch(() => undefined);
      hold(true);
      if (child.connected) child.disconnect();
      if ((await exited) !== 0) throw gone();
    },
  };
}

async function installLibraries(folder: string, { without = [], separateMnet, target = "host" }: RigOptions) {
  const unknown = without.find((symbol) => !PROTOTYPES.some(({ name }) => name === nameOf(symbol)));
  if (unknown) throw new Error(`There is no function ${unknown} to leave out.`);
  const exported = PROTOTYPES.filter(({ name }) => !without.map(nameOf).includes(name));
  const ending = !isWindows(target) ? ".so" : target === "windows32" ? ".dll" : "_x64.dll";
  const install = async (stem: string, prototypes: Prototype[]) => {
    const path = join(folder, stem + ending);
    copyFileSync(await compile({ source: librarySource(prototypes), target }), path);
    return path;
  };
  const apart = exported.filter(({ name }) => separateMnet && name.startsWith("mnet_"));
  if (separateMnet) await install("MNet", apart);
  return install(
    "PCI_M114",
    exported.filter((one) => !apart.includes(one)),
  );
}

export async function startNativeRig(options: RigOptions) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "m114-rig-")));
  const folder = join(root, options.folderName ?? "library");
  mkdirSync(folder, { recursive: true });
  const server = startServer(root);
  const [library, port] = await Promise.all([
    installLibraries(folder, options),
    server.ask<number>("start", options),
  ]).catch(async (error) => {
    await server.close();
    throw error;
  });
  writeFileSync(join(folder, "rig.port"), String(port));

  let logStart = 0;
  const card = <Result>(cardNo: number, member: keyof SimulatedCard, ...args: unknown[]) =>
    server.ask<Result>("card", cardNo, member, args);
  return {
    /** The path for a card's `library`. */
    library,
    /** The library's folder, which goes when the rig closes. */
    folder,
    /** Calls a method of the SimulatedCard, such as `truePosition` or `trueSpeed`, or reads a property. */
    card,
    trip: (cardNo: number, ...axisSignalValue: unknown[]) => card(cardNo, "trip", ...axisSignalValue),
    /** Asks the simulator directly, past the log and any misbehaviour. */
    call: (name: string, ...inputs: unknown[]) => server.ask("call", name, inputs),
    /** At least the last 20,000 calls that change something; with `reads`, as many of the others too. */
    calls: ({ reads = false } = {}) => server.ask<LoggedCall[]>("calls", logStart, reads),
    clearCalls() {
      logStart = now();
    },
    misbehave: (how: Misbehaviour) => server.ask("misbehave", how),
    /** How many calls are blocked just now. */
    hanging: () => server.ask<number>("hanging"),
    behave: () => server.ask("behave"),
    /** Rejects if the simulator threw anything but an error code. */
    close: () => server.close(),
  };
}
