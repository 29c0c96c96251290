// What the rows work with: the stand-in, a real Node-RED with the probe in it, and bare child processes.
import { fork, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { launchNodeRed } from "../scripts/node-red";
import type { Finding } from "./figures";
import { PLACE } from "./flows";
import type { Answer, Order } from "./inside/probe";
import type { TRIALS } from "./inside/trials";
import { StandIn } from "./stand-in";

type Trials = typeof TRIALS;
export type Row = (rig: Rig) => Finding[] | Promise<Finding[]>;

export const KOFFI = require.resolve("koffi");

export interface NodeRed {
  readonly pid: number;
  /** One at a time. */
  run<Name extends keyof Trials>(
    trial: Name,
    options?: Parameters<Trials[Name]>[1],
  ): Promise<Awaited<ReturnType<Trials[Name]>>>;
}

/** Plain JavaScript, so that no loader is measured with it. */
function bundle(name: string, outfile: string, footer = ""): string {
  const entryPoints = [join(__dirname, "inside", `${name}.ts`)];
  buildSync({ entryPoints, outfile, bundle: true, platform: "node", footer: { js: footer } });
  return outfile;
}

export class Rig {
  readonly folder = mkdtempSync(join(tmpdir(), "m114-bench-"));
  readonly standIn = new StandIn(this.folder);
  readonly library = this.standIn.path;
  readonly bare = bundle("bare", join(this.folder, "bare.js"));

  async withNodeRed<Result>(
    nodes: readonly object[],
    use: (red: NodeRed) => Promise<Result>,
  ): Promise<Result> {
    const userDir = mkdtempSync(join(this.folder, "node-red-"));
    bundle("probe", join(userDir, "nodes", "probe.js"), "module.exports = module.exports.default;");
    writeFileSync(join(userDir, "nodes", "probe.html"), '<script data-template-name="bench-probe"></script>');
    const flows = [
      { id: PLACE.z, type: "tab" },
      { id: "probe", type: "bench-probe", ...PLACE, wires: [] },
      { id: "catch", type: "catch", ...PLACE, wires: [["probe"]] },
      ...nodes,
    ];
    let log = "";
    let started: () => void;
    const onOutput = (text: string): unknown => (log += text).includes("Started flows") && started();
    const { child, exited, shutDown } = launchNodeRed({ userDir, port: 0, flows, onOutput });
    const whileAlive = <Value>(promise: Promise<Value>): Promise<Value> =>
      Promise.race([promise, exited.then(() => Promise.reject(new Error(`Node-RED ended:\n${log}`)))]);
    const run = async (trial: Order["trial"], options: unknown): Promise<never> => {
      child.send({ trial, options } satisfies Order);
      const [answer] = (await whileAlive(once(child, "message"))) as [Answer];
      if ("error" in answer) throw new Error(`${answer.error}\n${log}`);
      return answer.result as never;
    };
    try {
      await whileAlive(new Promise<void>((resolve) => (started = resolve)));
      this.standIn.clearLog();
      return await use({ pid: child.pid ?? 0, run });
    } finally {
      shutDown();
      await exited;
    }
  }

  async withBare<Result>(
    args: readonly unknown[],
    use: (child: ChildProcess) => Promise<Result>,
  ): Promise<Result> {
    const child = fork(this.bare, args.map(String), { execArgv: [] });
    return use(child).finally(() => child.kill());
  }

  close(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }
}
