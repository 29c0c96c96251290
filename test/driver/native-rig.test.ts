// The tests of failure trust the rig to fail as it is told, and to keep the card's state meanwhile.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { loadBinding } from "../../lib/driver/binding";
import { LibraryError } from "../../lib/driver/errors";
import { checkedLibrary } from "../../lib/driver/library";
import { needsCompiler, now, startNativeRig } from "../support/native/rig";
import { eventually } from "../support/wait";

const cards = [{ name: "bench", cardNo: 2, axes: [{ index: 0, name: "x" }] }];

function run(script: string, ...args: string[]) {
  const cwd = join(__dirname, "../..");
  return spawn(process.execPath, ["-r", "tsx/cjs", "-e", script, ...args], { cwd });
}

describe("the native rig", () => {
  before(function () {
    needsCompiler(this);
  });

  it("keeps an axis running after the library has crashed its process", async () => {
    const rig = await startNativeRig({ cards });
    try {
      await rig.misbehave({ name: "_m114_imd_stop", crash: true });
      const driver = run(
        `const find = require("./lib/driver/binding").loadBinding(process.argv[1]);
        find("open")();
        find("initial")(2);
        find("set_alm")(2, 0, 0, 0);
        find("tv_move")(2, 0, 1, 10, 10, 0);
        find("motion_done")(2, 0);
        find("imd_stop")(2, 0);`,
        rig.library,
      );
      const [code, signal] = await once(driver, "exit");
      assert.ok(signal === "SIGSEGV" || code === 0xc000_0005, `ended with ${signal ?? code}`);
      assert.deepEqual(
        (await rig.calls()).map(({ name, pid }) => [name, pid]),
        ["open", "initial", "set_alm", "tv_move", "imd_stop"].map((name) => [name, driver.pid]),
      );
      assert.notEqual(await rig.call("motion_done", 2, 0), 0);
      await rig.trip(2, 0, "alarm", true);
      // A stop stays busy for the period of its last pulse.
      await eventually(async () => (await rig.call("motion_done", 2, 0)) === 0);
    } finally {
      await rig.close();
    }
    assert.equal(existsSync(rig.library), false);
  });

  describe("with two cards open", () => {
    let rig, library;
    before(async () => {
      const second = { name: "feeder", cardNo: 5, axes: [{ index: 1, name: "belt" }] };
      rig = await startNativeRig({ cards: [...cards, second], timeScale: 20, quirks: { tableCapacity: 7 } });
      library = checkedLibrary(loadBinding(rig.library));
      assert.equal(library.open(), 2);
      for (const cardNo of [2, 5]) library.initial(cardNo);
    });
    after(() => rig?.close());

    it("moves the machine of the card that was called, and no other", async () => {
      // The simulated machine's wiring, which is not what `initial` sets.
      library.set_alm(5, 1, 0, 0);
      library.set_erc(5, 1, 0, 0);
      library.set_pls_outmode(5, 1, 0);
      library.set_servo(5, 1, 1);
      library.start_tr_move(5, 1, 150, 100, 100, 0, 0);
      while ((await rig.call("motion_done", 5, 1)) !== 0);
      assert.equal(await rig.card(5, "truePosition", 1), 150);
      assert.equal(await rig.card(5, "trueSpeed", 1), 0);
      assert.equal(await rig.card(2, "truePosition", 1), 0);
    });

    it("gives every card its quirks", async () => {
      for (const cardNo of [2, 5]) assert.equal((await rig.card(cardNo, "quirks")).tableCapacity, 7);
    });

    it("passes on the simulator's own error codes", () => {
      assert.throws(() => library.get_command(3, 0), new LibraryError(-14805, "_m114_get_command"));
      assert.throws(() => library.get_command(2, 4), new LibraryError(-14809, "_m114_get_command"));
    });

    it("fails one function as often as it is told, and keeps that call from the card", async () => {
      library.set_command(2, 0, 11);
      await rig.misbehave({ name: "set_command", error: -14826, times: 1 });
      assert.equal(library.get_command(2, 0), 11);
      assert.throws(() => library.set_command(2, 0, 22), { code: -14826 });
      assert.equal(library.get_command(2, 0), 11);
      library.set_command(2, 0, 33);
      assert.equal(library.get_command(2, 0), 33);
    });

    it("stamps a call by the caller's own clock, and logs reads only when asked", async () => {
      rig.clearCalls();
      const before = now();
      library.set_command(2, 0, 1);
      const after = now();
      library.get_command(2, 0);
      const [{ time }, ...others] = await rig.calls();
      assert.ok(before <= time && time <= after, `${time} is not within ${before} to ${after}`);
      assert.deepEqual(others, []);
      assert.equal((await rig.calls({ reads: true }))[1].name, "get_command");
    });
  });

  it("ends with a test process that is killed", async () => {
    const test = run(
      `require("./test/support/native/rig").startNativeRig({ cards: [] })
        .then((rig) => process.stdout.write(rig.library));
      process.stdin.resume();`,
    );
    const library = String((await once(test.stdout, "data"))[0]);
    assert.ok(existsSync(library));
    test.kill("SIGKILL");
    // The server shares this output, which therefore closes only when both have ended.
    await once(test, "close");
  });
});
