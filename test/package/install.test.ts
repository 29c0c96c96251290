import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { firstFlows } from "../../scripts/examples";
import { manifest, NODES } from "../../scripts/manifest";
import { NodeRedProcess } from "../support/node-red-process";
import { bareEnvironment, freshClone, isWindows, npm, npmArguments } from "./fresh-clone";

const STEPS = [
  { type: "http in", method: "post", url: "/move" },
  { type: "m114-axis", card: "card", axis: "x", action: "enable" },
  { type: "m114-home", card: "card", axis: "x" },
  { type: "m114-move", card: "card", axis: "x", position: "payload.to", positionType: "msg" },
  { type: "m114-status", card: "card", axis: "x", property: "position" },
  { type: "change", rules: [{ t: "set", p: "payload", pt: "msg", to: '{ "at": payload }', tot: "jsonata" }] },
  { type: "http response" },
];
const FLOW = [
  { id: "tab", type: "tab" },
  {
    id: "card",
    type: "m114-card",
    axes: [{ index: 0, name: "x", unit: "mm", pulsesPerUnit: 400, speed: 50 }],
  },
  ...STEPS.map((step, place) => ({ ...step, id: `step${place}`, z: "tab", wires: [[`step${place + 1}`]] })),
];

async function get(url: string) {
  return (await fetch(url, { headers: { Accept: "application/json" } })).json();
}

async function assertHasAllNodes(url: string): Promise<void> {
  const sets = (await get(`${url}nodes`)).filter(({ module }) => module === manifest.name);
  assert.deepEqual(
    sets.filter(({ err }) => err),
    [],
  );
  assert.deepEqual(sets.flatMap(({ types }) => types).sort(), NODES.map(({ type }) => type).sort());
  // The nodes' forms come in the plugin's HTML.
  const plugins = await (await fetch(`${url}plugins`, { headers: { Accept: "text/html" } })).text();
  for (const { type } of NODES) assert.ok(plugins.includes(`"${type}"`), type);
  const icons = (await get(`${url}icons`))[manifest.name];
  assert.deepEqual(icons.sort(), NODES.map(({ type }) => `${type}.svg`).sort());
}

describe("the package, on a computer with no compiler", () => {
  let folder, clone, env;

  before(() => {
    folder = mkdtempSync(join(tmpdir(), "m114-package-"));
    clone = join(folder, "a fresh clone");
    freshClone(clone);
    env = bareEnvironment(join(folder, "bin"));
  });
  after(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));

  async function assertMovesOnceInstalled(name: string, source: string): Promise<void> {
    const userDir = join(folder, name);
    mkdirSync(userDir);
    writeFileSync(join(userDir, "package.json"), '{ "private": true }');
    await npm(userDir, env, "install", "--omit=dev", source);
    // The simulator runs without koffi, and a real card does not.
    const installed = join(userDir, "node_modules", manifest.name);
    const size = execFileSync(process.execPath, ["-p", 'String(require("koffi").sizeof("int16_t"))'], {
      cwd: installed,
    });
    assert.equal(Number(size), 2);

    const red = await NodeRedProcess.start({ userDir, installed: true, flows: FLOW });
    try {
      await assertHasAllNodes(red.url);
      const body = new URLSearchParams({ to: "12.5" });
      const signal = AbortSignal.timeout(60_000);
      const answer = await fetch(`${red.url}move`, { method: "POST", body, signal }).catch(() =>
        assert.fail(red.log),
      );
      assert.deepEqual(await answer.json(), { at: 12.5 });
    } finally {
      await red.stop();
    }
  }

  it("opens the demo on loopback with `npm start` alone", async () => {
    // In a group of its own, so that it can be ended as Ctrl+C ends it.
    const options = { cwd: clone, env: { ...env, PORT: "0" }, detached: !isWindows };
    const child = spawn(process.execPath, npmArguments("start"), options);
    const closed = once(child, "close");
    let log = "";
    try {
      const url = await new Promise<string>((resolve, reject) => {
        const look = (text) => {
          const [, address] = /Editor: (\S+)\s+Operator panel: \S+\s/.exec((log += text)) ?? [];
          if (address && log.includes("Started flows")) resolve(address);
        };
        for (const stream of [child.stdout, child.stderr]) stream.on("data", look);
        closed.then(() => reject(new Error(log)), reject);
      });
      assert.equal(new URL(url).hostname, "127.0.0.1");
      await assertHasAllNodes(url);
      assert.deepEqual(await get(`${url}flows`), firstFlows());
      const [, panel] = /Operator panel: (\S+)/.exec(log);
      assert.equal(panel, `${url}dashboard/gantry`);
      assert.ok((await fetch(panel)).ok);
      assert.ok(existsSync(join(clone, ".node-red", "flows.json")));
    } finally {
      if (isWindows) execFileSync("taskkill", ["/pid", String(child.pid), "/t", "/f"]);
      else if (child.exitCode === null) process.kill(-child.pid, "SIGINT");
      await closed;
    }
    assert.doesNotMatch(log, /\[error\]/);
    if (!isWindows) assert.match(log, /Stopped flows/);
    assert.equal(execFileSync("git", ["status", "--short"], { cwd: clone, encoding: "utf8" }), "");
  });

  it("installs from `npm pack`, and moves an axis", async () => {
    if (!existsSync(join(clone, "node_modules"))) await npm(clone, env, "ci");
    await npm(clone, env, "pack", "--pack-destination", folder);
    const tarball = readdirSync(folder).find((file) => file.endsWith(".tgz"));
    await assertMovesOnceInstalled("from-pack", join(folder, tarball));
  });

  it("installs from a git URL, and moves an axis", async () => {
    const repository = join(folder, "repository");
    freshClone(repository);
    await assertMovesOnceInstalled("from-git", `git+${pathToFileURL(repository)}`);
  });
});
