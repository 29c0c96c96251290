// What the rows work with: the stand-in, a real Node-RED with the probe in it, and bare child processes.
import { execFileSync, fork, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { ROOT } from "../scripts/manifest";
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
  /** The built package that is measured. */
  root = ROOT;

  /** Measures the package of this commit from now on. It is built with the present `node_modules`. */
  buildCommit(commit: string): void {
    const root = (this.root = join(this.folder, "package"));
    const archive = join(this.folder, "package.tar");
    mkdirSync(root);
    execFileSync("git", ["archive", "--output", archive, commit], { cwd: ROOT });
    execFileSync("tar", ["-xf", archive], { cwd: root });
    symlinkSync(join(ROOT, "node_modules"), join(root, "node_modules"));
    execFileSync("npm", ["run", "--silent", "build"], { cwd: root });
  }

  /** The release's figures are only compared with the present ones, so its rows need no baselines. */
  get isRelease(): boolean {
    return this.root !== ROOT;
  }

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
    const onOutput = (text: string): unknown =>
      /Started flows|missing types/.test((log += text)) && started();
    const ownPackage = { installed: true, settings: { nodesDir: this.root } };
    const { child, exited, shutDown } = launchNodeRed({ userDir, port: 0, flows, onOutput, ...ownPackage });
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
      if (!log.includes("Started flows")) throw new Error(`The package is not built:\n${log}`);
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
