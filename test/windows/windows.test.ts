// One Node-RED on Windows Node.js, with a MinGW build of the test library. The tests run in their order.
import assert from "node:assert/strict";
import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { manifest, ROOT } from "../../scripts/manifest";
import { MAIN, NODES, startCell, TABLE, type Cell } from "../failure/cell";
import { clientOf, httpFlow, type Client } from "../failure/http-flow";
import { compile } from "../support/native/compiler";
import { needsCompiler } from "../support/native/rig";
import { eventually } from "../support/wait";
import { createWine, needsWine, onWindows, type Wine } from "./wine";

const EXTRAS = [
  { id: "home-x", type: "m114-home", axis: "x" },
  { id: "go", type: "m114-move", axis: "x", position: "12.5" },
  {
    id: "pid",
    type: "function",
    libs: [{ var: "proc", module: "process" }],
    func: "node.log(`process id ${proc.pid}.`); return msg;",
  },
  {
    id: "block",
    type: "function",
    libs: [{ var: "fs", module: "fs" }],
    func: `node.log("blocked");
      while (!fs.existsSync(msg.payload.until)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
      return msg;`,
  },
];
/** The standard wiring: active-low signals, step and direction, and an encoder that counts every edge. */
const WIRING = ["alm", "el", "inp", "sd", "ltc", "erc"]
  .map((signal) => `${signal}_logic=0`)
  .concat("pls_out_mode=0", "pls_in_mode=2", "pls_in_src=0");
const INI_FILE = [0, 1, 2, 4, 5].flatMap((axis) => [`[AxisNo ${axis}]`, ...WIRING]).join("\r\n");
const OPEN = "__declspec(dllexport) short _m114_open(short *count)";

describe("Node-RED on Windows", function () {
  this.timeout(300_000);
  let wine: Wine, cell: Cell, client: Client, red, flows;
  let iniFiles: string[], complaints: [string, RegExp][];

  function place(name: string) {
    const path = join(wine.folder, name);
    mkdirSync(dirname(path), { recursive: true });
    return path;
  }
  function write(name: string) {
    writeFileSync(place(name), INI_FILE);
    return place(name);
  }
  async function build(name: string, source: string, target = "windows", flags = []) {
    copyFileSync(await compile({ source, target, flags }), place(name));
    return place(name);
  }
  async function wrongLibraries() {
    const helper = await build("helper/helper.dll", "int helper(void) { return 0; }");
    return [
      [place("absent.dll"), /There is no file/],
      [
        await build("needy.dll", `int helper(void); ${OPEN} { return helper(); }`, "windows", [helper]),
        /needs built\.bin, which is missing/,
      ],
      [await build("narrow.dll", `${OPEN} { return 0; }`, "windows32"), /is 32-bit .* Install the 32-bit/],
      [helper, /does not export _m114_open/],
      [write("text.dll"), /is not a library/],
    ];
  }

  async function startNodeRed() {
    red = await wine.startNodeRed(flows);
    client = clientOf(red);
  }
  const doctor = (...args: string[]) =>
    wine.runNode(onWindows(join(ROOT, manifest.bin["m114-doctor"])), ...args);
  async function nodeRedPid() {
    await client.send("pid");
    return (await eventually(() => /process id (\d+)\./.exec(red.log)))[1];
  }

  before(async function () {
    needsWine(this);
    needsCompiler(this, "windows", "windows32");
    wine = createWine();
    [cell, complaints] = await Promise.all([
      startCell({ target: "windows", folderName: "運動 控制卡 (x64)" }),
      wrongLibraries(),
      wine.boot(),
    ]);
    // Code page 1252 can spell the first, and the second only by its 8.3 name.
    iniFiles = [write("Größe und Maß/card 0.ini"), write("機台 設定/軸卡.ini")];
    const cards = [MAIN, TABLE].map((card, place) => ({
      ...card,
      library: onWindows(cell.rig.library),
      iniFile: onWindows(iniFiles[place]),
    }));
    flows = httpFlow(cards, [...NODES, ...EXTRAS]);
    await startNodeRed();
  });
  after(async () => {
    await wine?.close();
    await cell?.close();
  });

  async function deploy(flow: object[]) {
    const headers = { "Content-Type": "application/json", "Node-RED-Deployment-Type": "nodes" };
    assert.ok((await fetch(`${red.url}flows`, { method: "POST", headers, body: JSON.stringify(flow) })).ok);
  }

  it("loads a DLL whose path has spaces and Chinese characters", async () => {
    assert.match(red.log, /Windows_NT/);
    assert.equal((await client.online()).length, 5);
  });

  it("gives the library each ini file by a path that an ANSI program can open", async () => {
    const calls = (await cell.rig.calls()).filter(({ name }) => name === "config_from_file");
    const paths = Object.fromEntries(calls.map(({ inputs }) => inputs));
    assert.deepEqual(paths, { 0: onWindows(iniFiles[0]), 1: onWindows(iniFiles[1]) });
  });

  it("homes an axis and moves it", async () => {
    await client.done("enable-card");
    await client.done("home-x");
    const home = await cell.rig.card<number>(0, "truePosition", 0);
    assert.deepEqual((await client.done("go")).positions, { x: 12.5 });
    assert.equal(await cell.rig.card(0, "truePosition", 0), home + 1250);
  });

  it("gets an interrupt for a pulse that no scan can see", async () => {
    // The driver process is held within a call while the pulse comes and goes.
    await cell.rig.misbehave({ name: "get_int_status", hang: true, times: 1 });
    await eventually(cell.rig.hanging);
    for (const on of [true, false]) await cell.rig.trip(0, 0, "slow-down", on);
    await cell.rig.behave();
    const { event, source } = await eventually(() => client.events()[0], client.log);
    assert.deepEqual([event, source], ["slow-down", "interrupt"]);
  });

  it("says what is wrong with each of five DLLs", async () => {
    const flow = await (await fetch(`${red.url}flows`)).json();
    const wrong = complaints.map(([path], place) => ({
      ...MAIN,
      id: `wrong${place}`,
      library: onWindows(path),
    }));
    const from = red.log.length;
    await deploy([...flow, ...wrong]);
    for (const [, complaint] of complaints)
      await eventually(() => complaint.test(red.log.slice(from)), client.log);
    await deploy(flow);
  });

  it("names Node-RED, not the launcher, as the owner of the library", async () => {
    const owner = new RegExp(`the Node-RED with process id ${await nodeRedPid()}\\.`);
    assert.match(await doctor("--library", onWindows(cell.rig.library)), owner);
  });

  it("ends a driver process that hangs, and stops the machine through a new one", async () => {
    const { answers } = await cell.setGoing(client);
    await cell.rig.misbehave({ name: "motion_done", hang: true, times: 1 });
    for (const { error } of await answers) assert.match(error.message, /did not answer for 3000 ms/);
    await cell.untilSafe("reset");
    assert.equal((await cell.drivers()).length, 1);
  });

  it("stops the machine through a new driver process when the DLL crashes", async () => {
    const { answers } = await cell.setGoing(client);
    await cell.rig.misbehave({ name: "motion_done", crash: true, times: 1 });
    for (const { error } of await answers) assert.equal(error.code, "CARD_OFFLINE");
    await cell.untilSafe("reset");
  });

  it("stops the machine through a successor when the DLL hangs while Node-RED is blocked", async () => {
    await cell.setGoing(client);
    const blocked = client.send("block", { until: onWindows(place("go on")) });
    await eventually(() => red.log.includes("] blocked"), client.log);
    await cell.rig.misbehave({ name: "motion_done", hang: true, times: 1 });
    await cell.untilSafe("reset");
    await cell.untilClosed();
    write("go on");
    await blocked;
  });

  it("stops the machine and leaves no process when it is killed", async () => {
    await cell.setGoing(client);
    assert.equal((await cell.drivers()).length, 1);
    await red.kill();
    await cell.untilSafe();
    await cell.untilClosed();
  });

  it("does the same when its whole process tree is killed", async () => {
    await startNodeRed();
    const pid = await nodeRedPid();
    await cell.setGoing(client);
    assert.match(
      await wine.runNode(onWindows(join(__dirname, "kill-tree.mjs")), pid),
      new RegExp(`^ended ${pid}`),
    );
    await cell.untilSafe();
    await cell.untilClosed();
  });

  it("has a doctor that gets a high priority, and measures the scan's period", async () => {
    const report = await doctor("--library", onWindows(cell.rig.library));
    assert.match(
      report,
      /scan period: \d+\.\d ms.* The priority is high\. Timer throttling [^]*card 1: A PCE-M118GL/,
    );
    assert.deepEqual(await cell.drivers(), []);
  });

  it("tells why a driver process failed at its start, and leaves no file", async () => {
    const script = `
      const { DriverProcess } = require(${JSON.stringify(onWindows(join(ROOT, "dist/lib/client/driver-process")))});
      new DriverProcess({ node: process.execPath, library: "any.dll", script: "absent.js" }, {
        ended: ({ message }) => console.log(message, fs.readdirSync(os.tmpdir()).filter((name) => /^pcx-m114.*log$/.test(name))),
      });`;
    assert.match(await wine.runNode("-e", script), /Cannot find module .*absent\.js.* \[\]/);
  });
});
