// Runs a real Node-RED on loopback, for `npm start` and for the tests.
import { fork, type ChildProcess } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./manifest";

const HOST = "127.0.0.1";
const ADDRESS = /http:\/\/127\.0\.0\.1:\d+\/\S*(?=\s)/;

export interface LaunchOptions {
  readonly userDir: string;
  /** 0 takes any free port. */
  readonly port: number;
  /** The flows and the settings of a user folder that has none yet. */
  readonly flows: readonly unknown[];
  readonly settings?: Readonly<Record<string, unknown>>;
  /** The package is installed in the user folder, so this working copy is not loaded. */
  readonly installed?: boolean;
  /** Dashboard 2 is loaded too, which takes time. */
  readonly dashboard?: boolean;
  readonly nodePath?: string;
  readonly redPath?: string;
  readonly onOutput: (text: string) => void;
}

export interface Launched {
  readonly child: ChildProcess;
  /** The editor's address once it listens, or nothing if Node-RED ended first. */
  readonly address: Promise<string | undefined>;
  /** The exit code, or null if a signal ended it. */
  readonly exited: Promise<number | null>;
  /** Asks for a clean end. This is a message because on Windows a signal would kill at once. */
  readonly shutDown: () => void;
}

function seed(file: string, content: string): void {
  if (!existsSync(file)) writeFileSync(file, content);
}

export function launchNodeRed(options: LaunchOptions): Launched {
  const { userDir, port, flows, installed, dashboard, nodePath, redPath, onOutput } = options;
  const settingsFile = join(userDir, "settings.js");
  const settings = { flowFile: "flows.json", flowFilePretty: true, ...options.settings };
  mkdirSync(userDir, { recursive: true });
  seed(settingsFile, `module.exports = ${JSON.stringify(settings, undefined, 2)};\n`);
  seed(join(userDir, settings.flowFile), JSON.stringify(flows, undefined, 2));

  // Given at each start, so that they hold after the folder has moved or its settings were edited.
  const fixed = {
    uiHost: HOST,
    "editorTheme.tours": false,
    ...(installed ? {} : { nodesDir: ROOT }),
    // Node-RED finds every package that is installed beside it.
    ...(dashboard ? {} : { nodesExcludes: JSON.stringify(["node-red-dashboard"]) }),
  };
  const child = fork(
    redPath ?? require.resolve("node-red/red.js"),
    [
      ...["--userDir", userDir, "--settings", settingsFile, "--port", String(port), "--no-telemetry"],
      ...Object.entries(fixed).flatMap(([name, value]) => ["--define", `${name}=${value}`]),
    ],
    { execPath: nodePath, execArgv: [], stdio: ["ignore", "pipe", "pipe", "ipc"] },
  );

  const exited = new Promise<number | null>((resolve) => {
    child.once("exit", resolve).on("error", (error) => {
      onOutput(`Node-RED could not run: ${error.message}\n`);
      resolve(1);
    });
  });
  for (const stream of [child.stdout, child.stderr]) stream?.setEncoding("utf8").on("data", onOutput);
  const address = new Promise<string | undefined>((resolve) => {
    let seen = "";
    const look = (text: string): void => {
      const found = ADDRESS.exec((seen += text));
      if (!found) return;
      child.stdout?.off("data", look);
      resolve(found[0]);
    };
    child.stdout?.on("data", look);
    void exited.then(() => resolve(undefined));
  });
  // The callback takes the error of a Node-RED that is already gone.
  return { child, address, exited, shutDown: () => void child.send("shutdown", () => undefined) };
}
