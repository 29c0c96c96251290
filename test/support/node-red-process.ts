// A real Node-RED with this package, in a process and a temporary user folder of its own.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { launchNodeRed } from "../../scripts/node-red";
import type { Launched, LaunchOptions } from "../../scripts/node-red";

const PATIENCE_MS = 60_000;
const STARTED = /Started (modified )?(flows|nodes)/;

export type Options = Partial<Omit<LaunchOptions, "port" | "onOutput">>;

export class NodeRedProcess {
  /** The editor's address, which ends in a slash. */
  url = "";
  /** All that Node-RED has printed. */
  log = "";
  readonly userDir: string;
  private readonly launched: Launched;
  private hasExited = false;

  /** Resolves once the flows run. A `userDir` that is given is left in place afterwards. */
  static async start(options: Options = {}): Promise<NodeRedProcess> {
    const red = new NodeRedProcess(options);
    try {
      await red.waitForLog(STARTED);
      red.url = (await red.launched.address) ?? "";
      return red;
    } catch (error) {
      await red.stop("SIGKILL");
      throw error;
    }
  }

  private constructor(private readonly options: Options) {
    this.userDir = options.userDir ?? mkdtempSync(join(tmpdir(), "m114-node-red-"));
    this.launched = launchNodeRed({
      flows: [],
      ...options,
      settings: { lang: "en-US", ...options.settings },
      userDir: this.userDir,
      port: 0,
      onOutput: (text) => (this.log += text),
    });
    void this.launched.exited.then(() => (this.hasExited = true));
  }

  get pid(): number | undefined {
    return this.launched.child.pid;
  }

  /** Waits for `pattern` in the log, from the character `from` on. */
  async waitForLog(pattern: RegExp, from = 0): Promise<RegExpExecArray> {
    for (const deadline = Date.now() + PATIENCE_MS; ; await sleep(10)) {
      const match = pattern.exec(this.log.slice(from));
      if (match) return match;
      if (this.hasExited || Date.now() > deadline) {
        throw new Error(`Node-RED never logged ${pattern}. Its log:\n${this.log}`);
      }
    }
  }

  /** Resolves once the new flows run. */
  async deploy(flows: readonly unknown[], type: "full" | "flows" | "nodes" = "full"): Promise<void> {
    const from = this.log.length;
    const response = await fetch(`${this.url}flows`, {
      method: "POST",
      headers: { "Content-Type": "application/json", "Node-RED-Deployment-Type": type },
      body: JSON.stringify(flows),
    });
    if (!response.ok) throw new Error(`The deploy failed with ${response.status}: ${await response.text()}`);
    await this.waitForLog(STARTED, from);
  }

  /** Ends Node-RED, cleanly unless a signal is given, and gives its exit code. May be called twice. */
  async stop(signal?: NodeJS.Signals): Promise<number | null> {
    if (signal) this.launched.child.kill(signal);
    else this.launched.shutDown();
    const code = await this.launched.exited;
    if (!this.options.userDir) rmSync(this.userDir, { recursive: true, force: true, maxRetries: 5 });
    return code;
  }
}
