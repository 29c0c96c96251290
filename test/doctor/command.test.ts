// The built command as a real process. Build first: `npm run build`.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { lockLibrary } from "../../lib/server/library-lock";
import { manifest, ROOT } from "../../scripts/manifest";
import { compile } from "../support/native/compiler";
import { needsCompiler, startNativeRig } from "../support/native/rig";
import { useScratch } from "../support/native/scratch";
import { eventually } from "../support/wait";

const PULSES = "--motors-disconnected";
const running = new Set();

function start(...args: string[]) {
  const child = spawn(process.execPath, [join(ROOT, manifest.bin["m114-doctor"]), ...args]);
  const said = { out: "", err: "" };
  running.add(child);
  child.stdout.on("data", (text) => (said.out += text));
  child.stderr.on("data", (text) => (said.err += text));
  const ended = once(child, "close").then(([code]) => ({ code, ...said }));
  const says = (text: RegExp) =>
    eventually(
      () => text.test(said.out + said.err),
      () => said.out + said.err,
    );
  return { child, ended, says };
}
const run = (...args: string[]) => start(...args).ended;

describe("m114-doctor", () => {
  const scratch = useScratch();
  afterEach(() => running.forEach((child) => child.kill() || running.delete(child)));

  it("explains itself, refuses a wrong command line, and can be tried on the simulator", async () => {
    const file = scratch.path("report.json");
    const [help, wrong, simulated, unsaved] = await Promise.all([
      run("--help"),
      run("--card", "x"),
      run("--simulator", "--model", "pci-m118gl", "--json", "--report", file),
      run("--simulator", "--report", scratch.path("no/folder.json")),
    ]);
    assert.deepEqual([help.code, wrong.code, simulated.code, unsaved.code], [0, 2, 0, 1]);
    assert.match(help.out, /--motors-disconnected/);
    assert.match(wrong.err, /--card cannot be "x"/);
    assert.match(unsaved.out + unsaved.err, /card 0 axis 3[^]*was not saved/);
    const { version, simulator, findings } = JSON.parse(simulated.out);
    assert.deepEqual(
      [version, simulator, findings.at(-1).subject],
      [manifest.version, true, "card 0 axis 7"],
    );
    assert.equal(readFileSync(file, "utf8"), simulated.out);
  });

  describe("through the C library", () => {
    let rig;
    before(function () {
      if (process.platform !== "linux") this.skip();
      needsCompiler(this);
    });
    afterEach(async () => {
      await rig?.close();
      rig = undefined;
    });
    const open = async (options = {}) =>
      (rig = await startNativeRig({ cards: [{ cardNo: 2, axes: [] }], ...options }));
    const called = async (wanted) => (await rig.calls()).some(({ name }) => name === wanted);
    const stoppedAxes = async () =>
      new Set((await rig.calls()).flatMap(({ name, inputs }) => (name === "imd_stop" ? [inputs[1]] : [])))
        .size;

    it("resets no card by default, on the Node.js that it is given, and says who has the library", async () => {
      await open({ without: ["set_trigger_type"], folderName: "TPM 軸卡" });
      const mark = scratch.path("used");
      const node = scratch.write("node.sh", `#!/bin/sh\n: > "${mark}"\nexec "${process.execPath}" "$@"\n`);
      chmodSync(node, 0o755);
      const { code, out, err } = await run("--library", rig.folder, "--node", node);
      assert.match(err, /switches every\sservo off/);
      assert.equal(code, 0, out);
      assert.match(
        out,
        /PCI_M114\.so" is 64-bit[^]*Missing: _m114_set_trigger_type[^]*card 2: A PCE-M114GM[^]*card 2 axes: Not read/,
      );
      assert.equal(readFileSync(mark, "utf8"), "");
      const names = new Set((await rig.calls({ reads: true })).map(({ name }) => name));
      assert.deepEqual(
        [...names].filter((name) => !/^(get_|check_switch_card_num|motion_done)/.test(name)),
        ["open", "close"],
      );

      assert.match((await run("--library", rig.library, "--allow-reset")).out, /card 2 axis 3/);

      rig.clearCalls();
      const release = await lockLibrary(rig.library, { waitMs: 0 });
      const busy = await run("--library", rig.library, PULSES).finally(release);
      assert.match(
        busy.out,
        new RegExp(`in use by process ${process.pid}.*Stop that Node-RED[^]*NOT CHECKED +arc direction`),
      );
      assert.deepEqual([busy.code, await rig.calls({ reads: true })], [1, []]);
    });

    it("gives each wrong library its own remedy", async () => {
      const source = "short _m114_open(unsigned short *count) { return *(volatile short *)0; }";
      const helper = await compile({
        source: "int cards(void) { return 5; }",
        flags: ["-Wl,-soname,libtpmgone.so"],
      });
      const narrow = (bytes) => (bytes.writeUInt8(1, 4), bytes.writeUInt16LE(3, 18), bytes);
      const narrowFile = narrow(readFileSync(await compile({ source })));
      // A 32-bit Node.js beside the library is chosen by its header. This one cannot run.
      const beside = scratch.write("pair/PCI_M114.so", narrowFile);
      scratch.write("pair/node", narrowFile);
      const cases = [
        [scratch.path("none.so"), /There is no file/],
        [scratch.write("text.so", "hello"), /is not a library/],
        [scratch.write("narrow.so", narrowFile), /is 32-bit.*Install the 32-bit/],
        [beside, /pair\/node", which is 32-bit[^]*pair\/node" could not be started/],
        [
          await scratch.build("other.so", { source: "int other(void) { return 0; }" }),
          /does not export _m114_open/,
        ],
        [
          await scratch.build("needy.so", {
            source: "int cards(void); short _m114_open(void) { return cards(); }",
            flags: [helper],
          }),
          /needs libtpmgone\.so/,
        ],
        [await scratch.build("crash.so", { source }), /ended with SIGSEGV/],
      ];
      const results = await Promise.all(cases.map(([library]) => run("--library", library)));
      for (const [place, { code, out }] of results.entries()) {
        assert.match(out, cases[place][1]);
        assert.equal(code, 1);
      }
    });

    it("finds the settings of a card that differs", async function () {
      this.timeout(90_000);
      await open({ quirks: { arcsReversed: true, chainedAxes: 2 } });
      const doctor = start("--library", rig.library, PULSES, "--json", "--switch-axis", "0");
      await doctor.says(/stop causes/);
      await assert.rejects(
        lockLibrary(rig.library, { waitMs: 0 }),
        new RegExp(`m114-doctor, with process id ${doctor.child.pid}`),
      );
      await doctor.says(/Turn the encoder/);
      await rig.trip(2, 0, "lost-steps", 200);
      await doctor.says(/Trip the home/);
      await rig.trip(2, 0, "home", true);
      const { code, out, err } = await doctor.ended;
      const { settings, blending, findings } = JSON.parse(out);
      assert.deepEqual([code, settings, blending], [3, { blending: false }, "no"], err);
      const others = findings.filter(
        ({ status, saw }) => !["ok", "note"].includes(status) && !/too busy/.test(saw),
      );
      assert.deepEqual(
        others.map(({ subject }) => subject),
        ["chain on three axes"],
        err,
      );
      assert.match(
        err,
        /note +arc direction[^]*Card settings to change: blending = false\.\nTurn blending off\./,
      );
    });

    it("stops every axis on Ctrl-C, and when it is killed", async () => {
      await open();
      for (const signal of ["SIGINT", "SIGKILL"]) {
        rig.clearCalls();
        await rig.misbehave({ name: "start_tr_line2", hang: true });
        const doctor = start("--library", rig.library, PULSES);
        await eventually(() => called("start_tr_line2"));
        rig.clearCalls();
        doctor.child.kill(signal);
        await rig.behave();
        await eventually(() => called("close"));
        assert.deepEqual([await stoppedAxes(), await rig.card(2, "trueSpeed", 0)], [4, 0]);
        const { code, out } = await doctor.ended;
        if (signal === "SIGINT")
          assert.deepEqual([code, /NOT CHECKED +chain on three axes: .*interrupted/.test(out)], [130, true]);
      }
    });

    for (const how of ["crash", "hang"]) {
      it(`has a new process stop the axes after a ${how} in the library`, async () => {
        await open();
        await rig.misbehave({ name: "start_tr_line3", [how]: true });
        const { code, out } = await run("--library", rig.library, PULSES);
        assert.match(
          out,
          /PROBLEM +library: .*(SIG|did not answer)[^]*new process stopped every axis[^]*NOT CHECKED +chain on three axes/,
        );
        const calls = await rig.calls();
        const stops = calls.filter(({ name, pid }) => name === "imd_stop" && pid !== calls[0].pid);
        assert.deepEqual([code, stops.map(({ inputs }) => inputs[1])], [1, [0, 1, 2, 3]]);
      });
    }
  });
});
